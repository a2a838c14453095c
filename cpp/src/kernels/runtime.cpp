#include "trigquad/runtime.hpp"
#include "base/simd/dispatch.hpp"
#include "kernels/fftw.hpp"

namespace trigquad {

void set_planner_lock(void (*lock)(void*), void (*unlock)(void*), void* context) {
  if (!lock != !unlock) detail::reject("set_planner_lock needs both lock and unlock, or neither");
  detail::fftw::set_host_lock({lock, unlock, context});
}

BuildInfo build_info() {
#ifdef __clang__
  const char* compiler = "Clang " __clang_version__;
#else
  const char* compiler = "GCC " __VERSION__;
#endif
  return {TRIGQUAD_VERSION,
          compiler,
          detail::fftw::version(),
          detail::fftw::is_bundled(),
          simd::level_name(simd::active_level()),
          simd::level_name(simd::best_level())};
}

}  // namespace trigquad
