#include "transform/model/loops.hpp"

#include "base/legendre.hpp"
#include "base/simd/vector.hpp"

namespace trigquad::simd {
namespace {

constexpr std::size_t side = lanes<double>;
// Independent recurrences or sums, to hide their latency.
constexpr std::size_t chains = 4;

void add_moments(const double* t, const double* masses, std::size_t count, std::size_t terms,
                 double* moments) {
  Doubles sums[detail::most_moments];
  for (std::size_t n = 0; n < terms; ++n) sums[n] = Doubles{};
  for (std::size_t first = 0; first < count; first += chains * side) {
    Doubles twice[chains], own[chains], before[chains];
    for (std::size_t i = 0; i < chains; ++i) {
      const std::size_t j = min(first + i * side, count);
      const Doubles place = load_some<Doubles>(t + j, count - j);
      own[i] = load_some<Doubles>(masses + j, count - j);
      twice[i] = place + place, before[i] = own[i] * place;
    }
    for (std::size_t n = 0; n < terms; ++n) {
      sums[n] += (own[0] + own[1]) + (own[2] + own[3]);
#pragma GCC unroll 4
      for (std::size_t i = 0; i < chains; ++i) {
        const Doubles next = twice[i] * own[i] - before[i];
        before[i] = own[i], own[i] = next;
      }
    }
  }
  for (std::size_t n = 0; n < terms; ++n) moments[n] += sum_lanes(sums[n]);
}

void add_rows(const double* factors, const double* rows, std::size_t count, std::size_t length,
              double* sums) {
  for (std::size_t first = 0; first < length; first += chains * side) {
    Doubles own[chains] = {};
    for (std::size_t r = count; r-- > 0;) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < chains; ++i)
        own[i] += factors[r] * load<Doubles>(rows + r * length + first + i * side);
    }
    for (std::size_t i = 0; i < chains; ++i)
      store(sums + first + i * side, load<Doubles>(sums + first + i * side) + own[i]);
  }
}

void cauchy_sums(const double* t, const double* masses, const double* w, const double* mirrored,
                 std::size_t count, double* sums) {
  for (std::size_t j = 0; j < count; j += side) {
    const Doubles own = load_some<Doubles>(w + j, count - j);
    const Doubles other = mirrored ? load_some<Doubles>(mirrored + j, count - j) : Doubles{};
    Doubles sum{};
    for (std::size_t i = 0; i < detail::panel_terms; ++i)
      sum += masses[i] / (mirrored ? (own - t[i]) * (other + t[i]) : own - t[i]);
    store_some(sums + j, sum, count - j);
  }
}

constexpr detail::ModelLoops table{add_moments, add_rows, cauchy_sums};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(detail::ModelLoops, table)

}  // namespace trigquad::simd
