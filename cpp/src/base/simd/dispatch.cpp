#include "base/simd/dispatch.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <string_view>

#include "base/checks.hpp"

#ifdef TRIGQUAD_AVX
#include <cpuid.h>
#endif

namespace trigquad::simd {
namespace {

[[maybe_unused]] bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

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
  // Not by __builtin_cpu_supports, to which Zig's runtime answers that there is nothing.
  unsigned a, b, c, d;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_OSXSAVE | bit_AVX | bit_FMA))
    return Level::baseline;
  unsigned saved;  // the registers that the system saves for each thread
  asm volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  [[maybe_unused]] constexpr unsigned avx_registers = 0x06, avx512_registers = 0xe6;
  if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || !has_all(b, bit_AVX2) ||
      !has_all(saved, avx_registers))
    return Level::baseline;
#ifndef TRIGQUAD_EMULATE_AVX512
  if (!has_all(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL) || !has_all(saved, avx512_registers))
    return Level::avx2;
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
