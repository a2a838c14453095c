#include "approx/ends/waves/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "approx/scan/local_waves.hpp"
#include "trigquad/dct.hpp"

namespace trigquad::detail::approx {
namespace {

constexpr double pi = std::numbers::pi;
// A window has so many samples to either side of its centre, which is 8 standard deviations.
constexpr std::size_t longest_half = 1024, shortest_half = 128;
constexpr double deviations = 8;
// With so many samples to a resolved panel, they are under a radian apart for the strong waves, and
// under π for one that is barely above rounding.
constexpr double samples_per_width = 8;
// A peak stands this far above the lowest eighth of the spectrum, which is noise even among many
// lines.
constexpr double above_noise = 70;
// The phase of such a peak is good to a tenth of a radian, and so predicts it for a shift that is
// this many times as long.
constexpr double shift_ratio = 16;

// Samples at the distances centre + j·step, for j from −half to half.
struct Frame {
  double centre, step;
  std::size_t half;

  double bin() const { return pi / (double(half) * step); }
  double end() const { return centre + double(half) * step; }
};

struct Peak {
  double wavenumber, height;
  std::size_t bin;
};

// Σ window·f·exp(−ik·(d − centre)) at k = j·bin, for j from −half to half.
std::vector<Complex> amplitudes(Store& store, const Side& side, std::size_t c, Frame frame) {
  const std::size_t half = frame.half;
  std::vector<double> points;
  for (std::size_t j = 0; j <= 2 * half; ++j)
    points.push_back(side.place(frame.centre + (double(j) - double(half)) * frame.step));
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
  std::vector<Complex> sums(2 * half + 1);
  for (std::size_t j = 0; j <= half; ++j) {
    const Complex turned = 0 < j && j < half ? Complex(0, 1) * odd[j - 1] : 0;
    sums[half + j] = even[j] - turned;
    sums[half - j] = even[j] + turned;
  }
  return sums;
}

std::vector<Peak> find_peaks(std::span<const Complex> sums, Frame frame) {
  std::vector<double> sizes;
  for (const Complex sum : sums) sizes.push_back(std::abs(sum));
  if (!std::ranges::all_of(sizes, [](double size) { return size < infinity; })) return {};
  std::vector<double> sorted = sizes;
  std::ranges::nth_element(sorted, sorted.begin() + std::ssize(sorted) / 8);
  const double floor =
      std::max(above_noise * sorted[sorted.size() / 8], 16 * rounding * std::ranges::max(sizes));
  std::vector<Peak> peaks;
  for (std::size_t j = 1; j + 1 < sizes.size(); ++j) {
    if (!(sizes[j] > floor && sizes[j] > sizes[j - 1] && sizes[j] >= sizes[j + 1])) continue;
    const double rise = std::log(sizes[j] / sizes[j - 1]), fall = std::log(sizes[j] / sizes[j + 1]);
    const double offset = (rise - fall) / (2 * (rise + fall));
    if (!std::isfinite(offset)) continue;
    const double bins = double(j) - double(frame.half) + offset;
    peaks.push_back({bins * frame.bin(), sizes[j] * std::exp((rise - fall) * offset / 4), j});
  }
  return peaks;
}

// Sparse samples give a wavenumber only up to whole turns from one to the next. But a copy of the
// frame that is shifted by s has the peak's phase turned by k·s. So ever longer shifts, from one
// that resolves the waves on, give the missing digits. Waves that fall on one peak turn it
// unevenly, and are left for another frame to find.
void undo_aliasing(Store& store, const Side& side, std::size_t c, Frame frame, double shift,
                   std::span<const Complex> sums, std::vector<Peak>& peaks) {
  constexpr double most_surprise = 2, most_change = 0.2;
  std::vector<double> estimates(peaks.size());
  for (bool is_first = true; shift < frame.step; shift *= shift_ratio, is_first = false) {
    const std::vector<Complex> shifted =
        amplitudes(store, side, c, {frame.centre + shift, frame.step, frame.half});
    for (std::size_t j = 0; j < peaks.size(); ++j) {
      const Complex turn = shifted[peaks[j].bin] / sums[peaks[j].bin];
      const double surprise = std::remainder(std::arg(turn) - estimates[j] * shift, 2 * pi);
      const bool is_one_wave = std::abs(std::abs(turn) - 1) < most_change &&
                               (is_first || std::abs(surprise) < most_surprise);
      estimates[j] += is_one_wave ? surprise / shift : NAN;
    }
  }
  for (std::size_t j = 0; j < peaks.size(); ++j) {
    const double turn = 2 * pi / frame.step;
    peaks[j].wavenumber += turn * std::nearbyint((estimates[j] - peaks[j].wavenumber) / turn);
  }
  std::erase_if(peaks, [](const Peak& peak) { return std::isnan(peak.wavenumber); });
}

// `resolving` is a step that resolves every wave.
std::vector<Peak> lines_in(Store& store, const Side& side, std::size_t c, Frame frame,
                           double resolving) {
  const std::vector<Complex> sums = amplitudes(store, side, c, frame);
  std::vector<Peak> peaks = find_peaks(sums, frame);
  if (!peaks.empty()) undo_aliasing(store, side, c, frame, resolving, sums, peaks);
  // The rounding of a phase is no white noise, and makes peaks of its own.
  double phase_noise = 0;
  for (Peak& peak : peaks) {
    if (std::abs(peak.wavenumber) < frame.bin()) peak.wavenumber = 0;
    const double radians = std::abs(peak.wavenumber) * (std::abs(side.breakpoint) + frame.end());
    phase_noise = std::max(phase_noise, 4 * store.roundoff() * radians * peak.height);
  }
  std::erase_if(peaks, [=](const Peak& peak) { return peak.height < phase_noise; });
  return peaks;
}

// The second is farther out, so that the heights of a peak in the two give its exponent.
std::pair<Frame, Frame> frames_for(const Side& side, double place, double step) {
  const double span = 2 * longest_half * step, far = side.far.distance;
  const double centre = power_of_two_above(std::max(span, place));
  if (4 * centre + span <= far)
    return {{centre, step, longest_half}, {4 * centre, step, longest_half}};
  const double reach = 0.295 * far;
  const auto half = std::size_t(
      power_of_two_above(std::clamp<double>(reach / step, shortest_half, longest_half)));
  step = std::min(step, reach / double(half));
  return {{0.35 * far, step, half}, {0.7 * far, step, half}};
}

// A step of few bits, a little below the given one, at which the aliases of the waves lie far
// apart.
double step_that_parts(std::span<const double> wavenumbers, double widest) {
  double best = widest, widest_gap = -1;
  for (int part = 127; part > 96; --part) {
    const double step = widest * part / 128;
    const auto apart = [=](double k) { return std::abs(std::remainder(k * step, 2 * pi)); };
    double gap = pi;
    for (const double a : wavenumbers) {
      for (const double b : wavenumbers) {
        if (a + b > 0) gap = std::min(gap, apart(a + b));
        if (a < b && (b - a) * step > pi) gap = std::min(gap, apart(b - a));
      }
    }
    if (gap > widest_gap) best = step, widest_gap = gap;
  }
  return best;
}

Spectrum spectrum_at(Store& store, const Side& side, std::size_t c, double place, double step) {
  // With a line past this part of the samples' band, others may have folded over.
  constexpr double crowded_band = 0.85;
  auto [near, far] = frames_for(side, place, step);
  std::vector<Peak> earlier = lines_in(store, side, c, near, near.step);
  const auto is_high = [&](Peak peak) {
    return std::abs(peak.wavenumber) * near.step > crowded_band * pi;
  };
  if (std::ranges::any_of(earlier, is_high)) {
    std::tie(near, far) = frames_for(side, place, near.step / 2);
    earlier = lines_in(store, side, c, near, near.step);
  }
  const std::vector<Peak> peaks = lines_in(store, side, c, far, far.step);
  if (peaks.empty() || earlier.empty()) return {};
  const auto [lowest, highest] = std::ranges::minmax(peaks, {}, &Peak::height);
  Spectrum spectrum{{}, far.end(), 2 * pi / far.bin(), lowest.height / highest.height};
  const double span = std::log(far.centre / near.centre);
  double strongest = 0;
  for (const Peak& peak : peaks) {
    if (store.parts() == 1 && peak.wavenumber < 0) continue;
    const Peak& before = *std::ranges::min_element(earlier, {}, [&](const Peak& other) {
      return std::abs(peak.wavenumber - other.wavenumber);
    });
    // A phase that drifts like η·log d adds η/d to the wavenumber.
    const double change = peak.wavenumber == 0 ? 0 : peak.wavenumber - before.wavenumber;
    const double eta = change / (1 / far.centre - 1 / near.centre);
    spectrum.lines.push_back({.wavenumber = peak.wavenumber - eta / far.centre,
                              .exponent = {std::log(peak.height / before.height) / span, eta}});
    if (peak.wavenumber == 0 || peak.height < strongest) continue;
    strongest = peak.height;
    const bool is_steady = std::abs(change) < far.bin();
    spectrum.chirp = is_steady ? 0 : std::log(std::abs(peak.wavenumber / before.wavenumber)) / span;
  }
  return spectrum;
}

}  // namespace

Spectrum first_spectrum(Store& store, const Side& side, std::size_t c,
                        const Oscillation& oscillation) {
  // The step suits the fastest component. The lines of a far slower one would blend around 0.
  constexpr double coarsening = 16, least_radians = 0.1;
  constexpr int most_coarsenings = 2;
  double step = oscillation.width / samples_per_width;
  Spectrum spectrum = spectrum_at(store, side, c, oscillation.place, step);
  const auto is_slow = [&](const Term& line) {
    return std::abs(line.wavenumber) * step < least_radians;
  };
  for (int done = 0; side.components > 1 && done < most_coarsenings && !spectrum.lines.empty() &&
                     std::ranges::all_of(spectrum.lines, is_slow);
       ++done) {
    Spectrum coarser = spectrum_at(store, side, c, oscillation.place, step *= coarsening);
    if (coarser.lines.empty()) break;
    spectrum = std::move(coarser);
  }
  return spectrum;
}

std::vector<double> wavenumbers_on_doubling(Store& store, const Side& side, double distance,
                                            std::span<const double> expected) {
  const Frame frame{1.5 * distance, step_that_parts(expected, distance / (2 * longest_half)),
                    longest_half};
  const std::optional<double> width =
      resolved_width(store, side, 1.25 * distance, side.least_roughness);
  const double resolving = power_of_two_below(
      std::min(width.value_or(distance) / samples_per_width / 2, 1 / std::ranges::max(expected)));
  std::vector<double> wavenumbers;
  for (std::size_t c = 0; c < side.components; ++c) {
    for (const Peak& peak : lines_in(store, side, c, frame, resolving))
      wavenumbers.push_back(std::abs(peak.wavenumber));
  }
  return wavenumbers;
}

}  // namespace trigquad::detail::approx
