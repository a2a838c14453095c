#include "trigquad/rule.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/angles/loops.hpp"
#include "base/batch.hpp"
#include "base/checks.hpp"
#include "kernels/dct/algorithm.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad {

using namespace detail;

namespace {

constexpr std::size_t samples_per_task = 1 << 15;

Weights rule_weights(std::size_t P) { return {1 / double(P), 0.5, 1}; }

// The terms n = 0..N of Σ x[n]·cos(πjn/N), with the first halved, and of Σ x[n]·sin(πjn/N), at
// j = 0..N. The input and the output may be the same.
void cosine_sum(const double* x, std::size_t N, double scale, double* sums, int workers) {
  find_algorithm<double>(Parity::cosine, N)->run({x, N + 1, 1, 2}, sums, scale / 2, workers);
}

void sine_sum(const double* x, std::size_t N, double scale, double* sums, int workers) {
  find_algorithm<double>(Parity::sine, N)->run({x + 1, N - 1}, sums + 1, scale / 2, workers);
  sums[0] = sums[N] = 0;
}

// cosines[n] + i·sines[n] = samples[n]·exp(i·n·angle). Each phase is a product of two exact ones,
// so there is no call to sin or cos for each sample, and no drift.
void modulate(const double* samples, std::size_t count, SplitFactor quarter_turns, double* cosines,
              double* sines, int workers) {
  constexpr std::size_t run = 256, runs = samples_per_task / run;
  const auto phases = simd::loops<AngleLoops>().phases;
  double fine_cos[run], fine_sin[run];
  std::iota(fine_sin, fine_sin + run, 0.0);
  phases(fine_sin, std::min(run, count), quarter_turns, fine_cos, fine_sin);
  parallel_for(workers, count, samples_per_task, [&](std::size_t begin, std::size_t end) {
    double coarse_cos[runs], coarse_sin[runs];
    for (std::size_t r = 0; r < runs; ++r) coarse_sin[r] = double(begin + r * run);
    phases(coarse_sin, ceil_div(end - begin, run), quarter_turns, coarse_cos, coarse_sin);
    for (std::size_t r = 0, first = begin; first < end; ++r, first += run) {
      const double c = coarse_cos[r], s = coarse_sin[r];
      for (std::size_t i = 0; i < std::min(run, end - first); ++i) {
        const double sample = samples[first + i];
        cosines[first + i] = sample * (c * fine_cos[i] - s * fine_sin[i]);
        sines[first + i] = sample * (s * fine_cos[i] + c * fine_sin[i]);
      }
    }
  });
}

}  // namespace

Rule::Rule(Parity parity, std::size_t P, std::size_t L) : parity_(parity), P_(P), L_(L) {
  if (P == 0 || P % 2 != 0) reject("P must be even and positive, not ", P);
  if (L == 0 || L % 2 != 0) reject("L must be even and positive, not ", L);
  if (P > (max_dct_size - 1) / (L / 2)) {
    reject("P = ", P, " and L = ", L, " need more than ", max_dct_size, " samples");
  }
}

void Rule::grid(std::span<const double> samples, std::span<double> values, double shift,
                Batch batch, int workers) const {
  check_size("samples", samples.size(), size(), batch);
  check_size("values", values.size(), size(), batch);
  check_apart("samples and values", samples, values);
  check_workers(workers);
  if (!std::isfinite(shift)) reject("shift must be finite, not ", shift);
  const std::size_t N = size() - 1;
  const double step = 1 / double(P_);
  const bool cosine = parity_ == Parity::cosine;
  const SplitFactor angle = AngleScale(AngleUnit::turns(1, double(P_))).multiples_of(shift, 4);

  const auto on_grid = [&](const double* f, double* y, int threads) {
    if (shift == 0) return (cosine ? cosine_sum : sine_sum)(f, N, step, y, threads);
    // cos(a + b) = cos a·cos b − sin a·sin b, and sin(a + b) = cos a·sin b + sin a·cos b.
    Buffer<double> buffer(N + 1);
    double* odd = buffer.data();
    modulate(f, N + 1, angle, cosine ? y : odd, cosine ? odd : y, threads);
    cosine_sum(y, N, step, y, threads);
    sine_sum(odd, N, cosine ? -step : step, odd, threads);
    parallel_for(threads, N + 1, samples_per_task, [&](std::size_t begin, std::size_t end) {
      for (std::size_t j = begin; j < end; ++j) y[j] += odd[j];
    });
  };
  for_each_signal(samples.data(), size(), values.data(), size(), batch, workers, on_grid);
}

void Rule::evaluate(std::span<const double> samples, std::span<const double> frequencies,
                    std::span<double> values, double eps, Batch batch, int workers) const {
  check_size("samples", samples.size(), size(), batch);
  ndct(parity_, samples, frequencies, values, eps, AngleUnit::turns(1, double(P_)),
       {batch, rule_weights(P_), workers});
}

void Rule::evaluate_angular(std::span<const double> samples, std::span<const double> frequencies,
                            std::span<double> values, double eps, Batch batch, int workers) const {
  check_size("samples", samples.size(), size(), batch);
  ndct(parity_, samples, frequencies, values, eps, AngleUnit::radians(1, double(P_)),
       {batch, rule_weights(P_), workers});
}

}  // namespace trigquad
