// The constants are empirical, and tests/samples/test_ends.py has the cases that set them.

#include "approx/table/ends/contradiction.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>
#include <vector>

namespace trigquad::detail::table {
namespace {

// The data contradict a law if the next term would change it by this much, within its reach. A
// damped cosine has at least 0.96 under an exponential tail, and x^−p has 1/p.
constexpr double max_bend = 0.75;
// The same for a law whose exponent is given. Under a constant, x^−p has p.
constexpr double max_bend_of_given_law = 0.3;
// Of ∫|y|.
constexpr double negligible_head = 1e-3, negligible_tail = 1e-9;
// Up to these, an exponent may be that of a constant.
constexpr double level_deviations = 6, level_exponent = 1e-3;
// A wave shows itself by this many turns. It goes on at the edge if the last of them is within so
// many times their spacing.
constexpr std::size_t turns_of_a_wave = 4;
constexpr double overdue = 1.5;

// Whether y keeps turning up and down, by well more than its noise.
bool oscillates(const EndSamples& samples) {
  const auto& y = samples.y;
  std::vector<double> turns;  // their distances from the edge
  std::size_t extreme = 0;    // since the last turn
  double direction = 0;
  for (std::size_t j = 1; j < y.size() && turns.size() < turns_of_a_wave; ++j) {
    const double change = y[j] - y[extreme];
    if (change * direction > 0) {
      extreme = j;
    } else if (std::abs(change) > min_end_strength * (samples.noise[j] + samples.noise[extreme])) {
      if (direction != 0) turns.push_back(std::abs(samples.offsets[extreme]));
      direction = std::copysign(1.0, change), extreme = j;
    }
  }
  return turns.size() == turns_of_a_wave &&
         turns.front() < overdue * (turns.back() - turns.front()) / (turns_of_a_wave - 1);
}

bool rises(const Law& law, const LawFit& fit) {
  // A constant is a power, but no exponential that can be integrated.
  const double deviation = fit.deviations[1] / std::abs(fit.value);
  return fit.slope >
         (law.is_in_logs() ? level_deviations * deviation + level_exponent : -deviation);
}

bool bends_away(const Law& law, const EndSamples& samples, const LawFits& fits) {
  if (!std::isfinite(fits.used.value)) return true;
  const LawFit& widest = fits.widest;
  const double fall = law.fall(fits.used.slope);
  double change = (std::abs(widest.bend) - error_deviations * widest.bend_deviation) /
                  std::pow(fall, law.parameters());
  // A bend that was measured far inside says less about the edge.
  const double depth = std::abs(samples.u[widest.samples / 2]);
  if (law.kind == EndLaw::power) {
    change *= std::exp(-depth);  // its corrections fade like x, or 1/x
  } else if (law.kind == EndLaw::exponential && law.is_tail) {
    change /= std::pow(std::max(depth * fall, 1.0), 2);
  } else if (law.kind == EndLaw::linear) {
    const double rise = widest.tilt / fall;
    change *= std::abs(widest.level) / std::max(std::abs(rise), std::abs(widest.value - rise));
  }
  const bool ends_on_a_level = law.kind == EndLaw::exponential && !law.is_tail;
  const double limit = law.given_slope || ends_on_a_level ? max_bend_of_given_law : max_bend;
  return widest.level != 0 && !(change <= limit);
}

}  // namespace

Verdict judge(const Law& law, const EndSamples& samples, const LawFits& fits, double norm) {
  const LawFit& fit = fits.used;
  if (!law.given_slope && !(fit.strength > min_end_strength)) return {.is_zero = true};
  double outermost = 0;
  for (const double y : samples.y.first(min_end_samples))
    outermost = std::max(outermost, std::abs(y));
  const double length = law.is_tail && !law.is_in_logs() ? law.extent : law.edge();
  const bool matters =
      outermost * length > (law.is_tail ? negligible_tail : negligible_head) * norm;

  const bool does_not_fall = law.is_tail && !law.given_slope && rises(law, fit);
  if (matters && law.is_tail && oscillates(samples)) {
    return {.contradiction = Contradiction::oscillation, .has_integral = !does_not_fall};
  }
  if (does_not_fall && !matters) return {.is_zero = true};
  if (does_not_fall) return {.contradiction = Contradiction::no_fall, .has_integral = false};
  if (!law.is_tail && law.kind == EndLaw::power && fit.slope <= law.steepest + nearly_divergent) {
    return {.contradiction = Contradiction::divergence, .has_integral = false};
  }
  if (matters && bends_away(law, samples, fits)) return {Contradiction::bend};
  return {};
}

std::string name_of(const Law& law) {
  constexpr const char* names[] = {"none", "constant", "exponential", "power", "linear"};
  std::ostringstream text;
  text << (law.is_tail ? "tail=" : "head=");
  if (law.kind == EndLaw::power && law.given_slope) {
    text << "('power', " << *law.given_slope << ")";
  } else {
    text << "'" << names[int(law.kind)] << "'";
  }
  return text.str();
}

std::string objection(const Law& law, Contradiction found, std::size_t in, std::size_t signals) {
  const char* reasons[] = {
      "they oscillate", "they do not fall",
      "they rise so steeply toward 0 that the integral diverges",
      law.kind == EndLaw::constant ? "they have not levelled off" : "they bend away from it"};
  std::ostringstream text;
  text << "the data near x = " << law.edge() << " contradict " << name_of(law);
  if (signals > 1) text << " in " << in << " of " << signals << " real signals";
  text << ": " << reasons[int(found)] << ". Choose another law, give the "
       << (law.is_tail ? "tail" : "head") << " as a function, or omit it";
  return text.str();
}

}  // namespace trigquad::detail::table
