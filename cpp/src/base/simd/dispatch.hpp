// The choice, at run time, among the SIMD levels that each *.simd.cpp is compiled for.
//
// A topic declares a struct of function pointers, its Loops. Its *.simd.cpp fills the struct and
// offers it with TRIGQUAD_EXPORT_LOOPS, and callers go through loops<Loops>().
#pragma once

namespace trigquad::simd {

enum class Level { baseline, avx2, avx512 };

const char* level_name(Level level);

// The highest level that the processor has.
Level best_level();

// best_level(), or the lower level that the environment variable TRIGQUAD_SIMD names.
Level active_level();

// Of vectors, at the active level.
int register_count();

template <class Loops, Level level>
const Loops& loops_at();

template <class Loops>
const Loops& loops() {
#ifdef TRIGQUAD_AVX
  const Level level = active_level();
  if (level == Level::avx512) return loops_at<Loops, Level::avx512>();
  if (level == Level::avx2) return loops_at<Loops, Level::avx2>();
#endif
  return loops_at<Loops, Level::baseline>();
}

}  // namespace trigquad::simd
