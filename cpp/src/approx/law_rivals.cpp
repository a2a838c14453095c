// The rivals of a fitted law: other fits that the data would allow about as well.

#include <algorithm>
#include <cmath>

#include "approx/law_search.hpp"

namespace trigquad::detail::approx {
namespace {

LawData every_second(const LawData& data) {
  LawData half;
  for (std::size_t j = 0; j < data.distances.size(); j += 2) {
    half.distances.push_back(data.distances[j]);
    half.values.push_back(data.values[j]);
    half.weights.push_back(data.weights[j]);
  }
  return half;
}

// The law's leading terms, fitted again without the doublings nearest to its start. The wrong
// family of laws bends to the stretch of data that has the most weight, and this moves that
// stretch.
std::optional<Rival> rival_nearer_the_end(const Law& law, const LawData& data, Freedom freedom) {
  constexpr std::size_t leading = 2;
  constexpr int steps = 3;
  constexpr double most_dropped = 8, least_dropped = 3;
  const double dropped =
      std::min(most_dropped, std::log2(data.distances.back() / data.distances.front()) / 3);
  if (dropped < least_dropped) return {};
  Law higher = law;
  for (Term& term : higher.terms) {
    for (std::size_t j = 0; j < term.coefficients.size(); ++j)
      term.coefficients[j] *= double(j % term.orders() >= leading);
  }
  LawData nearer;
  for (std::size_t j = 0; j < data.distances.size(); ++j) {
    if (std::abs(std::log2(data.distances[j] / law.unit)) < dropped) continue;
    nearer.distances.push_back(data.distances[j]);
    nearer.values.push_back(data.values[j] - higher(data.distances[j]));
    nearer.weights.push_back(data.weights[j]);
  }
  const Law fitted = fit_law(reshaped(law, law.unit, leading - 1), nearer, freedom, steps);
  for (std::size_t index = 0; index < law.terms.size(); ++index) {
    Term own = fitted.terms[index];
    std::swap(own, higher.terms[index]);
    for (std::size_t j = 0; j < fitted.terms[index].coefficients.size(); ++j) {
      own.coefficients[j / leading * own.orders() + j % leading] =
          fitted.terms[index].coefficients[j];
    }
    higher.terms[index].coefficients = std::move(own.coefficients);
  }
  return Rival{higher, dropped};
}

}  // namespace

FittedLaw with_rivals(FittedLaw fitted, const LawData& data, Freedom freedom) {
  const Law& law = fitted.law;
  constexpr std::size_t lowered = 1;
  const Law lower = reshaped(law, law.unit, law.terms[0].orders() - 1 - lowered);
  fitted.rivals = {{LinearFit(lower, data)(data.values)},
                   {fit_law(law, every_second(data), freedom, 1)},
                   {perturbed(law, data, freedom)}};
  // A plain power has too few parameters to bend, and far from its start a wave is too noisy to
  // tell.
  if (law.terms[0].wavenumber == 0 && fitted.noise.wavenumber == 0 && families_in(law) > 1) {
    if (std::optional<Rival> rival = rival_nearer_the_end(law, data, freedom))
      fitted.rivals.push_back(std::move(*rival));
  }
  return fitted;
}

}  // namespace trigquad::detail::approx
