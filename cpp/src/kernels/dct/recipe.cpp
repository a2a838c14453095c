#include "kernels/dct/recipe.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "base/checks.hpp"
#include "base/memory.hpp"
#include "kernels/dct/dense.hpp"
#include "kernels/dct/loops.hpp"
#include "kernels/dct/sizes.hpp"
#include "kernels/fft/lane_fft.hpp"
#include "kernels/fftw.hpp"

namespace trigquad::detail {
namespace {

using Kind = Recipe::Kind;
using Ranked = std::vector<std::pair<double, Recipe>>;

// Costs are in vector operations, fitted to benchmarks/test_dct.py. Only their order matters.
constexpr double set_up_cost = 900;

double pass_cost(std::size_t blocks, std::size_t size, std::size_t vector_bytes, double copying) {
  const double spill = std::max(std::log2(double(2 * size * vector_bytes) / 32e3), 0.0);
  return double(blocks) *
         (100 + lane_fft_cost(size) + double(size) * (copying + 4 * spill * spill));
}

template <class Real>
void add_blocked(const Form& form, Ranked& ranked) {
  const std::size_t N = form.N;
  if (!lane_fft_takes(N)) return;
  const std::size_t lanes = lane_count<Real>(), bytes = lanes * sizeof(Real);
  const auto add = [&](std::size_t rows, std::size_t columns) {
    const double cost =
        set_up_cost +
        pass_cost(ceil_div(unmirrored(form.in, columns), 2 * lanes), rows, bytes, 24) +
        pass_cost(ceil_div(unmirrored(form.out, rows), 2 * lanes), columns, bytes, 26);
    ranked.push_back({cost, {Kind::blocked, {rows, columns, blocks_at_once(2 * bytes)}}});
  };
  for (std::size_t factor = 1; factor * factor <= 2 * N; ++factor) {
    if (2 * N % factor != 0) continue;
    add(factor, 2 * N / factor);
    if (factor * factor < 2 * N) add(2 * N / factor, factor);
  }
}

template <class Real>
void add_chirp(std::size_t N, Ranked& ranked) {
  const std::size_t lanes = lane_count<Real>(), bytes = lanes * sizeof(Real);
  const std::size_t squares = ceil_div(2 * N + 1, lanes * lanes);
  const auto side = std::size_t(std::sqrt(double(squares)));
  for (std::size_t down = next_smooth(side / 2 + 1); down <= 2 * side;
       down = next_smooth(down + 1)) {
    const std::size_t across = next_smooth(ceil_div(squares, down));
    const double cost = set_up_cost + 2 * pass_cost(across, down * lanes, bytes, 17) +
                        2 * pass_cost(down, across * lanes, bytes, 6);
    ranked.push_back({cost, {Kind::chirp, {down * lanes, across * lanes, blocks_at_once(bytes)}}});
  }
}

template <class Real>
void add_dense(const Form& form, Ranked& ranked) {
  if (form.size > max_dense_size) return;
  // Butterflies of radix 2 give a constant exactly one Chebyshev coefficient, and a product does
  // not.
  if (form.kind.type == 1 && form.N > (form.sine ? 16 : 2) && std::has_single_bit(form.N)) return;
  const double vectors = double(round_up(ceil_div(form.size, lane_count<Real>()), 5));
  ranked.push_back({2.5 * double(form.size) * vectors, {Kind::dense}});
}

}  // namespace

template <class Real>
std::vector<Recipe> candidates(const Form& form, DctMethod method) {
  const std::size_t N = form.N;
  if (method == DctMethod::split && form.kind.type != 1)
    reject("the split method is for type 1 only");
  if (method == DctMethod::fftw || method == DctMethod::split) fftw::require();
  if (method == DctMethod::fftw) return {{Kind::fftw}};
  if (method == DctMethod::split) return {{Kind::split}};
  Ranked ranked;
  if (method != DctMethod::chirp) add_blocked<Real>(form, ranked);
  if (method == DctMethod::blocked && ranked.empty()) {
    reject("the blocked method needs N = ", N, " to have no prime factor above ", max_plain_radix,
           ", or only certain ones to ", max_rader_radix);
  }
  if (method == DctMethod::chirp || (method == DctMethod::automatic && !has_bounded_rounding(N))) {
    add_chirp<Real>(N, ranked);
  }
  if (method == DctMethod::automatic) add_dense<Real>(form, ranked);
  std::ranges::stable_sort(ranked, {}, &Ranked::value_type::first);
  std::vector<Recipe> recipes;
  for (const auto& [cost, recipe] : ranked) {
    if (cost <= 2 * ranked.front().first) recipes.push_back(recipe);
  }
  return recipes;
}

template <class Real>
bool is_valid(const Recipe& recipe, const Form& form) {
  const std::size_t N = form.N;
  if (recipe.kind == Kind::fftw) return true;
  if (recipe.kind == Kind::split || recipe.kind == Kind::extension) return form.kind.type == 1;
  if (recipe.kind == Kind::dense) return form.size <= max_dense_size;
  const auto [rows, columns, blocks] = recipe.shape;
  const auto fits = [](std::size_t n) { return n >= 1 && n < 1 << 28 && lane_fft_takes(n); };
  if (!fits(rows) || !fits(columns) || blocks < 1 || blocks > max_blocks_at_once) return false;
  if (recipe.kind == Kind::blocked) return rows * columns == 2 * N;
  const std::size_t lanes = lane_count<Real>();
  return recipe.kind == Kind::chirp && !has_bounded_rounding(N) && rows % lanes == 0 &&
         columns % lanes == 0 && rows * columns > 2 * N &&
         rows * columns <= 8 * (N + lanes * lanes);
}

template <class Real>
AlgorithmPtr<Real> follow(const Recipe& recipe, const Form& form, Effort effort) {
  switch (recipe.kind) {
    case Kind::split:
      return make_split<Real>(form, effort);
    case Kind::extension:
      return make_extension<Real>(form, effort);
    case Kind::dense:
      return make_dense<Real>(form);
    case Kind::blocked:
      return make_blocked<Real>(form, recipe.shape);
    case Kind::chirp:
      return make_chirp<Real>(form, recipe.shape);
    default:
      return make_reference<Real>(form, effort);
  }
}

template std::vector<Recipe> candidates<float>(const Form&, DctMethod);
template std::vector<Recipe> candidates<double>(const Form&, DctMethod);
template bool is_valid<float>(const Recipe&, const Form&);
template bool is_valid<double>(const Recipe&, const Form&);
template AlgorithmPtr<float> follow(const Recipe&, const Form&, Effort);
template AlgorithmPtr<double> follow(const Recipe&, const Form&, Effort);

}  // namespace trigquad::detail
