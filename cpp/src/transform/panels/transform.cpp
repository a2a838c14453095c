// Sorts the frequencies into octaves, and sums the edges and the runs of each octave's plan.

#include "transform/panels/transform.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "base/angles/loops.hpp"
#include "base/checks.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/panels/grid.hpp"
#include "transform/panels/loops.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t frequencies_per_pass = 1 << 21;  // limits the work space
constexpr std::size_t doubles_per_group = 1 << 21;     // of signals that share one NDCT call
constexpr std::size_t block = 256;                     // frequencies that stay in the L1 cache
constexpr std::size_t block_terms_per_task = 256;
constexpr int exponent_bias = 1023, exponents = 2048;

// exp(iωx) for a block of frequencies.
struct Phases {
  double cosines[block], sines[block];

  void set(double x, const double* frequencies, std::size_t count, Octave octave) {
    const auto quick = simd::loops<AngleLoops>().phases;
    const AngleUnit unit{x, 1, !octave.angular};
    const double angle = std::abs(x) * octave.lowest_omega();
    // The quick reduction keeps 79 bits of the angle, and one in double-double 104.
    if (angle < 0x1p24)
      return quick(frequencies, count, AngleScale(unit).factor(4), cosines, sines);
    if (!(angle < 0x1p48))
      return phases({frequencies, count}, unit, {cosines, count}, {sines, count});
    const DoubleDouble per_radian{0x1.45f306dc9c883p-3, -0x1.6b01ec5417056p-57};
    const double high = octave.angular ? x * per_radian.high : x;
    const double low =
        octave.angular ? std::fma(x, per_radian.high, -high) + x * per_radian.low : 0;
    for (std::size_t j = 0; j < count; ++j) {
      const double turns = frequencies[j] * high, whole = (turns + 0x1.8p52) - 0x1.8p52;
      sines[j] = std::fma(frequencies[j], high, -whole) + frequencies[j] * low;
    }
    quick(sines, count, {4, 0}, cosines, sines);
  }

  void turn_by(const Phases& other, std::size_t count) {
    for (std::size_t j = 0; j < count; ++j) {
      const double cosine = cosines[j] * other.cosines[j] - sines[j] * other.sines[j];
      sines[j] = sines[j] * other.cosines[j] + cosines[j] * other.sines[j];
      cosines[j] = cosine;
    }
  }
};

// The transforms of all signals at the non-negative frequencies that one plan serves.
class OctaveSum {
 public:
  OctaveSum(Parity parity, const PanelSet& function, Octave octave,
            std::span<const double> frequencies, int workers)
      : parity_(parity),
        function_(function),
        octave_(octave),
        frequencies_(frequencies),
        workers_(workers),
        sums_(function.signals() * frequencies.size()) {
    std::ranges::fill(sums_.span(), 0.0);
  }

  const double* row(std::size_t signal) const { return &sums_[signal * frequencies_.size()]; }

  void add_edges(std::vector<Edge> edges) {
    // The real or the imaginary part of exp(iωx)·i^(m−1) is a sine or a cosine with these signs.
    const bool cosine = parity_ == Parity::cosine;
    for (Edge& edge : edges) {
      for (std::size_t m = 0; m < edge.a.size(); ++m) {
        if ((m % 4 >= 2) != (!cosine && m % 2 == 0)) edge.a[m] = -edge.a[m];
      }
    }
    const auto add_edge = simd::loops<PanelLoops>().add_edge;
    const double lowest = std::ldexp(1.0, octave_.exponent);
    for_blocks(edges.size() * function_.signals(), [&](std::size_t first, std::size_t count) {
      double ratios[block];
      for (std::size_t j = 0; j < count; ++j) ratios[j] = lowest / frequencies_[first + j];
      for (const Edge& edge : edges) {
        Phases phase;
        set_phases(phase, edge.x, first, count);
        const double* even = cosine ? phase.sines : phase.cosines;
        const double* odd = cosine ? phase.cosines : phase.sines;
        for (std::size_t signal = 0; signal < function_.signals(); ++signal) {
          add_edge(&edge.a[signal * panel_terms], edge.pairs, ratios, even, odd, count,
                   &sums_[signal * frequencies_.size() + first]);
        }
      }
    });
  }

  void add_runs(const std::vector<Run>& runs) {
    if (runs.empty()) return;
    const double step = octave_.grid_step();
    Buffer<double> angles(frequencies_.size());
    for (std::size_t j = 0; j < angles.size(); ++j) angles[j] = frequencies_[j] * step;
    for (const Run run : runs) {
      RunGrid grid(function_, run, step);
      const std::size_t longest = std::max(grid.terms(), angles.size());
      const std::size_t group = std::max<std::size_t>(1, doubles_per_group / longest);
      for (std::size_t first = 0; first < function_.signals(); first += group) {
        poll_interrupt();
        const std::size_t signals = std::min(group, function_.signals() - first);
        grid.fill(first, signals);
        add_grid(grid, angles.span(), first, signals, ndct_share / double(runs.size()));
      }
    }
  }

 private:
  template <class Body>
  void for_blocks(std::size_t terms, const Body& body) const {
    if (terms == 0) return;
    const std::size_t grain = block * ceil_div(block_terms_per_task, terms);
    parallel_for(workers_, frequencies_.size(), grain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t j = begin; j < end; j += block) body(j, std::min(block, end - j));
    });
  }

  void set_phases(Phases& phase, double x, std::size_t first, std::size_t count) const {
    if (x == 0) {
      std::fill_n(phase.cosines, count, 1.0);
      std::fill_n(phase.sines, count, 0.0);
    } else {
      phase.set(x, &frequencies_[first], count, octave_);
    }
    if (function_.origin == 0) return;
    Phases shift;
    shift.set(function_.origin, &frequencies_[first], count, octave_);
    phase.turn_by(shift, count);
  }

  Buffer<double> series_sums(Parity parity, const RunGrid& grid, std::span<const double> angles,
                             std::size_t first_signal, std::size_t signals, double share) const {
    const Buffer<double> coefficients = grid.folded(parity);
    double eps = 1e-6;
    for (std::size_t signal = 0; signal < signals; ++signal) {
      double size = 0;
      for (const double c : coefficients.span().subspan(signal * grid.terms(), grid.terms())) {
        size += std::abs(c);
      }
      const double allowed = share * function_.allowances[first_signal + signal];
      if (allowed < eps * size) eps = allowed / size;
    }
    Buffer<double> values(signals * angles.size());
    ndct(parity, coefficients.span(), angles, values.span(), std::max(eps, 1e-15),
         {1, 1, !octave_.angular}, {{signals, 1}, {}, workers_});
    return values;
  }

  void add_grid(const RunGrid& grid, std::span<const double> angles, std::size_t first_signal,
                std::size_t signals, double share) {
    double* sums = &sums_[first_signal * angles.size()];
    const auto same = series_sums(parity_, grid, angles, first_signal, signals, share / 2);
    if (grid.centre() == 0 && function_.origin == 0) {
      for (std::size_t j = 0; j < same.size(); ++j) sums[j] += same[j];
      return;
    }
    const bool cosine = parity_ == Parity::cosine;
    const auto other = series_sums(cosine ? Parity::sine : Parity::cosine, grid, angles,
                                   first_signal, signals, share / 2);
    const double sign = cosine ? -1 : 1;
    for_blocks(signals, [&](std::size_t first, std::size_t count) {
      Phases phase;
      set_phases(phase, grid.centre(), first, count);
      for (std::size_t at = first; at < same.size(); at += angles.size()) {
        for (std::size_t j = 0; j < count; ++j) {
          sums[at + j] += phase.cosines[j] * same[at + j] + sign * phase.sines[j] * other[at + j];
        }
      }
    });
  }

  Parity parity_;
  const PanelSet& function_;
  Octave octave_;
  std::span<const double> frequencies_;
  int workers_;
  Buffer<double> sums_;
};

// A counting sort by the binary exponent. Those below `least` count as `least`.
struct SortedFrequencies {
  std::array<std::uint32_t, exponents + 1> starts{};
  Buffer<double> sizes;
  Buffer<std::uint32_t> sources;

  SortedFrequencies(std::span<const double> frequencies, int least)
      : sizes(frequencies.size()), sources(frequencies.size()) {
    const auto key = [&](double frequency) {
      const int biased = int(std::bit_cast<std::uint64_t>(frequency) >> 52) % exponents;
      return std::size_t(std::max(biased, least + exponent_bias));
    };
    for (const double frequency : frequencies) ++starts[key(frequency)];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (std::size_t j = frequencies.size(); j-- > 0;) {
      const std::uint32_t place = --starts[key(frequencies[j])];
      sizes[place] = std::abs(frequencies[j]);
      sources[place] = std::uint32_t(j);
    }
  }
};

}  // namespace

void transform_panels(Parity parity, const PanelSet& function, std::span<const double> frequencies,
                      bool angular, std::span<double> values, Batch batch, int workers) {
  check_size("coefficients", function.coefficients.size(), function.size() * panel_terms, batch);
  check_size("allowances", function.allowances.size(), 1, batch);
  check_size("values", values.size(), frequencies.size(), batch);
  if (function.size() == 0 || values.empty()) return std::fill(values.begin(), values.end(), 0.0);
  const OctavePlanner planner(function);
  // From this octave down, a wavelength is longer than all the panels together.
  const double extent = function.upper.back() - function.lower.front();
  const int least = std::clamp(-std::ilogb(extent) - 2, -1000, 1000);

  for (std::size_t first = 0; first < frequencies.size(); first += frequencies_per_pass) {
    const auto pass =
        frequencies.subspan(first, std::min(frequencies_per_pass, frequencies.size() - first));
    const SortedFrequencies sorted(pass, least);
    for (std::size_t key = exponents, end = pass.size(); end > 0;) {
      std::size_t begin = sorted.starts[--key];
      if (begin == end) continue;
      const Octave octave{int(key) - exponent_bias, angular};
      OctavePlan plan = planner.plan(octave, end - begin);
      if (plan.serves_lower_octaves) begin = 0;
      OctaveSum sum(parity, function, octave, sorted.sizes.span().subspan(begin, end - begin),
                    workers);
      sum.add_edges(std::move(plan.edges));
      sum.add_runs(plan.runs);
      for (std::size_t signal = 0; signal < function.signals(); ++signal) {
        const std::size_t row = signal / batch.inner * frequencies.size() + first;
        double* target = &values[row * batch.inner + signal % batch.inner];
        const double* sums = sum.row(signal);
        for (std::size_t j = begin; j < end; ++j) {
          const std::size_t source = sorted.sources[j];
          const double sign = parity == Parity::sine ? std::copysign(1.0, pass[source]) : 1.0;
          target[source * batch.inner] = sign * sums[j - begin];
        }
      }
      end = begin;
    }
  }
}

}  // namespace trigquad::detail
