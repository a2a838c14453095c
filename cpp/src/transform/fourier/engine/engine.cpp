#include "transform/fourier/engine/engine.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <optional>

#include "base/double_double.hpp"
#include "base/parallel.hpp"
#include "base/shelf.hpp"
#include "transform/fourier/engine/band_sum.hpp"
#include "transform/fourier/engine/budget.hpp"
#include "transform/fourier/engine/planner.hpp"
#include "transform/fourier/engine/table.hpp"

namespace trigquad::detail {
namespace {

// A pass limits the work space. With few panels a pass has little set-up, and is kept so short that
// the sorting stays in the cache.
constexpr std::size_t long_pass = 1 << 21, short_pass = 1 << 17;
constexpr std::size_t max_kept_bytes = 64 << 20;

constexpr std::size_t many_panels = 64;
// For many panels, and while none has a larger ω·(half width), one grid serves all lower octaves
// for less than it costs to make one for each.
constexpr double max_shared_angle = 64;

// From this octave down, all panels are near 0.
int floor_octave(const Piecewise& function) {
  if (function.size() == 0) return 0;
  const double reach = std::max(-function.lower.front(), function.upper.back());
  return std::clamp(octave_of(max_taylor_angle / reach) - 2, least_octave, greatest_octave);
}

// Counts share a plan from 2·4^k + 1 to 8·4^k, and it is made for the one in the middle.
int size_class(std::size_t count) { return int(std::bit_width((count - 1) / 8) + 1) / 2; }
std::size_t planned_count(int size_class) { return std::size_t{4} << 2 * size_class; }

}  // namespace

class Engine::Impl {
 public:
  Impl(Piecewise given, Allowance allowed)
      : function(std::move(given)), allowance(std::move(allowed)), floor_(floor_octave(function)) {}

  void evaluate(Frequencies frequencies, View<double> cosines, View<double> sines,
                int workers) const {
    const SortedFrequencies sorted(frequencies, floor_);
    std::optional<Planner> planner;
    const bool by_type3 = !allowance && is_long_table(function);
    for (std::size_t end = frequencies.size(); end > 0;) {
      const int octave = sorted.octave(end - 1);
      const OctaveBand band = by_type3 ? table_band(widths(), octave)
                                       : planned_band(octave, sorted.octave(0), !sines.empty());
      const std::size_t begin = std::min(sorted.start_of(band.first), end - 1);
      const BandSum sum{function, sorted, begin, end, cosines, sines, workers};
      by_type3 ? sum.by_type3() : sum_by_plan(sum, band, planner);
      end = begin;
    }
  }

  const Piecewise function;
  const Allowance allowance;  // empty for a table

 private:
  const WidthRange& widths() const {
    return widths_.get([&] { return WidthRange(function); });
  }

  // The band that ends with `octave`. No frequency lies below the octave `lowest`.
  OctaveBand planned_band(int octave, int lowest, bool has_sines) const {
    const OctaveBand alone{octave, octave}, shared{std::max(lowest, floor_ + 1), octave};
    if (function.size() < many_panels || shared.first >= octave) return alone;
    const double highest = shared.highest_omega(), near = max_taylor_angle / highest;
    if (highest * widths().widest_half > max_shared_angle) return alone;
    const auto near_zero =
        std::ranges::upper_bound(function.upper, near) - function.upper.begin() -
        (std::ranges::lower_bound(function.lower, -near) - function.lower.begin());
    if (std::ptrdiff_t(function.size()) - near_zero < std::ptrdiff_t(many_panels)) return alone;
    return !has_sines || allows_sines_on_grid(shared) ? shared : alone;
  }

  // A grid's rounding does not vanish with ω, as that of a sine must.
  bool allows_sines_on_grid(OctaveBand band) const {
    const auto& roundings = grid_roundings_.get([&] {
      std::vector<double> sums(function.signals);
      for (std::size_t i = 0; i < function.size(); ++i) {
        for (std::size_t s = 0; s < sums.size(); ++s) sums[s] += grid_rounding(function, i, s);
      }
      return sums;
    });
    for (std::size_t s = 0; s < function.signals; ++s) {
      if (roundings[s] > grid_rounding_share * allowance_in(allowance, s, band)) return false;
    }
    return true;
  }

  void sum_by_plan(const BandSum& sum, OctaveBand band, std::optional<Planner>& planner) const {
    const int size = size_class(sum.end - sum.begin);
    const std::uint64_t key = std::uint64_t(band.last - least_octave) |
                              std::uint64_t(band.last - band.first) << 16 |
                              std::uint64_t(size) << 32;
    if (const BandPlan* kept = plans_.find(key)) return sum.by_plan(*kept);
    if (function.size() >= many_panels) poll_interrupt();
    if (!planner)
      planner.emplace(function, joints_.get([&] { return Joints(function); }), allowance);
    BandPlan plan = planner->plan(band, planned_count(size));
    if ((planned_bytes_ += plan.bytes()) > max_kept_bytes) return sum.by_plan(plan);
    sum.by_plan(plans_.keep(key, std::move(plan)));
  }

  const int floor_;
  Shelf<Joints> joints_;
  Shelf<WidthRange> widths_;
  Shelf<std::vector<double>> grid_roundings_;
  Shelf<BandPlan, 32> plans_;
  mutable std::atomic<std::size_t> planned_bytes_ = 0;
};

Engine::Engine(Piecewise function, Allowance allowance)
    : impl_(std::make_shared<const Impl>(std::move(function), std::move(allowance))) {}

Engine::Engine(Piecewise table) : Engine(std::move(table), nullptr) {}

const Piecewise& Engine::function() const { return impl_->function; }

void Engine::evaluate(Frequencies frequencies, View<double> cosines, View<double> sines,
                      int workers) const {
  if (cosines.empty() && sines.empty()) return;
  const std::size_t pass = function().size() >= many_panels ? long_pass : short_pass;
  for (std::size_t first = 0; first < frequencies.size(); first += pass) {
    const std::size_t count = std::min(pass, frequencies.size() - first);
    const auto part = [&](View<double> all) {
      return all.empty() ? all : all.columns(first, count);
    };
    impl_->evaluate(frequencies.subspan(first, count), part(cosines), part(sines), workers);
  }
}

// In units of u = 2^-53 times B = width·Σ|c_k|, which is at least ∫|p| and ∫|any partial sum|, a
// panel adds at most the following, whichever way it goes. A phase is within 5u, in each part.
//
// Taylor series: 26 for a value at a node, 26 for the sum over nodes and panels, and 12m for the
//   power m and Horner's rule; the terms add up to e², and times m to 2e². In all 570.
// Joints: a derivative takes 26 roundings, its change of unit 2m + 2, the power of 1/ωh 5m, and
//   Horner's rule and the phase m + 12, so at most 224. They apply to terms that add up to
//   max_magnification·∫|p| for both ends. With what is dropped for nothing, 910.
// Moments: a step of either recurrence errs by 5u of its terms. The Green's function
//   z²(j_k·y_l − j_l·y_k) carries that on, magnified at most 4 times while z ≤ 24 (downward, 66
//   steps) or k ≤ z (upward), and |j_k| ≤ 1: 1320. The rounding of z adds 3·24·2, and the powers,
//   the norm, the sum and the phases 170. In all 1640.
// Grid: the NDCT's worst case at eps = 1e-15 is below 865 (ndct_error_bound). The weights add up to
//   less than 1.9·B (Lebesgue's constant), and the phase mixes two sums: 2330. Spreading adds
//   1.9·(64 + 30), a node's place 300, and Gauss's and Lagrange's formulas 10. In all 2820, and
//   6k² on the term k for Clenshaw's recurrence and the rounding of t.
//
// Adding up the terms, the phase of the origin and the final sum take 60, and each grid one more,
// on sums of at most max_magnification·B. A term that underflows loses less than 2^-1022.
double Engine::worst_rounding(std::size_t signal) const {
  const Piecewise& p = function();
  if (!impl_->allowance) return HUGE_VAL;
  const double roundings = 2820 + 4 * 60 + 2 * double(std::min(p.size() / 2 + 1, max_grids));
  double bound = 0, underflow = 0;
  for (std::size_t i = 0; i < p.size(); ++i) {
    const double width = p.upper[i] - p.lower[i];
    for (std::size_t k = 0; k < p.terms; ++k) {
      bound += width * std::abs(p.series(i, signal)[k]) * (roundings + double(6 * k * k));
    }
    underflow += (1 + width) * 0x1p-1000;
  }
  return 1.01 * unit_roundoff * bound + underflow;
}

}  // namespace trigquad::detail
