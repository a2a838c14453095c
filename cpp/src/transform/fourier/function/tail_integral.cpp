#include "transform/fourier/function/tail_integral.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "approx/loops.hpp"
#include "base/angles/scale.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail {
namespace {

using model::Complex;

// The doublings of zt that count. Below the first, the integrand is linear in t to rounding.
constexpr int first_doubling = -28, last_doubling = 7;
// Outside these powers of two, z is as good as 0, or the integral is.
constexpr int least_exponent = -900, greatest_exponent = 900;
constexpr std::size_t block = 256;

std::uint64_t key_of(std::size_t term, int exponent, bool negative) {
  return (term << 13 | std::uint64_t(exponent + 4096)) << 1 | negative;
}

// Below this doubling of t, exp(−zt) is 1 to rounding.
constexpr int first_decay = -56;

// exp(−zt) at the nodes of a panel from z = 1 to 2, for each t = 2^(m/steps) from there on.
std::vector<approx::PanelArray> make_decays(int steps) {
  const approx::Nodes nodes(1, 2);
  std::vector<approx::PanelArray> all;
  for (int m = steps * first_decay; m < steps * last_doubling; ++m) {
    const double t = std::exp2(double(m) / steps);
    approx::PanelArray& values = all.emplace_back();
    for (std::size_t j = 0; j < panel_terms; ++j) values[j] = std::exp(-nodes.x()[j] * t);
  }
  return all;
}

const Shelf<std::vector<approx::PanelArray>> shared_decays;

}  // namespace

const TailIntegral::Doubling& TailIntegral::doubling(std::size_t index, int exponent,
                                                     bool negative) const {
  const std::uint64_t key = key_of(index, exponent, negative);
  if (const Doubling* kept = doublings_.find(key)) return *kept;
  Doubling values;
  for (std::size_t m = 0; m < steps; ++m) {
    const double t = std::ldexp(std::exp2(double(m) / steps), exponent);
    values[m] = t * tail_.expansion.amplitude(tail_.expansion.terms[index],
                                              tail_.edge * Complex(1, negative ? -t : t));
  }
  return doublings_.keep(key, std::move(values));
}

const TailIntegral::Series& TailIntegral::series(std::size_t index, int exponent,
                                                 bool negative) const {
  const std::uint64_t key = key_of(index, exponent, negative);
  if (const Series* kept = octaves_.find(key)) return *kept;
  const auto& decays = shared_decays.get([] { return make_decays(steps); });
  const Complex turn(0, negative ? -1 : 1);
  const approx::Nodes nodes(1, 2);
  const double step = std::numbers::ln2 / steps;
  const int first = first_doubling + std::min(exponent, 0);
  // The nodes before the first, as a geometric series.
  std::array<Complex, panel_terms> sums;
  sums.fill(tail_.expansion.amplitude(tail_.expansion.terms[index], tail_.edge) *
            (std::ldexp(1.0, first - exponent) / std::expm1(step)));
  for (int own = first; own < last_doubling; ++own) {
    auto decay = decays.begin() + steps * std::max(own - first_decay, 0);
    for (const Complex weight : doubling(index, own - exponent, negative)) {
      for (std::size_t j = 0; j < panel_terms; ++j) sums[j] += weight * (*decay)[j];
      ++decay;
    }
  }
  Series values, coefficients;
  for (std::size_t j = 0; j < panel_terms; ++j) {
    const Complex value = sums[j] * turn * (step * tail_.edge);
    values[0][j] = value.real(), values[1][j] = value.imag();
  }
  for (const int part : {0, 1}) nodes.fit(values[part], coefficients[part].data());
  return octaves_.keep(key, std::move(coefficients));
}

void TailIntegral::add_term(std::size_t index, std::span<const double> z,
                            std::span<Complex> sums) const {
  const model::Term& term = tail_.expansion.terms[index];
  const Complex wave = model::carrier(term, tail_.edge);
  for (std::size_t begin = 0, end = 1; begin < z.size(); begin = end++) {
    const int exponent = std::ilogb(z[begin]);
    if (exponent < least_exponent) sums[begin] += wave * tail_.expansion.integral(term, tail_.edge);
    if (exponent < least_exponent || exponent > greatest_exponent) continue;
    // Frequencies usually come in order, so many in a row share an octave.
    const double unit = std::copysign(std::ldexp(1.0, -exponent), z[begin]);
    while (end < z.size() && 1 <= z[end] * unit && z[end] * unit < 2) ++end;
    double t[block], parts[2][block];
    for (std::size_t j = begin; j < end; ++j) t[j - begin] = 2 * z[j] * unit - 3;
    const Series& own = series(index, exponent, unit < 0);
    for (const int part : {0, 1}) {
      simd::loops<approx::ApproxLoops>().series(own[part].data(), t, end - begin, parts[part]);
    }
    for (std::size_t j = begin; j < end; ++j)
      sums[j] += wave * Complex(parts[0][j - begin], parts[1][j - begin]);
  }
}

void TailIntegral::add(Frequencies frequencies, int direction, std::span<Complex> sums) const {
  const double place = tail_.breakpoint + tail_.sign * tail_.edge;
  for (std::size_t first = 0; first < frequencies.size(); first += block) {
    const std::size_t count = std::min(block, frequencies.size() - first);
    double values[block], z[block], cosines[block], sines[block];
    // Where an angle would overflow, the integral is 0 anyway.
    const double largest = 1e300 / std::max(1.0, std::abs(place));
    for (std::size_t j = 0; j < count; ++j)
      values[j] = std::clamp(frequencies.values[first + j], -largest, largest);
    Complex own[block];
    for (std::size_t index = 0; index < tail_.expansion.terms.size(); ++index) {
      const double wavenumber = tail_.expansion.terms[index].wavenumber;
      for (std::size_t j = 0; j < count; ++j) {
        z[j] = shifted_omega(-direction * tail_.sign * values[j], frequencies.angular, wavenumber) *
               tail_.edge;
      }
      add_term(index, {z, count}, {own, count});
    }
    phases({values, count}, frequencies.times(place), {cosines, count}, {sines, count});
    for (std::size_t j = 0; j < count; ++j)
      sums[first + j] += own[j] * Complex(cosines[j], -direction * sines[j]);
  }
}

}  // namespace trigquad::detail
