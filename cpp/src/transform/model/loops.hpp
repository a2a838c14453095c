// The SIMD loops of the kernels that read a model directly.
#pragma once

#include <cstddef>

namespace trigquad::detail {

inline constexpr std::size_t most_moments = 512;
// The rows that are combined have a multiple of this many numbers.
inline constexpr std::size_t row_multiple = 32;

struct ModelLoops {
  // moments[n] += Σ_j masses[j]·T_n(t[j]), for up to most_moments terms.
  void (*add_moments)(const double* t, const double* masses, std::size_t count, std::size_t terms,
                      double* moments);

  // sums += Σ_r factors[r]·rows[r]
  void (*add_rows)(const double* factors, const double* rows, std::size_t count, std::size_t length,
                   double* sums);

  // sums[j] = Σ_i masses[i]/(w[j] − t[i]) over panel_terms nodes. With `mirrored`, which may be
  // null, each term is also divided by mirrored[j] + t[i].
  void (*cauchy_sums)(const double* t, const double* masses, const double* w,
                      const double* mirrored, std::size_t count, double* sums);
};

}  // namespace trigquad::detail
