// What the whole process shares: the plan cache, wisdom, FFTW's lock and the SIMD level.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace trigquad {

struct CacheInfo {
  std::size_t entries;
  std::size_t bytes;  // of plans, and of work space kept for the next call
  std::size_t max_entries;
  std::size_t max_bytes;
  std::size_t hits;
  std::size_t misses;
};

CacheInfo cache_info();

// Plans that are in use stay valid. Wisdom is kept.
void clear_cache();

// What Effort::measure has found so far, as text.
std::string export_wisdom();

// Adds to the wisdom. Damaged text, or text from another build or processor, throws
// std::invalid_argument and changes nothing.
void import_wisdom(std::string_view text);

// FFTW's planner is not thread-safe. A host that plans with the same FFTW passes its own lock here,
// before its threads start; trigquad holds it whenever it makes or destroys an FFTW plan.
void set_planner_lock(void (*lock)(void* context), void (*unlock)(void* context), void* context);

struct BuildInfo {
  std::string version;
  std::string compiler;
  std::string fftw;  // its version, or empty in a build without it
  bool fftw_is_bundled;
  std::string simd;       // the level in use: "baseline", "avx2" or "avx512"
  std::string best_simd;  // the highest that the processor has; TRIGQUAD_SIMD can lower it
};

BuildInfo build_info();

}  // namespace trigquad
