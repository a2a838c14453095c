// The waves cos(ωx) and sin(ωx) at a list of frequencies, and results for them.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "base/double_double.hpp"
#include "base/matrix.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail::table {

// Of every evaluation, relative to ∫|y|.
inline constexpr double accuracy = 1e-13;

struct Parities {
  bool cosine, sine;

  static constexpr Parities only(Parity parity) {
    return {parity == Parity::cosine, parity == Parity::sine};
  }
  bool are_both() const { return cosine && sine; }
  bool has(Parity parity) const { return parity == Parity::sine ? sine : cosine; }
};
inline constexpr Parities both_parities{true, true};

struct Waves {
  Waves(Frequencies frequencies, Parities parities, int workers);

  std::size_t size() const { return frequencies.size(); }
  double omega(std::size_t j) const { return frequencies.values[j] * frequencies.to_radians(); }

  Waves of(Parities others) const;
  // At other frequencies in the same unit, which must outlive the result.
  Waves at(std::span<const double> values) const;

  Frequencies frequencies;
  Parities parities;
  int workers;
  double top = 0;  // the largest |ω|
  // The frequencies divide the range from 0 to a lattice's Nyquist frequency evenly.
  bool are_harmonics = false;
};

// Results, with a row for each signal and a column for each frequency. A parity that the waves lack
// has no rows.
struct Sums {
  Sums(const Waves& waves, std::size_t rows, Matrix::Start start = Matrix::zeros);

  Matrix& of(Parity parity) { return parity == Parity::sine ? sines : cosines; }
  void add(const Sums& other);
  // Each column, by its own factor.
  void scale(std::span<const double> factors);
  // Of each value, or of each C + iS.
  double modulus(std::size_t row, std::size_t column) const {
    if (sines.empty() || cosines.empty())
      return std::abs((sines.empty() ? cosines : sines)[row][column]);
    const double c = cosines[row][column], s = sines[row][column], squares = c * c + s * s;
    return std::isnormal(squares) ? std::sqrt(squares) : std::hypot(c, s);
  }

  Matrix cosines, sines;
};

// A transform that is ready for any waves.
using Integrator = std::function<Sums(const Waves&)>;

// cos(ωx) and sin(ωx) in a single row, to rounding however large the angle.
Sums phases_at(const Waves& waves, DoubleDouble x);

// What `integrate` would give, were every x greater by `shift`.
Sums shifted(const Waves& waves, DoubleDouble shift, const Integrator& integrate);

// Some of the frequencies of a list.
class Subset {
 public:
  template <class Test>
  Subset(const Waves& all, const Test& is_member) : all_(all) {
    for (std::size_t j = 0; j < all.size(); ++j) {
      if (is_member(j)) add(j, all.frequencies.values[j]);
    }
  }
  explicit Subset(const Waves& all) : all_(all) {}

  void add(std::size_t index, double value) { indices_.push_back(index), values_.push_back(value); }
  std::size_t size() const { return values_.size(); }
  std::span<const std::size_t> indices() const { return indices_; }
  Waves waves() const { return all_.at(values_); }
  // Puts results for these frequencies in their columns among those for all.
  void scatter(const Matrix& own, Matrix& all) const;

 private:
  const Waves& all_;
  std::vector<std::size_t> indices_;
  std::vector<double> values_;
};

}  // namespace trigquad::detail::table
