// The second stage. A typed formula is good over a middle range of x, and breaks down outside it:
// by cancellation, by overflow, or by underflow. Each side is trimmed to that range.
#pragma once

#include <optional>
#include <vector>

#include "approx/scan/side.hpp"

namespace trigquad::detail::approx {

// A tail that settles on less than this part of the height of f is taken to reach 0.
inline constexpr double highest_floor = 1e-13;

// The ends at which finite values may be declared invalid.
struct Screened {
  bool heads = true, tails = true;
};

// It returns an x at which f is not finite though it should be.
std::optional<double> find_valid_ranges(Store& store, const Problem& problem, std::span<Side> sides,
                                        Screened screened);

// `suspect` are the distances at which the samples are not smooth.
void limit_by_cancellation(Store& store, Side& side, Range suspect, Screened screened);

// Waves that quicken without end towards the breakpoint cannot be followed there. The side then
// begins where a kernel will have faded them out.
void limit_by_head_chirp(Store& store, Side& side);

// Formulas such as x²·exp(−x) overflow at extreme x; whether that matters is judged later. It
// returns an x at which f is not finite amid finite values.
std::optional<double> limit_by_overflow(Store& store, Side& side);
// The same, with the samples continued for as long as ∫|f| has not settled.
std::optional<double> limit_and_extend(Store& store, Side& side);

// Between an x at which a component is not 0 and one at which it is: the last x before the zeros,
// if they begin because f leaves the range of its numbers right there.
std::optional<double> last_before_false_zeros(Store& store, std::size_t component,
                                              double breakpoint, double nonzero, double zero);

// Between an x at which f is finite and one at which it is not: a place just before the fault.
double last_finite(Store& store, double finite, double fault);

// If f has died away towards an end of the interval, and is not finite from some place on to that
// end: the range of x up to that place.
std::optional<Range> range_before_fault(Store& store, const Problem& problem, double fault);

}  // namespace trigquad::detail::approx
