#include "transform/fourier/engine/band_sum.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/loops.hpp"
#include "transform/fourier/engine/moments.hpp"
#include "transform/fourier/engine/table.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t signals_per_block = 8;        // share their phases and moments
constexpr std::size_t numbers_per_group = 1 << 21;  // of the signals that share one NDCT call
constexpr std::size_t block_terms_per_task = 512;
constexpr std::size_t plainly_added_terms = 32;  // sums of more are compensated
constexpr std::size_t terms_per_poll = 1 << 14;

// Sums for some of the signals at all frequencies of the band, without the phase of the origin.
struct PartialSums {
  std::size_t first_signal, signals;
  Matrix cosines, sines;  // either may be empty
};

// The phase of an origin mixes the two parities.
bool needs(const BandSum& band, Parity parity) {
  return band.function.origin != 0 || !(parity == Parity::sine ? band.sines : band.cosines).empty();
}

PartialSums zeros(const BandSum& band, std::size_t first_signal, std::size_t signals) {
  const auto of = [&](Parity parity) {
    return Matrix(needs(band, parity) ? signals : 0, band.end - band.begin);
  };
  return {first_signal, signals, of(Parity::cosine), of(Parity::sine)};
}

Frequencies frequencies_of(const BandSum& band) {
  return band.sorted.all().subspan(band.begin, band.end - band.begin);
}

// Adds exp(iω·centre)·(real + i·imaginary).
void add_shifted(const BandSum& band, double centre, View<const double> real,
                 View<const double> imaginary, PartialSums& sums) {
  const Frequencies frequencies = frequencies_of(band);
  const View<double> cosines = sums.cosines.view(), sines = sums.sines.view();
  const std::size_t grain = block_size * ceil_div(block_terms_per_task, sums.signals);
  parallel_for(band.workers, frequencies.size(), grain, [&](std::size_t first, std::size_t end) {
    for (; first < end; first += block_size) {
      const std::size_t count = std::min(block_size, end - first);
      BlockPhasors phase;
      FrequencyBlock(frequencies.subspan(first, count)).phases(centre, phase);
      for (std::size_t s = 0; s < sums.signals; ++s) {
        const double *a = &real(s, first), *b = &imaginary(s, first);
        if (double* sum = cosines.empty() ? nullptr : &cosines(s, first)) {
          for (std::size_t j = 0; j < count; ++j)
            sum[j] += phase.cosines[j] * a[j] - phase.sines[j] * b[j];
        }
        if (double* sum = sines.empty() ? nullptr : &sines(s, first)) {
          for (std::size_t j = 0; j < count; ++j)
            sum[j] += phase.sines[j] * a[j] + phase.cosines[j] * b[j];
        }
      }
    }
  });
}

PartialSums grid_sums(const BandSum& band, const BandPlan& plan, std::size_t first_signal,
                      std::size_t signals) {
  // A first grid that needs no phase gives the sums their start.
  const bool has_start = plan.grids.front().grid.centre == 0;
  PartialSums sums =
      has_start ? PartialSums{first_signal, signals, {}, {}} : zeros(band, first_signal, signals);
  for (const BandPlan::KeptGrid& kept : plan.grids) {
    poll_interrupt();
    const Grid& grid = kept.grid;
    const bool starts = has_start && &kept == &plan.grids.front();
    const auto wants = [&](Parity parity) { return !starts || needs(band, parity); };
    const GridSeries fresh = kept.series ? GridSeries{}
                                         : grid.series(band.function, first_signal, signals,
                                                       wants(Parity::cosine), wants(Parity::sine));
    const GridSeries& series = kept.series ? *kept.series : fresh;
    const auto sums_of = [&](Parity parity, const Matrix& coefficients) {
      if (!wants(parity)) return Matrix();
      return grid.sums(parity, coefficients.view().rows(kept.series ? first_signal : 0, signals),
                       &kept.allowances[first_signal], frequencies_of(band), band.workers);
    };
    Matrix real = sums_of(Parity::cosine, series.cosines);
    Matrix imaginary = sums_of(Parity::sine, series.sines);
    if (starts) {
      sums.cosines = std::move(real);
      sums.sines = std::move(imaginary);
    } else {
      add_shifted(band, grid.centre, real.view(), imaginary.view(), sums);
    }
  }
  return sums;
}

// The terms of a plan, other than its grids, for a few signals at a block of frequencies.
class BlockSum {
 public:
  BlockSum(const Piecewise& function, const FrequencyBlock& block, std::size_t first_signal,
           std::size_t signals)
      : function_(function), block_(block), first_signal_(first_signal), signals_(signals) {
    clear(sums);
  }

  void add_terms(const BandPlan& plan) {
    for (const auto& [joint, terms] : plan.joints) {
      BlockPhasors phases;
      if (joint.x != 0) block_.phases(joint.x, phases);
      loops_.add_joint(block_, joint.x != 0 ? &phases : nullptr, joint.half_width,
                       ours(joint.jumps, terms, panel_terms), sums);
      count_term();
    }
    for (const auto& [panel, terms] : plan.panels) {
      BlockMoments moments;
      block_moments(block_, function_.lower[panel], function_.upper[panel], terms, moments);
      loops_.add_panel(moments, block_.count, 2 * function_.half_width(panel),
                       ours(function_.series(panel, 0), terms, function_.terms), sums);
      count_term();
    }
    if (const auto& [scale, terms] = plan.near_zero; !terms.empty()) {
      loops_.add_taylor(block_, scale, ours(terms.data(), panel_terms, panel_terms), sums);
    }
    if (added_ < plainly_added_terms) return;
    carry();
    std::copy_n(totals_, signals_, sums);
  }

  BlockPhasors sums[signals_per_block];

 private:
  View<const double> ours(const double* all, std::size_t terms, std::size_t pitch) const {
    return {all + first_signal_ * pitch, signals_, terms, pitch};
  }

  void clear(BlockPhasors* values) const { loops_.clear(values, signals_, block_.count); }

  void count_term() {
    if (++added_ % plainly_added_terms != 0) return;
    if (added_ % terms_per_poll == 0) poll_interrupt();
    if (added_ == plainly_added_terms) clear(totals_), clear(excess_);
    carry();
    clear(sums);
  }

  void carry() {
    for (std::size_t s = 0; s < signals_; ++s) {
      add_compensated(sums[s].cosines, block_.count, totals_[s].cosines, excess_[s].cosines);
      add_compensated(sums[s].sines, block_.count, totals_[s].sines, excess_[s].sines);
    }
  }

  const EngineLoops& loops_ = simd::loops<EngineLoops>();
  const Piecewise& function_;
  const FrequencyBlock& block_;
  std::size_t first_signal_, signals_, added_ = 0;
  BlockPhasors totals_[signals_per_block], excess_[signals_per_block];
};

void add_row(const Matrix& source, std::size_t row, std::size_t first, std::size_t count,
             double* sums) {
  if (source.view().empty()) return;
  simd::loops<EngineLoops>().add(sums, source.view().rows(row, 1).data + first, count);
}

// Adds the other terms of the plan to the partial sums, and stores the results.
void finish(const BandSum& band, const BandPlan& plan, const PartialSums& partial) {
  const Frequencies frequencies = frequencies_of(band);
  const auto finish_block = [&](std::size_t first, std::size_t count) {
    const FrequencyBlock block(frequencies.subspan(first, count));
    BlockPhasors shift;
    if (band.function.origin != 0) block.phases(band.function.origin, shift);
    for (std::size_t done = 0; done < partial.signals; done += signals_per_block) {
      const std::size_t signals = std::min(signals_per_block, partial.signals - done);
      BlockSum sum(band.function, block, partial.first_signal + done, signals);
      sum.add_terms(plan);
      for (std::size_t s = 0; s < signals; ++s) {
        auto& [cosines, sines] = sum.sums[s];
        add_row(partial.cosines, done + s, first, count, cosines);
        add_row(partial.sines, done + s, first, count, sines);
        if (band.function.origin != 0) {
          simd::loops<EngineLoops>().rotate(sum.sums[s], shift, block.count);
        }
        const std::size_t signal = partial.first_signal + done + s, at = band.begin + first;
        band.sorted.store(Parity::cosine, cosines, at, count, band.cosines, signal);
        band.sorted.store(Parity::sine, sines, at, count, band.sines, signal);
      }
    }
  };
  const std::size_t terms = (1 + plan.joints.size() + plan.panels.size()) * partial.signals;
  const std::size_t grain = block_size * ceil_div(block_terms_per_task, terms);
  parallel_for(band.workers, frequencies.size(), grain, [&](std::size_t first, std::size_t end) {
    for (; first < end; first += block_size) finish_block(first, std::min(block_size, end - first));
  });
}

}  // namespace

void BandSum::by_plan(const BandPlan& plan) const {
  if (plan.grids.empty()) return finish(*this, plan, {0, function.signals, {}, {}});
  std::size_t longest = end - begin;
  for (const auto& kept : plan.grids) longest = std::max(longest, kept.grid.terms);
  const std::size_t group = ceil_div(numbers_per_group, longest);
  for (std::size_t first = 0; first < function.signals; first += group) {
    finish(*this, plan, grid_sums(*this, plan, first, std::min(group, function.signals - first)));
  }
}

void BandSum::by_type3() const {
  require_memory(8.0 * double(end - begin) * double(1 + 4 * function.signals), "the integrals");
  PartialSums sums = zeros(*this, 0, function.signals);
  add_table_band(function, frequencies_of(*this), sums.cosines.view(), sums.sines.view(), workers);
  finish(*this, {}, sums);
}

}  // namespace trigquad::detail
