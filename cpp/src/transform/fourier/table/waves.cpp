#include "transform/fourier/table/waves.hpp"

#include <algorithm>

#include "base/angles/scale.hpp"

namespace trigquad::detail::table {
namespace {

// Multiplies each C + iS by the phase of its column.
void turn(Sums& sums, const Sums& phases) {
  const double *cosines = phases.cosines[0], *sines = phases.sines[0];
  for (std::size_t row = 0; row < sums.cosines.rows(); ++row) {
    double *real = sums.cosines[row], *imaginary = sums.sines[row];
    for (std::size_t j = 0; j < sums.cosines.columns(); ++j) {
      const double c = real[j], s = imaginary[j];
      real[j] = c * cosines[j] - s * sines[j];
      imaginary[j] = s * cosines[j] + c * sines[j];
    }
  }
}

}  // namespace

Waves::Waves(Frequencies given, Parities wanted, int threads)
    : frequencies(given), parities(wanted), workers(threads) {
  // Four at a time, as one running maximum would wait for itself.
  double largest[4] = {};
  for (std::size_t j = 0; j < size(); ++j) {
    largest[j % 4] = std::max(largest[j % 4], std::abs(frequencies.values[j]));
  }
  top = std::ranges::max(largest) * frequencies.to_radians();
}

Waves Waves::of(Parities others) const {
  Waves result = *this;
  result.parities = others;
  return result;
}

Waves Waves::at(std::span<const double> values) const {
  return {{values, frequencies.angular}, parities, workers};
}

Sums::Sums(const Waves& waves, std::size_t rows, Matrix::Start start) {
  const auto [cosine, sine] = waves.parities;
  require_memory(8.0 * double(rows) * double(waves.size()) * (cosine + sine), "the result");
  cosines = Matrix(cosine ? rows : 0, waves.size(), start);
  sines = Matrix(sine ? rows : 0, waves.size(), start);
}

void Sums::add(const Sums& other) {
  std::ranges::transform(cosines.span(), other.cosines.span(), cosines[0], std::plus{});
  std::ranges::transform(sines.span(), other.sines.span(), sines[0], std::plus{});
}

void Sums::scale(std::span<const double> factors) {
  for (Matrix* sums : {&cosines, &sines}) {
    for (std::size_t row = 0; row < sums->rows(); ++row) {
      for (std::size_t j = 0; j < factors.size(); ++j) (*sums)[row][j] *= factors[j];
    }
  }
}

Sums phases_at(const Waves& waves, DoubleDouble x) {
  Sums result(waves.of(both_parities), 1, Matrix::unset);
  phases(waves.frequencies.values, waves.frequencies.times(x.high), result.cosines.span(),
         result.sines.span());
  if (x.low != 0) turn(result, phases_at(waves, x.low));
  return result;
}

Sums shifted(const Waves& waves, DoubleDouble shift, const Integrator& integrate) {
  if (shift.high == 0) return integrate(waves);
  Sums sums = integrate(waves.of(both_parities));
  turn(sums, phases_at(waves, shift));
  if (!waves.parities.cosine) sums.cosines = Matrix(0, waves.size());
  if (!waves.parities.sine) sums.sines = Matrix(0, waves.size());
  return sums;
}

void Subset::scatter(const Matrix& own, Matrix& all) const {
  for (std::size_t row = 0; row < all.rows(); ++row) {
    for (std::size_t j = 0; j < size(); ++j) all[row][indices_[j]] = own[row][j];
  }
}

}  // namespace trigquad::detail::table
