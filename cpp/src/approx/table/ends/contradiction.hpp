// Whether the data allow the law that was fitted to them.
#pragma once

#include <cstddef>
#include <string>

#include "approx/table/ends/fit.hpp"

namespace trigquad::detail::table {

// That count as the error of a fitted number.
inline constexpr double error_deviations = 2;

enum class Contradiction { oscillation, no_fall, divergence, bend, none };

struct Verdict {
  Contradiction contradiction = Contradiction::none;
  bool is_zero = false;  // there is nothing to continue
  bool has_integral = true;
};

// `norm` is ∫|y| over the table. An end that is a negligible part of it contradicts nothing.
Verdict judge(const Law& law, const EndSamples& samples, const LawFits& fits, double norm);

std::string objection(const Law& law, Contradiction found, std::size_t in, std::size_t signals);

// As Python spells the argument: tail='power'.
std::string name_of(const Law& law);

}  // namespace trigquad::detail::table
