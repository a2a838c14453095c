#include "approx/doubt.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail::approx {
namespace {

// On the distance to the farthest rival. Where the law extrapolates, they may share its fault.
constexpr double safety = 4, extrapolation_safety = 16;
// The doubt is summed over this many doublings, and the remainder as a power.
constexpr double doublings_summed = 200;
// Between two sides that cancel, over this many: the rest cancels too.
constexpr double doublings_before_cancelling = 60;
constexpr double largest_mass = 1e200;
// A stretch that begins at the distance d is smooth against waves of more than corner/d.
constexpr double corner = 8;
// So many times farther out than the edge, the doubt is a plain power, and smoother.
constexpr double settling = 16, settled_corner = 2.5;
// Terms that are less than this many radians apart are one wave as yet.
constexpr double same_wave = 4;
// A law must meet the tolerance from this part of a wave's frequency away. Without a wave, it must
// from this part of the inverse of f's scale on.
constexpr double clearance = 0.01, clearance_of_zero = 1.0 / 8;
// How much nearer to 0 than the inverse of the scale a strict judgement looks.
constexpr double strictness = 64;
constexpr double least_converging_power = 1e-6;

enum class Judgement { strict, accepted };

// The doubt of one term, as a function of the distance.
class TermDoubt {
 public:
  TermDoubt(const FittedLaw& fitted, std::size_t index)
      : fitted_(fitted), term_(fitted.law.terms[index]) {
    const double factor = fitted.extrapolates ? extrapolation_safety : safety;
    slack_ = 2 * eps * std::abs(term_.wavenumber);
    for (const Rival& rival : fitted.rivals) {
      const double apart = std::abs(rival.law.terms[index].wavenumber - term_.wavenumber);
      slack_ = std::max(slack_, factor * apart);
    }
  }

  // Of the wavenumber.
  double slack() const { return slack_; }

  double operator()(double distance) const { return at(distance, fitted_.noise.floor); }

  double at(double distance, double noise) const {
    const Law& law = fitted_.law;
    const auto [own, sharing] = wave(law, distance);
    double apart = 0;
    for (const Rival& rival : fitted_.rivals) {
      if (rival.skipped > 0 && std::abs(std::log2(distance / law.unit)) < rival.skipped) continue;
      const double gap = std::abs(wave(rival.law, distance).first - own);
      if (!(gap <= apart)) apart = gap;
    }
    const double factor = fitted_.extrapolates ? extrapolation_safety : safety;
    const double relative = rounding + noise + std::min(2.0, slack_ * distance);
    return (factor * apart + relative * std::abs(own)) / sharing;
  }

 private:
  // The sum of the terms that are one wave with ours at this distance, and their number.
  std::pair<Complex, double> wave(const Law& law, double distance) const {
    Complex sum = 0;
    double count = 0;
    for (std::size_t j = 0; j < law.terms.size(); ++j) {
      const double phase = (fitted_.law.terms[j].wavenumber - term_.wavenumber) * distance;
      if (std::abs(phase) > same_wave) continue;
      const Term shifted{phase / distance, law.terms[j].damping};
      sum += carrier(shifted, distance) * law.amplitude(law.terms[j], distance);
      ++count;
    }
    return {sum, count};
  }

  const FittedLaw& fitted_;
  const Term& term_;
  double slack_;
};

struct Stretch {
  double nearest, farthest, mass;
};

struct Profile {
  std::vector<Stretch> stretches;
  double last_distance, last_density;

  double total() const {
    double sum = 0;
    for (const Stretch& stretch : stretches) sum += stretch.mass;
    return sum;
  }
};

// ∫ doubt over stretches from the edge towards the end, the first ones short.
Profile profile(const TermDoubt& doubt, const End& end) {
  const bool cancels = end.divergence == End::Divergence::cancelled;
  const double most = cancels ? doublings_before_cancelling : doublings_summed;
  Profile result{{}, end.edge, doubt(end.edge) * end.edge};
  for (double done = 0; done < most && result.last_distance < end.stop;) {
    const double step = done < 2 ? 0.25 : done < 12 ? 1 : 2;
    done += step;
    const double distance = std::min(end.edge * std::exp2(end.outward ? done : -done), end.stop);
    const double density = doubt(distance) * distance;
    if (!(density < largest_mass) && done > 12) break;
    const auto [nearest, farthest] = std::minmax(distance, result.last_distance);
    const double largest = density < result.last_density ? result.last_density : density;
    result.stretches.push_back({nearest, farthest, largest * std::log(farthest / nearest)});
    result.last_distance = distance, result.last_density = density;
  }
  return result;
}

// β, where x^moment·|term| falls like distance^(∓β − 1) towards the end.
double converging_power(const Law& law, const Term& term, int moment) {
  return (law.leading_exponent(term) + 1 + moment) * (law.outward ? -1 : 1);
}

// ∫ doubt·(d/last distance)^moment beyond the stretches. A logarithm slows its fall.
double remainder(const Profile& stretches, const Law& law, const Term& term, int moment) {
  if (stretches.last_density == 0) return 0;
  if (!converges(law, term, moment)) return infinity;
  const double power = converging_power(law, term, moment);
  const double slowing = 1 + 1 / (power * doublings_summed * std::log(2.0));
  return 2 * stretches.last_density / power * std::pow(slowing, term.logs + 1);
}

void add_tail_doubt(const FittedLaw& fitted, std::size_t index, const End& end, Judgement judgement,
                    ErrorCurve& curve) {
  const bool strict = judgement == Judgement::strict;
  const Law& law = fitted.law;
  const Term& term = law.terms[index];
  const TermDoubt doubt(fitted, index);
  const Profile stretches = profile(doubt, end);
  if (!reaches_infinity(law, end)) {
    curve.level += stretches.total();
    return;
  }
  const bool cancels = end.divergence == End::Divergence::cancelled && term.wavenumber == 0;
  const bool is_finite = cancels || converges(law, term);
  const double centre = end.sign * term.wavenumber;
  const double slack = doubt.slack() + corner / stretches.last_distance;
  // High enough for the sum to converge, though the doubt of a phase grows with the distance.
  const double growth = std::max(term.exponent.real(), 0.0) + std::abs(term.exponent.imag());
  const int order = 3 + int(std::ceil(std::max(term.exponent.real(), 0.0)));
  Band band{centre - slack, centre + slack, order,
            cancels ? 0 : remainder(stretches, law, term, 0)};
  band.judged_at = centre != 0 ? clearance * std::abs(centre)
                               : (strict ? 1 / strictness : clearance_of_zero) / end.scale;
  if (is_finite && (strict || centre == 0)) band.judged_at = 0;
  // The doubt begins abruptly at the edge, so its transform falls only like 1/ν.
  Band at_edge{band.from, band.to, 1, 0, band.judged_at};
  double abrupt = 0;
  for (const Stretch& stretch : stretches.stretches) {
    const double smoothness =
        stretch.nearest < settling * end.edge ? corner : settled_corner + growth;
    band.add(smoothness / stretch.nearest, stretch.mass);
    if (stretch.nearest < 2 * end.edge) abrupt += stretch.mass;
  }
  at_edge.add(corner / end.edge, abrupt);
  const bool is_pair = law.is_real && centre != 0;
  for (Band own : {band, at_edge}) {
    if (is_pair) {
      for (double& mass : own.masses) mass /= 2;
      curve.bands.push_back(own);
      std::tie(own.from, own.to) = std::pair(-own.to, -own.from);
    }
    curve.bands.push_back(std::move(own));
  }
}

void add_head_doubt(const FittedLaw& fitted, std::size_t index, const End& end, ErrorCurve& curve) {
  const Term& term = fitted.law.terms[index];
  const Profile stretches = profile(TermDoubt(fitted, index), end);
  if (end.divergence != End::Divergence::sine) {
    const bool cancels = end.divergence == End::Divergence::cancelled;
    curve.level += stretches.total() + (cancels ? 0 : remainder(stretches, fitted.law, term, 0));
    return;
  }
  Band rising{.order = -1, .judged_at = highest_judged_frequency(end)};
  for (const Stretch& stretch : stretches.stretches) rising.add(1 / stretch.farthest, stretch.mass);
  rising.add(1 / stretches.last_distance, remainder(stretches, fitted.law, term, 1));
  curve.bands.push_back(std::move(rising));
}

void add_doubt(const FittedLaw& fitted, const End& end, Judgement judgement, ErrorCurve& curve) {
  for (std::size_t index = 0; index < fitted.law.terms.size(); ++index) {
    if (end.outward) {
      add_tail_doubt(fitted, index, end, judgement, curve);
    } else {
      add_head_doubt(fitted, index, end, curve);
    }
  }
}

}  // namespace

void add_doubt(const FittedLaw& fitted, const End& end, ErrorCurve& curve) {
  add_doubt(fitted, end, Judgement::accepted, curve);
}

double doubt_at(const FittedLaw& fitted, double distance) {
  double sum = 0;
  for (std::size_t index = 0; index < fitted.law.terms.size(); ++index)
    sum += TermDoubt(fitted, index).at(distance, 0);
  return sum;
}

double score(const FittedLaw& fitted, End end, double allowed) {
  end.edge = fitted.law.unit;
  // Up to the edge, the mesh takes f with all its noise.
  const double noise = fitted.noise.ramp.at(end.edge) * fitted.law.envelope(end.edge) * end.edge;
  const auto excess = [&](Judgement judgement) {
    ErrorCurve curve;
    add_doubt(fitted, end, judgement, curve);
    const double doubt = curve.judged() + safety * noise;
    return std::isnan(doubt) ? infinity : doubt / allowed;
  };
  const double strict = excess(Judgement::strict);
  if (strict < 1) return strict;
  const double lenient = excess(Judgement::accepted);
  return lenient < 1 ? std::min(strict, failing_score / 4) : failing_score * lenient;
}

bool reaches_infinity(const Law& law, const End& end) {
  return end.outward && end.stop == infinity &&
         std::ranges::all_of(law.terms, [](const Term& term) { return term.damping == 0; });
}

bool converges(const Law& law, const Term& term, int moment) {
  return term.damping > 0 || converging_power(law, term, moment) > least_converging_power;
}

double highest_judged_frequency(const End& end) { return strictness / end.scale; }

}  // namespace trigquad::detail::approx
