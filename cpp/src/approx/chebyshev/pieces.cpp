// Series on as many pieces as it takes. All open pieces advance together, so that they share the
// calls of h. In each round, a piece
//
// 1. is done, if its grid resolves h to the tolerance, to rounding or to h's own noise;
// 2. or gets a grid twice as fine, up to a limit;
// 3. or is searched for breaks, and cut at them;
// 4. or, with a break only at an end, gets a logarithmic variable there;
// 5. or is halved.
//
// The constants are empirical. The functions in tests/chebyshev/piecewise_functions.py set them.

#include <algorithm>
#include <numeric>

#include "approx/chebyshev/cuts.hpp"
#include "approx/chebyshev/settling.hpp"
#include "base/memory.hpp"
#include "kernels/chebyshev/piece_values.hpp"

namespace trigquad::detail::expansion {
namespace {

constexpr std::size_t first_degree = 32, least_probes = 7;
// The most that a search takes at one site, and the tests of one piece for noise and singular ends.
constexpr std::size_t site_cost = 1000;
// Parts of max|h|. Roughness above the first is never taken for noise. Below the second, h is
// plainly smooth.
constexpr double loudest_noise = 1e-2, plainly_smooth = 1e-6;

// No series' error is below this many roundings of its largest value.
constexpr double least_roundings = 16;
// Noise at a singularity is fenced off until it is this small a part of the whole integral, or its
// piece spans no more than this many powers of e.
constexpr double harmless_noise = 1e-11, shortest_fence = 6;

// A formula that is constant or has a break is made of branches, and a narrow one leaves no trace
// beside it. So its series is checked at this many times as many probes.
constexpr std::size_t more_probes = 16;

// Without a tolerance, a piece too narrow for a grid may be off by this part of max|h|, as the tip
// of a square root is between two doubles.
constexpr double most_silent_tip = 1e-6;

struct Attempt {
  Piece shape;
  std::size_t degree = first_degree;
  double earlier_roughness = infinity;
};

// An attempt whose finest grid has failed.
struct Stuck {
  Piece shape;
  double trouble;
  std::optional<Piece> fallback;  // good enough, unless a break is found
  Indices sites;
};

struct Done {
  Piece piece;
  Cause limit;  // what keeps its error from being smaller
};

class Splitter {
 public:
  Splitter(Store& store, const Request& request, const Outline& outline)
      : store_(store), request_(request), allowance_(request, outline.spread) {
    open_up(outline.shapes);
    for (const Piece& constant : outline.constants) done_.push_back({constant, Cause::slow_tail});
  }

  // `points` go with the first grids.
  Result run(std::vector<double> points);

 private:
  void open_up(const std::vector<Piece>& shapes) {
    for (const Piece& shape : shapes) open_.push_back({shape});
  }
  void judge(const Attempt& attempt, bool is_last_round);

  void finish(Piece piece, const Share& share, Cause limit);
  void cut_the_stuck();
  Result result();

  Store& store_;
  const Request& request_;
  Allowance allowance_;
  std::vector<Attempt> open_;
  std::vector<Stuck> stuck_;
  std::vector<Site> sites_;
  std::vector<Done> done_;
};

void Splitter::judge(const Attempt& attempt, bool is_last_round) {
  const Piece& shape = attempt.shape;
  const Share share = allowance_.share(store_.known(), shape);
  const Reading reading{request_.is_derived, true, share.floor, share.units};
  const Trial trial(store_, shape, attempt.degree, reading);
  const double roughness = trial.roughness(), trouble = trial.x()[trial.roughest()];
  const bool is_hopeless =
      share.is_steep && least_roundings * store_.roundoff() * trial.scale() > share.wanted;
  if (is_hopeless && roughness < plainly_smooth * trial.scale() && !is_last_round)
    return open_up(halves(shape, NAN));

  std::optional<Fit> fit = settled(store_, trial, reading, attempt.earlier_roughness, share.wanted);
  if (fit && fit->is_explained) {
    if (is_last_round) return done_.push_back({std::move(fit->piece), Cause::below_rounding});
    return finish(std::move(fit->piece), share, Cause::below_rounding);
  }
  if (is_last_round) {
    const double missed = std::min(cusp_factor * roughness, 2 * trial.scale());
    return done_.push_back({trial.fit(store_, share.wanted, missed).piece, Cause::budget_spent});
  }
  if (attempt.degree < last_degree) return open_.push_back({shape, 2 * attempt.degree, roughness});

  const bool may_be_noise = !fit && roughness * least_fall > attempt.earlier_roughness &&
                            roughness < loudest_noise * trial.scale() &&
                            trial.is_rough_widely(last_degree / 16);
  if (may_be_noise && is_noisy(store_, trial)) {
    fit = trial.fit(store_, share.wanted, noise_factor * roughness);
    if (fit->is_explained) return finish(std::move(fit->piece), share, Cause::noise);
  }
  Stuck& stuck =
      stuck_.emplace_back(Stuck{shape, fit ? fit->worst_witness : trouble, {}, {sites_.size(), 0}});
  const double tolerable =
      std::max(share.wanted, most_silent_noise * std::max(trial.scale(), share.floor / eps));
  if (fit && fit->piece.error <= (share.wanted > 0 ? share.wanted : tolerable))
    stuck.fallback = fit->piece;
  if (store_.size() + site_cost * sites_.size() < request_.max_samples) {
    for (const Site& site : sites_of(trial, store_.known(), fit ? fit->worst_witness : NAN))
      sites_.push_back(site);
  }
  stuck.sites.end = sites_.size();
}

// Keeps a piece that is resolved, unless parts of it can be far more accurate than the whole.
void Splitter::finish(Piece piece, const Share& share, Cause limit) {
  const auto [first, last] = piece.domain();
  const bool is_head = piece.is_logarithmic() && std::abs(piece.reach) >= piece.upper - piece.lower;
  const bool spreads_noise = is_head && last - first > shortest_fence &&
                             piece.error * (piece.upper - piece.lower) >
                                 harmless_noise * allowance_.scale() * allowance_.width();
  if (piece.error > share.wanted && (share.is_steep || spreads_noise)) {
    piece.coefficients.clear();
    return open_up(halves(piece, NAN));
  }
  done_.push_back({std::move(piece), limit});
}

void Splitter::cut_the_stuck() {
  using Type = Break::Type;
  const std::vector<Break> breaks =
      find_breaks(store_, sites_, store_.components() - request_.is_derived);
  std::vector<SingularEnd> ends;
  for (const Stuck& stuck : stuck_) {
    const Piece& shape = stuck.shape;
    std::vector<double> inner, near_ends;
    bool at_lower = false, at_upper = false;
    for (const auto [type, x] : std::span(breaks).subspan(stuck.sites.begin, stuck.sites.size())) {
      at_lower |= type == Type::at_lower_end || (type == Type::inside && x <= shape.lower);
      at_upper |= type == Type::at_upper_end || (type == Type::inside && x >= shape.upper);
      if (shape.lower < x && x < shape.upper && type == Type::inside) inner.push_back(x);
      if (shape.lower < x && x < shape.upper && type == Type::near_end) near_ends.push_back(x);
    }
    if (inner.empty() && !at_lower && !at_upper && !stuck.fallback) inner = near_ends;
    std::ranges::sort(inner);
    if (!inner.empty()) {
      open_up(cut_at(shape, inner));
    } else if (stuck.fallback) {
      done_.push_back({*stuck.fallback, Cause::noise});
    } else if (at_lower != at_upper && !shape.is_logarithmic()) {
      const double knot = at_lower ? shape.lower : shape.upper;
      // The allowance right beside the knot.
      const Known known = store_.known();
      const std::size_t j = known.index(knot) - at_upper;
      const Share share = allowance_.share(known, {known.x[j], known.x[j + 1]});
      ends.push_back({knot, at_lower ? shape.upper : shape.lower,
                      std::max(share.floor, share.wanted / (4 * cusp_factor))});
    } else {
      open_up(halves(shape, at_lower ? std::midpoint(shape.lower, shape.upper) : stuck.trouble));
    }
  }
  const std::vector<double> reaches = straight_reaches(store_, ends, request_.is_derived);
  for (std::size_t i = 0; i < ends.size(); ++i) open_up(towards(ends[i], reaches[i]));
  stuck_.clear();
  sites_.clear();
}

Result Splitter::run(std::vector<double> points) {
  const auto is_narrow = [](const Piece& shape) {
    const auto [first, last] = shape.domain();
    return is_too_narrow(shape.lower, shape.upper) &&
           (!shape.is_logarithmic() || last - first < shortest_fence / 2);
  };
  for (; !open_.empty(); points.clear()) {
    const std::vector<Attempt> attempts = std::exchange(open_, {});
    const auto probes = std::ssize(points);
    for (const Attempt& attempt : attempts) {
      if (!is_narrow(attempt.shape)) append_grid(attempt.shape, attempt.degree, true, points);
    }
    // Two ascending runs merge faster than the store would sort them.
    if (std::is_sorted(points.begin() + probes, points.end()))
      std::inplace_merge(points.begin(), points.begin() + probes, points.end());
    store_.add(points);
    allowance_.update(store_);
    const bool is_last_round = store_.size() + 2 * points.size() > request_.max_samples;
    for (const Attempt& attempt : attempts) {
      if (!is_narrow(attempt.shape)) {
        judge(attempt, is_last_round);
        continue;
      }
      const bool is_last = attempt.shape.upper == request_.shapes.back().upper;
      done_.push_back(
          {line_on(store_, attempt.shape, is_last, request_.is_derived), Cause::too_narrow});
    }
    cut_the_stuck();
    std::ranges::sort(open_, {}, [](const Attempt& attempt) { return attempt.shape.lower; });
  }
  return result();
}

// The status names the piece that misses its tolerance by the most.
Result Splitter::result() {
  allowance_.update(store_);
  std::ranges::sort(done_, {}, [](const Done& done) { return done.piece.lower; });
  Result result{{}, {}, {store_.components() - request_.is_derived, store_.parts()}};
  double worst = 1;
  for (auto& [piece, limit] : done_) {
    // Beyond the last probes, a pointwise error is absolute.
    const bool is_exempt = request_.pointwise && piece.is_infinite();
    const double required = is_exempt ? 0 : allowance_.share(store_.known(), piece).required;
    const bool is_rounding =
        limit == Cause::below_rounding ||
        (limit == Cause::too_narrow && piece.error < most_silent_tip * allowance_.scale());
    const double tolerable = required > 0  ? required
                             : is_rounding ? infinity
                                           : most_silent_noise * allowance_.scale();
    if (piece.error > worst * tolerable) {
      worst = piece.error / tolerable;
      const double place = std::isinf(piece.lower)   ? piece.upper
                           : std::isinf(piece.upper) ? piece.lower
                                                     : std::midpoint(piece.lower, piece.upper);
      result.status = {limit, place, required};
    }
    result.pieces.push_back(std::move(piece));
  }
  return result;
}

std::vector<double> first_probes(const Outline& outline, std::size_t count) {
  require_memory(64 * double(count), "so many probes");
  std::vector<double> points;
  double width = 0;
  for (const Piece& shape : outline.shapes)
    width += shape.is_logarithmic() ? 0 : shape.upper - shape.lower;
  for (const Piece& shape : outline.shapes) {
    const double part = shape.is_logarithmic() ? 0 : (shape.upper - shape.lower) / width;
    append_probes(shape, std::max(least_probes, std::size_t(part * double(count))), points);
  }
  // Where most formulas that are 0/0 anywhere are so.
  if (outline.shapes.front().lower < 0 && 0 < outline.shapes.back().upper)
    points.insert(std::ranges::lower_bound(points, 0.0), 0.0);
  points.insert(points.end(), outline.probes.begin(), outline.probes.end());
  if (!std::ranges::is_sorted(points)) std::ranges::sort(points);
  return points;
}

// Whether h is within each piece's error at these points, which ascend. They bypass the store,
// which would take longer to file them than h does to give them.
bool agrees_at(Function& h, const Result& found, std::span<const double> points) {
  const View<const double> truth = h(points).view;
  if (truth.signals != found.batch.count()) return false;
  for (const Piece& piece : found.pieces) {
    const auto first = std::ranges::upper_bound(points, piece.lower);
    std::vector<double> variables(first,
                                  std::max(first, std::ranges::lower_bound(points, piece.upper)));
    if (variables.empty() || piece.is_infinite()) continue;
    for (double& x : variables) x = piece.variable(x);
    std::vector<double> values = values_at(piece, found.batch, variables);
    const View<double> rows = signals_of(values, found.batch);
    for (std::size_t s = 0; s < rows.signals; ++s) {
      const double *own = rows[s], *wanted = &truth(s, std::size_t(first - points.begin()));
      for (std::size_t j = 0; j < rows.length * rows.inner; j += rows.inner) {
        if (std::abs(own[j] - wanted[j]) > piece.error) return false;
      }
    }
  }
  return true;
}

}  // namespace

Result expand_in_pieces(Function h, const Request& request) {
  Outline start;
  const Result scouted =
      with_store(h, [&](Store& scouts) { return start = outline(scouts, request), Result{}; });
  if (scouted.status.cause != Cause::none) return scouted;
  std::size_t unfiled = 0;
  Result result = with_store(h, [&](Store& store) {
    Result found = Splitter(store, request, start).run(first_probes(start, request.min_samples));
    const bool is_constant =
        found.pieces.size() == 1 && found.pieces.front().coefficients.size() == found.batch.count();
    const bool has_breaks = found.pieces.size() > start.shapes.size() + start.constants.size();
    if (request.is_derived || found.status.cause != Cause::none || !(is_constant || has_breaks))
      return found;
    const std::vector<double> probes =
        first_probes(start, std::min(more_probes * request.min_samples, request.max_samples / 4));
    unfiled += probes.size();
    return agrees_at(h, found, probes) ? found : Splitter(store, request, start).run(probes);
  });
  result.evaluations += scouted.evaluations + unfiled;
  return result;
}

}  // namespace trigquad::detail::expansion
