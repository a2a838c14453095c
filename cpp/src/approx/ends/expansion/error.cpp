#include "approx/ends/expansion/error.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail::approx {
namespace {

// On the distance to the farthest alternative. Where the expansion extrapolates, they may share its
// fault.
constexpr double safety = 4, extrapolation_safety = 16;
// The error is summed over this many doublings, and the remainder as a power.
constexpr double doublings_summed = 200;
// Between two sides that cancel, over this many: the rest cancels too.
constexpr double doublings_before_cancelling = 60;
constexpr double largest_norm = 1e200;
// A stretch that begins at the distance d is smooth against waves of more than corner/d.
constexpr double corner = 8;
// So many times farther out than the edge, the error is a plain power, and smoother.
constexpr double settling = 16, settled_corner = 2.5;
// Terms that are less than this many radians apart are one wave as yet.
constexpr double same_wave = 4;
// Without a wave, the tolerance is asked for kernels that cancel over this many scales, and by a
// strict judgement over this many.
constexpr double averaging_scales = 8, strict_averaging_scales = 64;
constexpr double least_converging_power = 1e-6;

enum class Judgement { strict, accepted };

// The error of one term, as a function of the distance.
class TermError {
 public:
  TermError(const FittedExpansion& fitted, std::size_t index)
      : fitted_(fitted), term_(fitted.expansion.terms[index]) {
    const double factor = fitted.extrapolates ? extrapolation_safety : safety;
    slack_ = 2 * eps * std::abs(term_.wavenumber);
    for (const Alternative& alternative : fitted.alternatives) {
      const double apart =
          std::abs(alternative.expansion.terms[index].wavenumber - term_.wavenumber);
      slack_ = std::max(slack_, factor * apart);
    }
  }

  // Of the wavenumber.
  double slack() const { return slack_; }

  double operator()(double distance) const { return at(distance, fitted_.noise.floor); }

  double at(double distance, double noise) const {
    const Expansion& expansion = fitted_.expansion;
    const auto [own, sharing] = wave(expansion, distance);
    double apart = 0;
    for (const Alternative& alternative : fitted_.alternatives) {
      if (alternative.skipped > 0 &&
          std::abs(std::log2(distance / expansion.unit)) < alternative.skipped)
        continue;
      const double gap = std::abs(wave(alternative.expansion, distance).first - own);
      if (!(gap <= apart)) apart = gap;
    }
    const double factor = fitted_.extrapolates ? extrapolation_safety : safety;
    const double relative = rounding + noise + std::min(2.0, slack_ * distance);
    return (factor * apart + relative * std::abs(own)) / sharing;
  }

 private:
  // The sum of the terms that are one wave with ours at this distance, and their number.
  std::pair<Complex, double> wave(const Expansion& expansion, double distance) const {
    Complex sum = 0;
    double count = 0;
    for (std::size_t j = 0; j < expansion.terms.size(); ++j) {
      const double phase = (fitted_.expansion.terms[j].wavenumber - term_.wavenumber) * distance;
      if (std::abs(phase) > same_wave) continue;
      const Term shifted{phase / distance, expansion.terms[j].damping};
      sum += carrier(shifted, distance) * expansion.amplitude(expansion.terms[j], distance);
      ++count;
    }
    return {sum, count};
  }

  const FittedExpansion& fitted_;
  const Term& term_;
  double slack_;
};

struct Part {
  double nearest, farthest, l1;
};

struct Profile {
  std::vector<Part> stretches;
  double last_distance, last_density;

  double total() const {
    double sum = 0;
    for (const Part& stretch : stretches) sum += stretch.l1;
    return sum;
  }
};

// ∫ error over stretches from the edge towards the end, the first ones short.
Profile profile(const TermError& error, const End& end) {
  const bool cancels = end.divergence == End::Divergence::cancelled;
  const double most = cancels ? doublings_before_cancelling : doublings_summed;
  Profile result{{}, end.edge, error(end.edge) * end.edge};
  for (double done = 0; done < most && result.last_distance < end.stop;) {
    const double step = done < 2 ? 0.25 : done < 12 ? 1 : 2;
    done += step;
    const double distance = std::min(end.edge * std::exp2(end.outward ? done : -done), end.stop);
    const double density = error(distance) * distance;
    if (!(density < largest_norm) && done > 12) break;
    const auto [nearest, farthest] = std::minmax(distance, result.last_distance);
    const double largest = density < result.last_density ? result.last_density : density;
    result.stretches.push_back({nearest, farthest, largest * std::log(farthest / nearest)});
    result.last_distance = distance, result.last_density = density;
  }
  return result;
}

void add_spots(const Profile& parts, const End& end, EndErrors& errors) {
  errors.spots.reserve(errors.spots.size() + parts.stretches.size() + 1);
  for (const auto [nearest, farthest, l1] : parts.stretches)
    errors.add({end.between(nearest, farthest), l1});
}

// β, where x^moment·|term| falls like distance^(∓β − 1) towards the end.
double converging_power(const Expansion& expansion, const Term& term, double moment) {
  return (expansion.leading_exponent(term) + 1 + moment) * (expansion.outward ? -1 : 1);
}

// ∫ error·(d/last distance)^moment beyond the stretches. A logarithm slows its fall.
double remainder(const Profile& stretches, const Expansion& expansion, const Term& term,
                 double moment) {
  if (stretches.last_density == 0) return 0;
  if (!converges(expansion, term, moment)) return infinity;
  const double power = converging_power(expansion, term, moment);
  const double slowing = 1 + 1 / (power * doublings_summed * std::log(2.0));
  return 2 * stretches.last_density / power * std::pow(slowing, term.logs + 1);
}

double add_tail_error(const FittedExpansion& fitted, std::size_t index, const End& end,
                      const Weight& weight, Judgement judgement, EndErrors& errors) {
  const bool strict = judgement == Judgement::strict;
  const Expansion& expansion = fitted.expansion;
  const Term& term = expansion.terms[index];
  const TermError error(fitted, index);
  const Profile parts = profile(error, end);
  if (!reaches_infinity(expansion, end)) return add_spots(parts, end, errors), parts.total();
  const bool cancels = end.divergence == End::Divergence::cancelled && term.wavenumber == 0;
  const double centre = end.sign * term.wavenumber;
  const double slack = error.slack() + corner / parts.last_distance;
  // So many derivatives make the sum converge, though the error of a phase grows with the distance.
  const double growth = std::max(term.exponent.real(), 0.0) + std::abs(term.exponent.imag());
  const int smoothness = 3 + int(std::ceil(std::max(term.exponent.real(), 0.0)));
  Envelope smooth{{centre - slack, centre + slack},
                  smoothness,
                  cancels ? 0 : remainder(parts, expansion, term, 0)};
  // The error begins abruptly at the edge, where a kernel gains only one power on it.
  Envelope at_edge{smooth.wavenumbers, 1, 0, {{end.edge / corner, 0}}};
  for (const auto [nearest, farthest, l1] : parts.stretches) {
    const bool is_settled = nearest >= settling * end.edge;
    smooth.stretches.push_back({nearest / (is_settled ? settled_corner + growth : corner), l1});
    if (nearest < 2 * end.edge) at_edge.stretches[0].l1 += l1;
  }
  double averaging =
      weight.averaging(centre, (strict ? strict_averaging_scales : averaging_scales) * end.scale);
  if (!weight.targets && (cancels || converges(expansion, term)) && (strict || centre == 0))
    averaging = infinity;
  const double cost = weight.cost(smooth, averaging) + weight.cost(at_edge, averaging);
  for (Envelope* envelope : {&smooth, &at_edge}) {
    envelope->breakpoint = end.breakpoint, envelope->sign = end.sign;
    if (expansion.is_real) {
      errors.add_real_wave(std::move(*envelope));
    } else {
      errors.envelopes.push_back(std::move(*envelope));
    }
  }
  return cost;
}

double add_head_error(const FittedExpansion& fitted, std::size_t index, const End& end,
                      const Weight& weight, EndErrors& errors) {
  const Term& term = fitted.expansion.terms[index];
  Profile parts = profile(TermError(fitted, index), end);
  double cost = 0;
  if (end.divergence != End::Divergence::weighted) {
    const bool cancels = end.divergence == End::Divergence::cancelled;
    if (!weight.targets || weight.order_at_zero == 0 || end.breakpoint != 0 || cancels) {
      if (!cancels)
        parts.stretches.push_back(
            {0, parts.last_distance, remainder(parts, fitted.expansion, term, 0)});
      return add_spots(parts, end, errors), parts.total();
    }
  }
  const double moment = end.divergence == End::Divergence::weighted ? weight.order_at_zero : 0;
  parts.stretches.push_back(
      {0, parts.last_distance, remainder(parts, fitted.expansion, term, moment)});
  for (const auto [nearest, farthest, l1] : parts.stretches) {
    errors.near_zero.push_back({farthest, l1});
    cost += l1 * weight.part_near_zero(farthest, end.scale);
  }
  return cost;
}

double add_error_of(const FittedExpansion& fitted, const End& end, const Weight& weight,
                    Judgement judgement, EndErrors& errors) {
  double cost = 0;
  for (std::size_t index = 0; index < fitted.expansion.terms.size(); ++index) {
    cost += end.outward ? add_tail_error(fitted, index, end, weight, judgement, errors)
                        : add_head_error(fitted, index, end, weight, errors);
  }
  return std::isnan(cost) ? infinity : cost;
}

double cost_of(const FittedExpansion& fitted, const End& end, const Weight& weight,
               Judgement judgement) {
  // Up to the edge, the mesh takes f with all its noise.
  const double noise =
      fitted.noise.growth.at(end.edge) * fitted.expansion.envelope(end.edge) * end.edge;
  EndErrors unused;
  return add_error_of(fitted, end, weight, judgement, unused) + safety * noise;
}

// Over the distances at which the corrections fade. A bounded head is measured by its height.
double largest_relative_error(const FittedExpansion& fitted) {
  const Expansion& expansion = fitted.expansion;
  double largest = 0;
  for (double doublings = 0; doublings < doublings_before_cancelling;
       doublings += 1 + doublings / 2) {
    const double distance = expansion.unit * std::exp2(expansion.outward ? doublings : -doublings);
    const double least = (expansion.outward ? eps : 1) * expansion.envelope(expansion.unit);
    const double size = std::max(expansion.envelope(distance), least);
    largest = std::max(largest, error_at(fitted, distance) / size);
  }
  return largest;
}

// Only what the error depends on, since the rest is dear to copy.
End with_edge_of(const FittedExpansion& fitted, const End& end) {
  return {.outward = end.outward,
          .breakpoint = end.breakpoint,
          .sign = end.sign,
          .divergence = end.divergence,
          .edge = fitted.expansion.unit,
          .stop = end.stop,
          .scale = end.scale};
}

}  // namespace

double add_error_of(const FittedExpansion& fitted, const End& end, const Weight& weight,
                    EndErrors& errors) {
  return add_error_of(fitted, end, weight, Judgement::accepted, errors);
}

double cost_of(const FittedExpansion& fitted, const End& end, const Weight& weight) {
  return cost_of(fitted, with_edge_of(fitted, end), weight, Judgement::accepted);
}

double error_at(const FittedExpansion& fitted, double distance) {
  double sum = 0;
  for (std::size_t index = 0; index < fitted.expansion.terms.size(); ++index)
    sum += TermError(fitted, index).at(distance, 0);
  return sum;
}

Rating rate(const FittedExpansion& fitted, const End& end, const Weight& weight, double budget) {
  if (weight.norm == Weight::Norm::largest) {
    const double excess = largest_relative_error(fitted) / budget;
    return {excess, excess};
  }
  const double strict =
      cost_of(fitted, with_edge_of(fitted, end), weight, Judgement::strict) / budget;
  return {strict < 1 ? strict : cost_of(fitted, end, weight) / budget, strict};
}

bool reaches_infinity(const Expansion& expansion, const End& end) {
  return end.outward && end.stop == infinity &&
         std::ranges::all_of(expansion.terms, [](const Term& term) { return term.damping == 0; });
}

bool converges(const Expansion& expansion, const Term& term, double moment) {
  return term.damping > 0 || converging_power(expansion, term, moment) > least_converging_power;
}

}  // namespace trigquad::detail::approx
