#include "transform/fourier/function/transform.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "base/angles/scale.hpp"
#include "base/checks.hpp"
#include "base/double_double.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail {
namespace {

using model::Complex;

// Work space holds this many numbers, so that many frequencies go in passes.
constexpr std::size_t numbers_per_pass = 1 << 19, frequencies_per_task = 1 << 12;
// So many frequencies at a time are first checked by their range alone, which is far cheaper.
constexpr std::size_t frequencies_per_check = 1 << 8;
// A frequency has converged under a window if its last change is this part of the one before.
constexpr double converging = 0.05;
// The next change would be smaller again, and by more. At most this gain is counted on.
constexpr double largest_gain = 1e-3, window_safety = 4;

// Calls body(first, count) on passes over the frequencies.
template <class Body>
void in_passes(std::size_t frequencies, std::size_t signals, const Body& body) {
  const std::size_t length =
      std::max<std::size_t>(numbers_per_pass / std::max<std::size_t>(signals, 1), 256);
  for (std::size_t first = 0; first < frequencies; first += length) {
    poll_interrupt();
    body(first, std::min(length, frequencies - first));
  }
}

// Rows for the cosine and the sine integral of each signal.
struct BothParities {
  Buffer<double> numbers;
  View<double> cosines, sines;

  BothParities(std::size_t signals, std::size_t count)
      : numbers(2 * signals * count),
        cosines(View<double>::of(numbers.data(), count, {signals, 1})),
        sines(View<double>::of(numbers.data() + signals * count, count, {signals, 1})) {}

  // ∫f·exp(−i·direction·ωx) dx
  Complex fourier(std::size_t c, std::size_t parts, std::size_t j, int direction) const {
    const auto value = [&](View<double> view) {
      return Complex(view(c * parts, j), parts == 2 ? view(2 * c + 1, j) : 0);
    };
    return value(cosines) - Complex(0, direction) * value(sines);
  }
};

void add_to(View<double> target, View<const double> source) {
  for (std::size_t s = 0; s < target.signals && !target.empty(); ++s) {
    double* row = target[s];
    for (std::size_t j = 0; j < target.length; ++j) row[j * target.inner] += source[s][j];
  }
}

// A bound of what rounding in ν = ω ± k does to the transform P(ν) of an amplitude p.
//
// With u = 2^-53, shifted_omega is within 3u·|ν| + 4u²k. By parts, |ν·P′(ν)| is at most the
// variation of x·p, and with its ends the polynomial P_n varies by at most 2n + 2. The second term
// meets |P′| ≤ ∫|x·p|, and can change P by no more than 2∫|p|. Past 1e300, where ω is cut off, P
// is at most the variation of p over that.
double worst_shift_rounding(const Piecewise& p, std::size_t signal, double wavenumber) {
  constexpr double u = unit_roundoff;
  double bound = 0;
  for (std::size_t i = 0; i < p.size(); ++i) {
    const double width = p.upper[i] - p.lower[i];
    const double reach = std::abs(p.origin) + std::max(-p.lower[i], p.upper[i]);
    const double of_shift = width * std::min(4 * u * u * wavenumber * reach, 2.0);
    for (std::size_t n = 0; n < p.terms; ++n) {
      const double of_sum = 3 * u * width + (3 * u * reach + 3e-300) * double(2 * n + 2);
      bound += std::abs(p.series(i, signal)[n]) * (of_sum + of_shift);
    }
  }
  return 1.01 * bound;
}

View<double> columns_or_empty(View<double> view, std::size_t first, std::size_t count) {
  return view.empty() ? view : view.columns(first, count);
}

}  // namespace

void check_frequencies(Frequencies frequencies) {
  check_finite(frequencies.angular ? "omega" : "v", frequencies.values);
}

void combine_parities(View<const double> cosines, View<const double> sines, std::size_t parts,
                      View<double> values) {
  for (std::size_t c = 0; c < cosines.signals / parts; ++c) {
    const double *cosine = cosines[c * parts], *sine = sines[c * parts];
    double* row = values[2 * c];
    for (std::size_t j = 0; j < values.length; ++j) {
      row[2 * j] = parts == 2 ? cosine[j] + sine[sines.pitch + j] : cosine[j];
      row[2 * j + 1] = parts == 2 ? cosine[cosines.pitch + j] - sine[j] : -sine[j];
    }
  }
}

FunctionTransform::FunctionTransform(TransformState state) : state_(std::move(state)) {
  Summands& function = state_.summands;
  tables_ = {function.errors.begin(), function.errors.end()};
  // The modulus of a complex transform has the errors of both parities of both parts.
  const double sharing = 2 * double(function.pieces.size() * function.parts);
  const Allowance allowance = [this, sharing](std::size_t signal, double omega) {
    return tables_[signal / state_.summands.parts].allowance(omega) / sharing;
  };
  // An amplitude is transformed at other frequencies than f, and twice.
  const Allowance for_amplitudes = [this, sharing](std::size_t signal, double) {
    return state_.summands.errors[signal / state_.summands.parts % components()].allowance /
           sharing / 2;
  };
  for (auto& [series, wavenumber] : function.pieces) {
    engines_.emplace_back(std::move(series), wavenumber == 0 ? allowance : for_amplitudes);
    wavenumbers_.push_back(wavenumber);
  }
  function.pieces.clear();
  for (const model::Tail& tail : function.tails) tails_.emplace_back(tail);
  for (const WindowChanges& changes : function.windows) {
    const Allowance below_noise = [&](std::size_t signal, double) {
      return changes.noise[signal / function.parts] / 64;
    };
    windows_.push_back({{changes.last_change, below_noise}, {changes.earlier_change, below_noise}});
  }
}

TransformState FunctionTransform::whole_state() const {
  TransformState whole = state_;
  for (std::size_t j = 0; j < engines_.size(); ++j)
    whole.summands.pieces.push_back({engines_[j].function(), wavenumbers_[j]});
  return whole;
}

double FunctionTransform::worst_rounding(std::size_t c) const {
  const std::size_t parts = state_.summands.parts;
  double sum = 0;
  for (std::size_t j = 0; j < engines_.size(); ++j) {
    const Piecewise& p = engines_[j].function();
    for (std::size_t first = c * parts; first < p.signals; first += components() * parts) {
      for (std::size_t s = first; s < first + parts; ++s) {
        sum += engines_[j].worst_rounding(s);
        if (wavenumbers_[j] != 0) sum += worst_shift_rounding(p, s, wavenumbers_[j]);
      }
    }
  }
  return sum;
}

bool FunctionTransform::diverges(Kind kind, Frequencies frequencies) const {
  return state_.summands.diverges_at_zero && kind != Kind::sine &&
         std::ranges::count(frequencies.values, 0.0) > 0;
}

void FunctionTransform::evaluate_pieces(Frequencies frequencies, View<double> cosines,
                                        View<double> sines, int workers) const {
  engines_[0].evaluate(frequencies, cosines, sines, workers);
  if (engines_.size() == 1 && state_.summands.points.empty()) return;
  const std::size_t signals = engines_[0].function().signals;
  in_passes(frequencies.size(), signals, [&](std::size_t first, std::size_t count) {
    const Frequencies some = frequencies.subspan(first, count);
    const View<double> own_cosines = columns_or_empty(cosines, first, count),
                       own_sines = columns_or_empty(sines, first, count);
    const BothParities piece(signals, count);
    for (std::size_t j = 1; j < engines_.size(); ++j) {
      if (wavenumbers_[j] != 0) {
        add_wave(j, some, own_cosines, own_sines, workers);
        continue;
      }
      engines_[j].evaluate(some, cosines.empty() ? cosines : piece.cosines,
                           sines.empty() ? sines : piece.sines, workers);
      add_to(own_cosines, piece.cosines);
      add_to(own_sines, piece.sines);
    }
    add_points(some, own_cosines, own_sines);
  });
}

// With f = a·cos kx + b·sin kx, the products of two waves are sums of those at ω + k and ω − k.
void FunctionTransform::add_wave(std::size_t piece, Frequencies frequencies, View<double> cosines,
                                 View<double> sines, int workers) const {
  const std::size_t count = frequencies.size(), signals = engines_[0].function().signals;
  const BothParities own(2 * signals, count);
  Buffer<double> shifted(count);
  for (const int side : {1, -1}) {
    for (std::size_t j = 0; j < count; ++j) {
      const double value = std::clamp(frequencies.values[j], -1e300, 1e300);
      shifted[j] = shifted_omega(value, frequencies.angular, side * wavenumbers_[piece]);
    }
    engines_[piece].evaluate(Frequencies::omega(shifted.span()), own.cosines, own.sines, workers);
    for (std::size_t s = 0; s < signals; ++s) {
      for (std::size_t j = 0; j < count && !cosines.empty(); ++j)
        cosines(s, j) += (own.cosines(s, j) + side * own.sines(signals + s, j)) / 2;
      for (std::size_t j = 0; j < count && !sines.empty(); ++j) {
        if (frequencies.values[j] != 0)
          sines(s, j) += (own.sines(s, j) - side * own.cosines(signals + s, j)) / 2;
      }
    }
  }
}

void FunctionTransform::add_points(Frequencies frequencies, View<double> cosines,
                                   View<double> sines) const {
  const std::size_t count = frequencies.size();
  Buffer<double> values(count), cosine(count), sine(count);
  const double highest = state_.summands.highest_omega / frequencies.to_radians();
  for (const model::PointMass& point : state_.summands.points) {
    const double largest = std::min(highest, 1e300 / std::max(1.0, std::abs(point.x)));
    for (std::size_t j = 0; j < count; ++j)
      values[j] = std::clamp(frequencies.values[j], -largest, largest);
    phases(values.span(), frequencies.times(point.x), cosine.span(), sine.span());
    for (std::size_t s = 0; s < point.monopoles.size(); ++s) {
      const double mass = point.monopoles[s], dipole = point.dipoles[s] * frequencies.to_radians();
      for (std::size_t j = 0; j < count && !cosines.empty(); ++j)
        cosines(s, j) += mass * cosine[j] - dipole * values[j] * sine[j];
      for (std::size_t j = 0; j < count && !sines.empty(); ++j)
        sines(s, j) += mass * sine[j] + dipole * values[j] * cosine[j];
    }
  }
}

void FunctionTransform::add_tails(Kind kind, Frequencies frequencies, View<double> values) const {
  const std::size_t count = frequencies.size(), parts = values.inner;
  for (const TailIntegral& tail : tails_) {
    std::vector<Complex> forward(count), backward(kind == Kind::fourier || parts == 1 ? 0 : count);
    tail.add(frequencies, 1, forward);
    if (!backward.empty()) tail.add(frequencies, -1, backward);
    double* row = values[tail.component() * parts];
    for (std::size_t j = 0; j < count; ++j) {
      Complex value = forward[j];
      const Complex mirrored = backward.empty() ? std::conj(value) : backward[j];
      if (kind == Kind::cosine) value = (value + mirrored) / 2.0;
      if (kind == Kind::sine)
        value = frequencies.values[j] == 0 ? 0 : (value - mirrored) * Complex(0, 0.5);
      row[j * parts] += value.real();
      if (parts == 2) row[2 * j + 1] += value.imag();
    }
  }
}

void FunctionTransform::evaluate(Kind kind, Frequencies frequencies, std::span<double> numbers,
                                 int workers) const {
  const Batch batch{components(), parts(kind)};
  check_size("values", numbers.size(), frequencies.size(), batch);
  const auto values = View<double>::of(numbers.data(), frequencies.size(), batch);
  if (values.empty()) return;
  if (state_.rule) return state_.rule->evaluate(frequencies, values, workers);
  if (engines_.empty()) {
    std::ranges::fill(numbers, 0.0);
  } else if (kind == Kind::fourier) {
    const std::size_t signals = engines_[0].function().signals;
    in_passes(frequencies.size(), signals, [&](std::size_t first, std::size_t count) {
      const BothParities both(signals, count);
      evaluate_pieces(frequencies.subspan(first, count), both.cosines, both.sines, workers);
      combine_parities(both.cosines, both.sines, state_.summands.parts,
                       values.columns(first, count));
    });
  } else {
    evaluate_pieces(frequencies, kind == Kind::cosine ? values : View<double>{},
                    kind == Kind::sine ? values : View<double>{}, workers);
  }
  if (tails_.empty()) return;
  parallel_for(workers, frequencies.size(), frequencies_per_task,
               [&](std::size_t begin, std::size_t end) {
                 add_tails(kind, frequencies.subspan(begin, end - begin),
                           values.columns(begin, end - begin));
               });
}

void FunctionTransform::add_window_errors(std::size_t window, Kind kind, Frequencies frequencies,
                                          View<double> errors) const {
  const std::size_t parts = state_.summands.parts, signals = components() * parts;
  const WindowChanges& changes = state_.summands.windows[window];
  const BothParities last(signals, frequencies.size()), earlier(signals, frequencies.size());
  windows_[window].last_change.evaluate(frequencies, last.cosines, last.sines);
  windows_[window].earlier_change.evaluate(frequencies, earlier.cosines, earlier.sines);
  for (std::size_t c = 0; c < components(); ++c) {
    for (std::size_t j = 0; j < frequencies.size(); ++j) {
      const auto error = [&](int direction) {
        const double change = std::abs(last.fourier(c, parts, j, direction));
        const double ratio = change / std::abs(earlier.fourier(c, parts, j, direction));
        if (changes.is_slow && ratio <= changes.slow_ratio) return changes.slow_safety * change;
        if (ratio <= converging) return window_safety * change * std::max(ratio, largest_gain);
        return change <= changes.noise[c] ? change : changes.rest[c];
      };
      errors(c, j) += kind == Kind::fourier ? error(1) : (error(1) + error(-1)) / 2;
    }
  }
}

void FunctionTransform::errors(Kind kind, Frequencies frequencies,
                               std::span<double> numbers) const {
  check_size("errors", numbers.size(), frequencies.size(), {components(), 1});
  const auto errors = View<double>::of(numbers.data(), frequencies.size(), {components(), 1});
  in_passes(frequencies.size(), 4 * components(), [&](std::size_t first, std::size_t count) {
    const Frequencies some = frequencies.subspan(first, count);
    for (std::size_t c = 0; c < components(); ++c) {
      const ErrorTable& table = tables_[c];
      double* row = &errors(c, first);
      for (std::size_t j = 0; j < count; ++j) {
        const double omega = some.values[j] * some.to_radians();
        row[j] = kind == Kind::fourier || table.is_flat()
                     ? table.at(omega)
                     : (table.at(omega) + table.at(-omega)) / 2;
        // Rounding must not take it past the largest.
        row[j] = std::abs(omega) <= state_.summands.highest_omega ? std::min(row[j], state_.error)
                                                                  : infinity;
      }
    }
    for (std::size_t window = 0; window < windows_.size(); ++window)
      add_window_errors(window, kind, some, errors.columns(first, count));
    for (std::size_t c = 0; c < components() && kind == Kind::sine; ++c) {
      for (std::size_t j = 0; j < count && !tables_[c].is_flat(); ++j) {
        if (some.values[j] == 0) errors(c, first + j) = 0;
      }
    }
  });
}

bool FunctionTransform::surely_meets_tolerance(Range moduli) const {
  const auto [lower, upper] = moduli;
  bool is_met = windows_.empty() && upper <= state_.summands.highest_omega;
  for (std::size_t c = 0; c < components() && is_met; ++c) {
    is_met = std::max(tables_[c].largest_in({lower, upper}),
                      tables_[c].largest_in({-upper, -lower})) <= state_.tolerances[c];
  }
  return is_met;
}

std::optional<Miss> FunctionTransform::first_miss(Kind kind, Frequencies frequencies) const {
  const bool is_even = state_.error < infinity && state_.summands.highest_omega == infinity;
  if (is_even || state_.tolerances.empty()) return {};
  const std::size_t block = windows_.empty() ? frequencies_per_check : frequencies_per_task;
  std::vector<double> numbers;
  for (std::size_t first = 0; first < frequencies.size(); first += block) {
    const Frequencies some =
        frequencies.subspan(first, std::min(block, frequencies.size() - first));
    const auto [least, most] = approx::range_of_moduli(some.values);
    if (surely_meets_tolerance({least * some.to_radians(), most * some.to_radians()})) continue;
    numbers.resize(components() * some.size());
    errors(kind, some, numbers);
    std::vector<double> values;
    std::size_t finite = 0;  // how many frequencies come before the first infinite error
    const auto is_finite = [&](std::size_t c) {
      return numbers[c * some.size() + finite] < infinity;
    };
    while (finite < some.size() &&
           std::ranges::all_of(std::views::iota(std::size_t{0}, components()), is_finite))
      ++finite;
    for (std::size_t j = 0; j < some.size(); ++j) {
      for (std::size_t c = 0; c < components(); ++c) {
        const double error = numbers[c * some.size() + j];
        double tolerance = state_.tolerances[c];
        // ∫|f| is at least as large as any value, though only its part near the scales was counted.
        if (error > tolerance && j < finite && state_.problem && state_.problem->rtol > 0) {
          if (values.empty()) {
            values.resize(components() * finite * parts(kind));
            evaluate(kind, some.subspan(0, finite), values, 1);
          }
          const double* value = &values[(c * finite + j) * parts(kind)];
          const double size = std::hypot(value[0], parts(kind) == 2 ? value[1] : 0);
          const double rtol = state_.problem->rtol;
          tolerance = std::max(tolerance, rtol * size / (1 + rtol));
        }
        if (!(error <= tolerance)) return Miss{first + j, error, tolerance};
      }
    }
  }
  return {};
}

}  // namespace trigquad::detail
