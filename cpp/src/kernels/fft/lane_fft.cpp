#include "kernels/fft/lane_fft.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <utility>

#include "base/angles/roots.hpp"
#include "kernels/dct/sizes.hpp"

namespace trigquad::detail {
namespace {

// With its twiddles an eight overflows 16 registers, so that three fours are faster than two
// eights. With 32 it is the other way round (benchmarks/test_dct.py).
bool has_many_registers() { return simd::register_count() >= 32; }

// Primes, and the twos in fours and eights.
std::vector<std::size_t> small_radices(std::size_t size) {
  std::vector<std::size_t> found;
  int twos = std::countr_zero(size);
  size >>= twos;
  while (twos > 0) {
    const bool takes_four = twos % 2 == 0 && (twos <= 4 || !has_many_registers());
    const int step = takes_four ? 2 : std::min(twos, 3);
    found.push_back(std::size_t{1} << step);
    twos -= step;
  }
  for (std::size_t factor = 3; size > 1; factor += 2) {
    for (; size % factor == 0; size /= factor) found.push_back(factor);
  }
  std::ranges::sort(found, std::greater{});
  return found;
}

// Costs for each point.
double plain_cost(std::size_t radix) {
  if (has_many_registers() && (radix == 8 || radix == 16)) return radix == 8 ? 11 : 14;
  constexpr double unrolled[] = {0, 0, 7, 9, 8.5, 13, 13, 16, 13, 0, 16, 0, 16, 0, 0, 19, 17};
  return radix < std::size(unrolled) && unrolled[radix] > 0 ? unrolled[radix]
                                                            : 14 + 2.2 * double(radix);
}

double rader_cost(std::size_t prime) { return 30 + 2 * lane_fft_cost(prime - 1) / double(prime); }

// The convolution has plain butterflies only, and small ones, so that errors do not pile up.
bool goes_by_rader(std::size_t radix) {
  constexpr std::size_t least_radix = 32;
  static_assert(least_radix > max_bounded_radix, "certificates allow no convolution there");
  return radix >= least_radix && radix <= max_rader_radix && is_smooth(radix - 1, 31) &&
         rader_cost(radix) < plain_cost(radix);
}

double cost_of(const std::vector<std::size_t>& radices) {
  double cost = 0;
  for (const std::size_t radix : radices)
    cost += goes_by_rader(radix) ? rader_cost(radix) : plain_cost(radix);
  return cost;
}

std::vector<std::size_t> radices_from(std::size_t first, std::size_t size) {
  std::vector<std::size_t> order = small_radices(size / first);
  order.insert(order.begin(), first);
  return order;
}

// In the order of the passes. The first needs no twiddles, so it can have a larger radix.
std::vector<std::size_t> radices(std::size_t size) {
  std::vector<std::size_t> best = small_radices(size);
  for (const std::size_t first : {16, 15, 12, 10, 6}) {
    if (size % first != 0) continue;
    const std::vector<std::size_t> order = radices_from(first, size);
    if (cost_of(order) < cost_of(best)) best = order;
  }
  return best;
}

// g^q mod prime for q < prime − 1, with the least g that reaches every residue.
std::vector<std::uint32_t> generator_powers(std::size_t prime) {
  for (std::size_t g = 2;; ++g) {
    std::vector<std::uint32_t> powers{1};
    for (std::size_t power = g; power != 1; power = power * g % prime)
      powers.push_back(std::uint32_t(power));
    if (powers.size() == prime - 1) return powers;
  }
}

}  // namespace

bool lane_fft_takes(std::size_t size) {
  if (is_smooth(size, max_plain_radix)) return true;
  return is_smooth(size, max_rader_radix) &&
         std::ranges::all_of(small_radices(size), [](std::size_t radix) {
           return radix <= max_plain_radix || goes_by_rader(radix);
         });
}

double lane_fft_cost(std::size_t size) { return cost_of(radices(size)) * double(size); }

template <class Real>
struct LaneFft<Real>::Rader {
  LaneFft fft;
  FftView<Real> fft_view = fft.view();
  std::vector<std::uint32_t> powers;
  std::vector<Real> spectrum;

  explicit Rader(std::size_t prime)
      : fft(prime - 1), powers(generator_powers(prime)), spectrum(2 * powers.size()) {
    const std::size_t n = prime - 1;
    const UnitRoots root(prime * n);
    for (std::size_t k = 0; k < n; ++k) {
      DoubleDouble re, im;
      for (std::size_t q = 0; q < n; ++q) {
        const auto term = root(powers[(n - q) % n] * n + k * q % n * prime);
        re += term.real();
        im += term.imag();
      }
      put_complex(&spectrum[2 * k], {double(re / double(n)), double(im / double(n))});
    }
  }

  RaderView<Real> view() const { return {&fft_view, powers.data(), spectrum.data()}; }
};

template <class Real>
LaneFft<Real>::LaneFft(std::size_t size, std::size_t first_radix) : position_(size + 1) {
  const std::vector<std::size_t> order =
      first_radix ? radices_from(first_radix, size) : radices(size);
  std::size_t span = 1, table_size = 0;
  for (const std::size_t radix : order) {
    table_size += 2 * (span * (radix - 1) + radix);
    span *= radix;
  }
  tables_.resize(table_size);

  const UnitRoots root(size);
  Real* next = tables_.data();
  const auto append = [&](std::size_t k) { put_complex(std::exchange(next, next + 2), root(k)); };
  span = 1;
  for (const std::size_t radix : order) {
    passes_.push_back({radix, span, next, next + 2 * span * (radix - 1), {}});
    if (goes_by_rader(radix)) {
      passes_.back().rader = raders_.emplace_back(std::make_unique<Rader>(radix))->view();
    }
    for (std::size_t k = 0; k < span; ++k) {
      for (std::size_t r = 1; r < radix; ++r) append(k * r * (size / (span * radix)));
    }
    for (std::size_t r = 0; r < radix; ++r) append(r * (size / radix));
    // Input j of the longer transform is input j / radix of its part j % radix.
    for (std::size_t j = span; j-- > 0;) {
      for (std::size_t r = radix; r-- > 0;)
        position_[j * radix + r] = std::uint32_t(position_[j] + r * span);
    }
    span *= radix;
  }
}

template <class Real>
LaneFft<Real>::~LaneFft() = default;

template <class Real>
std::size_t LaneFft<Real>::bytes() const {
  std::size_t total = tables_.size() * sizeof(Real) + position_.size() * sizeof(std::uint32_t);
  for (const auto& rader : raders_) total += 2 * rader->fft.bytes();
  return total;
}

template class LaneFft<float>;
template class LaneFft<double>;

}  // namespace trigquad::detail
