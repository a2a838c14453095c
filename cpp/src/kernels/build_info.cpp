#include "base/simd/dispatch.hpp"
#include "kernels/fftw.hpp"
#include "trigquad/runtime.hpp"

namespace trigquad {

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
