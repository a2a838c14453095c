#include "base/simd/dispatch.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <string_view>

#include "base/checks.hpp"

namespace trigquad::simd {
namespace {

Level chosen_level() {
  const char* wanted = std::getenv("TRIGQUAD_SIMD");
  if (!wanted || !*wanted) return best_level();
  for (Level level : {Level::baseline, Level::avx2, Level::avx512}) {
    if (std::string_view(wanted) == level_name(level)) return std::min(level, best_level());
  }
  detail::reject("TRIGQUAD_SIMD must be baseline, avx2 or avx512, not '", wanted, "'");
}

// Not a local static: a fork during its initialisation would hang the child.
std::atomic<int> known_level{-1};

}  // namespace

const char* level_name(Level level) {
  constexpr const char* names[] = {"baseline", "avx2", "avx512"};
  return names[int(level)];
}

Level best_level() {
#ifdef TRIGQUAD_AVX
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return Level::baseline;
#ifndef TRIGQUAD_EMULATE_AVX512
  if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512dq") ||
      !__builtin_cpu_supports("avx512vl")) {
    return Level::avx2;
  }
#endif
  return Level::avx512;
#else
  return Level::baseline;
#endif
}

Level active_level() {
  if (known_level < 0) known_level = int(chosen_level());
  return Level(known_level.load());
}

int register_count() {
#ifdef __aarch64__
  return 32;
#else
  return active_level() == Level::avx512 ? 32 : 16;
#endif
}

}  // namespace trigquad::simd
