// The waves of a tail, from the peaks of its spectrum under a Gaussian window. A peak is then a
// Gaussian too: it has no side lobes to hide a faint wave, and three bins give its place exactly.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "approx/waves.hpp"
#include "trigquad/dct.hpp"

namespace trigquad::detail::approx {
namespace {

constexpr double pi = std::numbers::pi;
// Samples to either side of a window's centre, which is 8 standard deviations.
constexpr std::size_t longest_half = 1024, shortest_half = 128;
constexpr double deviations = 8;
// Samples to a resolved panel's width: under a radian apart for the strong waves, and under π for
// one that is barely above rounding.
constexpr double samples_per_width = 8;
// A peak stands this far above the lowest eighth of the spectrum, which is noise even among many
// lines, and is at least this part of the highest.
constexpr double above_noise = 70, faintest_line = 1e-12;
// With lines past this part of the highest frequency of the samples, others may have folded over.
constexpr double crowded_band = 0.85;
// A peak within this many bins of 0 is the part of f that does not oscillate.
constexpr double bins_from_zero = 1;
constexpr double least_drift = 2e-3;
// A magnification spreads the samples by a factor in this range.
constexpr int least_factor = 16, most_factor = 40;

struct Peak {
  double wavenumber, height;
};

struct Frame {
  double centre, step;
  std::size_t half;

  double bin() const { return pi / (double(half) * step); }
  double end() const { return centre + double(half) * step; }
};

// |Σ window·f·exp(−ik·d)| at k = j·bin for j from −half to half.
std::vector<double> magnitudes(Store& store, const Ray& ray, std::size_t c, Frame frame) {
  const std::size_t half = frame.half;
  std::vector<double> points;
  for (std::size_t j = 0; j <= 2 * half; ++j) {
    points.push_back(ray.place(frame.centre + (double(j) - double(half)) * frame.step));
  }
  const std::vector<std::size_t> at = store.at(points);
  const Known known = store.known();
  std::vector<Complex> even(half + 1), odd(half - 1);
  for (std::size_t j = 0; j <= half; ++j) {
    const double window = std::exp(-std::pow(deviations * double(j) / double(half), 2) / 2);
    const Complex after = known.value(c, at[half + j]), before = known.value(c, at[half - j]);
    even[j] = window * (after + before);
    if (0 < j && j < half) odd[j - 1] = window * (after - before);
  }
  for (auto [parity, values] : {std::pair{Parity::cosine, &even}, {Parity::sine, &odd}}) {
    const std::span parts(reinterpret_cast<double*>(values->data()), 2 * values->size());
    DctPlan<double>({parity, 1}, values->size()).execute(parts, parts, {.batch = {1, 2}});
  }
  std::vector<double> sizes(2 * half + 1);
  for (std::size_t j = 0; j <= half; ++j) {
    const Complex turned = 0 < j && j < half ? Complex(0, 1) * odd[j - 1] : 0;
    sizes[half + j] = std::abs(even[j] - turned);
    sizes[half - j] = std::abs(even[j] + turned);
  }
  return sizes;
}

// The rounding of a phase is no white noise, and makes peaks of its own up to `phase_noise`.
std::vector<Peak> find_peaks(const std::vector<double>& sizes, Frame frame, double phase_noise) {
  std::vector<double> sorted = sizes;
  std::ranges::nth_element(sorted, sorted.begin() + std::ssize(sorted) / 8);
  const double floor = std::max(above_noise * sorted[sorted.size() / 8],
                                std::max(faintest_line, phase_noise) * std::ranges::max(sizes));
  std::vector<Peak> peaks;
  for (std::size_t j = 1; j + 1 < sizes.size(); ++j) {
    if (!(sizes[j] > floor && sizes[j] > sizes[j - 1] && sizes[j] >= sizes[j + 1])) continue;
    const double rise = std::log(sizes[j] / sizes[j - 1]), fall = std::log(sizes[j] / sizes[j + 1]);
    const double offset = (rise - fall) / (2 * (rise + fall));
    const double bins = double(j) - double(frame.half) + offset;
    peaks.push_back({std::abs(bins) < bins_from_zero ? 0 : bins * frame.bin(),
                     sizes[j] * std::exp((rise - fall) * offset / 4)});
  }
  return peaks;
}

// How far a wavenumber is from another, when samples this far apart cannot tell whole turns.
double aliased_gap(double a, double b, double step) { return std::remainder(a - b, 2 * pi / step); }

// The wider step at which the aliases of the peaks stay farthest apart.
double magnified_step(const std::vector<Peak>& peaks, double step) {
  double best = 0, best_gap = -1;
  for (int factor = least_factor; factor <= most_factor; ++factor) {
    const double wider = step * factor;
    double gap = pi;
    for (const Peak& a : peaks) {
      gap = std::min(gap, pi - std::abs(aliased_gap(a.wavenumber, 0, wider)) * wider);
      for (const Peak& b : peaks) {
        if (&a == &b) continue;
        gap = std::min(gap, std::abs(aliased_gap(a.wavenumber, b.wavenumber, wider)) * wider / 2);
      }
    }
    if (gap > best_gap) best = wider, best_gap = gap;
  }
  return best;
}

// Gives each aliased peak the whole turns of the nearest coarser one.
void unalias(std::vector<Peak>& peaks, const std::vector<Peak>& coarser, Frame frame) {
  for (Peak& peak : peaks) {
    const auto gap = [&](const Peak& other) {
      return aliased_gap(peak.wavenumber, other.wavenumber, frame.step);
    };
    const Peak& nearest = *std::ranges::min_element(
        coarser, {}, [&](const Peak& other) { return std::abs(gap(other)); });
    peak.wavenumber = nearest.wavenumber + gap(nearest);
    if (std::abs(peak.wavenumber) < bins_from_zero * frame.bin()) peak.wavenumber = 0;
  }
}

// Two frames, the second farther out, so that the heights of a peak in them give its exponent.
std::pair<Frame, Frame> frames_for(const Ray& ray, double place, double step) {
  const double span = 2 * longest_half * step, far = ray.far.distance;
  const double centre = power_of_two_above(std::max(span, place));
  if (4 * centre + span <= far)
    return {{centre, step, longest_half}, {4 * centre, step, longest_half}};
  const double reach = 0.295 * far;
  const auto half = std::size_t(
      power_of_two_above(std::clamp<double>(reach / step, shortest_half, longest_half)));
  step = std::min(step, reach / double(half));
  return {{0.35 * far, step, half}, {0.7 * far, step, half}};
}

}  // namespace

Spectrum find_waves(Store& store, const Ray& ray, std::size_t c, const Oscillation& oscillation,
                    int magnifications) {
  auto [near, far] = frames_for(ray, oscillation.place, oscillation.width / samples_per_width);
  const auto peaks_in = [&](Frame frame) {
    const double phase_noise =
        4 * store.roundoff() * oscillation.wavenumber * (std::abs(ray.knot) + frame.end());
    return find_peaks(magnitudes(store, ray, c, frame), frame, phase_noise);
  };
  std::vector<Peak> peaks = peaks_in(far);
  const auto is_high = [&](Peak peak) {
    return std::abs(peak.wavenumber) * far.step > crowded_band * pi;
  };
  if (std::ranges::any_of(peaks, is_high)) {
    std::tie(near, far) = frames_for(ray, oscillation.place, far.step / 2);
    peaks = peaks_in(far);
  }
  for (int level = 0; level < magnifications && !peaks.empty(); ++level) {
    const double step = magnified_step(peaks, far.step);
    const auto frames = frames_for(ray, oscillation.place, step);
    if (frames.second.step != step) return {};
    std::tie(near, far) = frames;
    std::vector<Peak> finer = peaks_in(far);
    unalias(finer, peaks, far);
    peaks = std::move(finer);
  }
  const std::vector<Peak> earlier = peaks_in(near);
  if (peaks.empty()) return {};
  const auto [lowest, highest] = std::ranges::minmax(peaks, {}, &Peak::height);
  Spectrum spectrum{{}, far.end(), lowest.height / highest.height, 0};
  double strongest = 0;
  for (const Peak& peak : peaks) {
    if (earlier.empty() || (store.parts() == 1 && peak.wavenumber < 0)) continue;
    const auto gap = [&](const Peak& other) {
      return aliased_gap(peak.wavenumber, other.wavenumber, far.step);
    };
    const Peak& before = *std::ranges::min_element(
        earlier, {}, [&](const Peak& other) { return std::abs(gap(other)); });
    const double exponent =
        std::log(peak.height / before.height) / std::log(far.centre / near.centre);
    // A phase that drifts like η·log d adds η/d to the wavenumber.
    const double eta = peak.wavenumber == 0 ? 0 : gap(before) / (1 / far.centre - 1 / near.centre);
    spectrum.lines.push_back(
        {.wavenumber = peak.wavenumber - eta / far.centre, .exponent = {exponent, eta}});
    if (peak.wavenumber == 0 || peak.height < strongest) continue;
    strongest = peak.height;
    const double drift = gap(before) / peak.wavenumber;
    spectrum.drift = (drift > least_drift) - (drift < -least_drift);
  }
  return spectrum;
}

}  // namespace trigquad::detail::approx
