#include "base/angles/roots.hpp"

#include <bit>
#include <cmath>
#include <numbers>

namespace trigquad::detail {
namespace {

// Quarter turns come off in integers, so that 1, −i, −1 and i are exact.
std::complex<long double> unit_root(std::size_t k, std::size_t n) {
  const std::size_t quarters = (4 * k + n / 2) / n;
  const auto rest = static_cast<long double>(std::ptrdiff_t(4 * k - quarters * n));
  const long double angle = rest / n * (std::numbers::pi_v<long double> / 2);
  std::complex<long double> root{std::cos(angle), -std::sin(angle)};
  for (std::size_t i = 0; i < quarters; ++i) root = {root.imag(), -root.real()};
  return root;
}

}  // namespace

UnitRoots::UnitRoots(std::size_t n) : n_(n), fine_bits_(int(std::bit_width(n)) / 2) {
  const std::size_t fine_count = std::size_t{1} << fine_bits_;
  for (std::size_t k = 0; k < fine_count; ++k) fine_.push_back(unit_root(k % n, n));
  for (std::size_t k = 0; k < n; k += fine_count) coarse_.push_back(unit_root(k, n));
}

}  // namespace trigquad::detail
