// The alternatives of a fitted expansion: other fits that the data would allow about as well.

#include <algorithm>
#include <cmath>

#include "approx/ends/expansion/search.hpp"

namespace trigquad::detail::approx {
namespace {

ExpansionData every_second(const ExpansionData& data) {
  ExpansionData half;
  for (std::size_t j = 0; j < data.distances.size(); j += 2) {
    half.distances.push_back(data.distances[j]);
    half.values.push_back(data.values[j]);
    half.weights.push_back(data.weights[j]);
  }
  return half;
}

// The expansion's leading terms, fitted again without the doublings nearest to its start. The wrong
// family of expansions bends to the stretch of data that has the most weight, and this moves that
// stretch.
std::optional<Alternative> alternative_nearer_the_end(const Expansion& expansion,
                                                      const ExpansionData& data, Freedom freedom) {
  constexpr std::size_t leading = 2;
  constexpr int steps = 3;
  constexpr double most_dropped = 8, least_dropped = 3;
  const double dropped =
      std::min(most_dropped, std::log2(data.distances.back() / data.distances.front()) / 3);
  if (dropped < least_dropped) return {};
  Expansion higher = expansion;
  for (Term& term : higher.terms) {
    for (std::size_t j = 0; j < term.coefficients.size(); ++j)
      term.coefficients[j] *= double(j % term.orders() >= leading);
  }
  ExpansionData nearer;
  for (std::size_t j = 0; j < data.distances.size(); ++j) {
    if (std::abs(std::log2(data.distances[j] / expansion.unit)) < dropped) continue;
    nearer.distances.push_back(data.distances[j]);
    nearer.values.push_back(data.values[j] - higher(data.distances[j]));
    nearer.weights.push_back(data.weights[j]);
  }
  const Expansion fitted =
      fit_expansion(reshaped(expansion, expansion.unit, leading - 1), nearer, freedom, steps);
  for (std::size_t index = 0; index < expansion.terms.size(); ++index) {
    Term own = fitted.terms[index];
    std::swap(own, higher.terms[index]);
    for (std::size_t j = 0; j < fitted.terms[index].coefficients.size(); ++j) {
      own.coefficients[j / leading * own.orders() + j % leading] =
          fitted.terms[index].coefficients[j];
    }
    higher.terms[index].coefficients = std::move(own.coefficients);
  }
  return Alternative{higher, dropped};
}

}  // namespace

FittedExpansion with_alternatives(FittedExpansion fitted, const ExpansionData& data,
                                  Freedom freedom) {
  const Expansion& expansion = fitted.expansion;
  constexpr std::size_t lowered = 1;
  const Expansion lower =
      reshaped(expansion, expansion.unit, expansion.terms[0].orders() - 1 - lowered);
  fitted.alternatives = {{LinearFit(lower, data)(data.values)},
                         {fit_expansion(expansion, every_second(data), freedom, 1)},
                         {perturbed(expansion, data, freedom)}};
  // A plain power has too few parameters to bend, and far from its start a wave is too noisy to
  // tell.
  if (expansion.terms[0].wavenumber == 0 && fitted.noise.wavenumber == 0 &&
      families_in(expansion) > 1) {
    if (std::optional<Alternative> alternative =
            alternative_nearer_the_end(expansion, data, freedom))
      fitted.alternatives.push_back(std::move(*alternative));
  }
  return fitted;
}

}  // namespace trigquad::detail::approx
