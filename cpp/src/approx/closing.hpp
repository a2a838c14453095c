// Decides what stands in for f at each end of each ray.
#pragma once

#include <vector>

#include "approx/end.hpp"
#include "approx/survey.hpp"

namespace trigquad::detail::approx {

// What was taken for noise at an end hides a true feature of f, or follows no law. The work must
// begin anew with f taken as it is.
struct NoiseMisjudged {
  Status status;  // what to report if that fails too; none if no noise was seen, only waves
  // For each component, the part of ∫|f| that the formula has lost even so, if that is known.
  PerComponent lost = {};
};

struct Closing {
  Store& store;
  const Problem& problem;
  const Survey& survey;
  PerComponent allowed;     // for one end
  bool expects_waves;       // in a tail, whatever its rungs show
  bool trusts_until_fault;  // the trusted range is not the user's, but ends where f turns NaN
};

// Throws NoiseMisjudged if f has a true feature beyond where it was found to rot.
void check_against_rot(const Closing& closing, const Ray& ray, std::size_t component,
                       const Law& law);

// For a component that does not fall: throws Hopeless, unless Abel's limit is wanted.
void refuse_flat_tail(const Closing& closing, const Ray& ray, std::size_t component);

// Both throw Hopeless if the integral diverges, and Fault if f is not finite where it matters.
End close_head(const Closing& closing, const SurveyedRay& ray);
End close_tail(const Closing& closing, const SurveyedRay& ray);

// Ends whose integrals diverge may cancel in pairs: the two sides of a simple pole, and odd tails
// like 1/x. It throws Hopeless for a pole that does not.
void pair_divergences(const Problem& problem, std::vector<End>& ends);

// The other side of a head's knot, or the other tail. Null if there is none.
End* opposite(const End& end, std::vector<End>& ends);

// Whether the two have laws whose divergences cancel. If so, they are marked, and the difference
// between their residues is added to the first one's error.
bool cancel(End& a, End& b);

// The relative roughness of panels that end at distances in this range, if it is faint but above
// rounding, and otherwise 0. An interpolated table is smooth on a sliver, but no better than this.
double ripple(Store& store, const Ray& ray, std::size_t component, Range distances);

// The relative noise of a component, at a few distances that a law will serve.
double noise_floor(Store& store, const Ray& ray, std::size_t component, double distance,
                   double step);

}  // namespace trigquad::detail::approx
