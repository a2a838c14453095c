// The constants are empirical. The functions in tests/chebyshev/piecewise_functions.py set them.

#include "approx/chebyshev/splitter.hpp"

#include <algorithm>
#include <numeric>

#include "approx/chebyshev/cuts.hpp"
#include "approx/chebyshev/settling.hpp"
#include "kernels/chebyshev/piece_values.hpp"

namespace trigquad::detail::series {
namespace {

constexpr std::size_t first_degree = 32;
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

// Without a tolerance, a piece too narrow for a grid may be off by this part of max|h|, as the tip
// of a square root is between two doubles. So may an extrapolation.
constexpr double most_silent_tip = 1e-6;

// No tolerance holds farther out than this, or nearer to a singularity than its inverse.
constexpr double last_doubles = 1e280;
constexpr double roundings_of_x = 64;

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
  Splitter(Store& store, Store& scouts, const Request& request, const Outline& outline,
           std::span<const double> tried)
      : store_(store),
        scouts_(scouts),
        request_(request),
        outline_(outline),
        tried_(tried),
        budget_(request, outline.spread) {
    open_up(outline.shapes);
    for (const Piece& constant : outline.constants) done_.push_back({constant, Cause::slow_tail});
  }

  Split run(std::vector<double> points);

 private:
  void open_up(const std::vector<Piece>& shapes) {
    for (const Piece& shape : shapes) open_.push_back({shape});
  }
  void judge(const Attempt& attempt, bool is_last_round);

  void finish(Piece piece, const Share& share, Cause limit);
  void cut_the_stuck();
  void fail(const Piece& shape, Status status);
  bool has_values_up_to(const SingularEnd& end);
  double required_of(const Piece& piece) const;
  Result result();

  Store &store_, &scouts_;
  const Request& request_;
  const Outline& outline_;
  std::span<const double> tried_;
  Split stopped_;
  ErrorBudget budget_;
  std::vector<Attempt> open_;
  std::vector<Stuck> stuck_;
  std::vector<Site> sites_;
  std::vector<Done> done_;
};

// A formula that breaks down close to an end of a piece does so because of that end.
void Splitter::fail(const Piece& shape, Status status) {
  if (stopped_.result.status.cause == Cause::none) stopped_.result.status = status;
  if (status.cause == Cause::norm_overflows) return;
  double breakpoint = status.place;
  for (const double end : {shape.lower, shape.upper}) {
    if (std::abs(end - status.place) < plainly_smooth * (shape.upper - shape.lower))
      breakpoint = end;
  }
  const bool is_head = shape.is_logarithmic() && std::abs(shape.reach) >= shape.upper - shape.lower;
  stopped_.hard_breakpoints.push_back(is_head ? shape.knot : breakpoint);
}

bool Splitter::has_values_up_to(const SingularEnd& end) {
  const Trouble trouble = trouble_at(scouts_, end, request_.is_derived);
  if (trouble == Trouble::unbounded) {
    fail({end.breakpoint, end.breakpoint}, {Cause::diverges_at_point, end.breakpoint});
  } else if (trouble == Trouble::round_off && request_.may_extrapolate &&
             std::ranges::count(tried_, end.breakpoint) == 0) {
    stopped_.hard_breakpoints.push_back(end.breakpoint);
  } else {
    return true;
  }
  return false;
}

void Splitter::judge(const Attempt& attempt, bool is_last_round) {
  const Piece& shape = attempt.shape;
  // Or a tolerance that is relative to the largest value would let anything pass.
  for (const auto& [end, other] :
       {std::pair(shape.lower, shape.upper), {shape.upper, shape.lower}}) {
    const bool is_suspect =
        attempt.degree == first_degree && !shape.is_logarithmic() &&
        is_steep_at(store_.known(), shape, end, store_.components() - request_.is_derived);
    if (is_suspect && !has_values_up_to({end, other, infinity})) return;
  }
  const Share share = budget_.share(store_.known(), shape);
  const Reading reading{request_.is_derived, true, share.floor, share.units};
  const Trial trial(store_, shape, attempt.degree, reading);
  if (trial.failure().cause != Cause::none) return fail(shape, trial.failure());
  const double roughness = trial.roughness(), trouble = trial.x()[trial.roughest()];
  const bool is_hopeless =
      share.is_steep && least_roundings * store_.roundoff() * trial.scale() > share.budget;
  if (is_hopeless && roughness < plainly_smooth * trial.scale() && !is_last_round)
    return open_up(halves(shape, NAN));

  std::optional<Fit> fit = settled(store_, trial, reading, attempt.earlier_roughness, share.budget);
  if (fit && fit->is_explained) {
    if (is_last_round) return done_.push_back({std::move(fit->piece), Cause::below_rounding});
    return finish(std::move(fit->piece), share, Cause::below_rounding);
  }
  // Far out in a tail, more is wanted than required, but only while the samples are plentiful.
  const bool will_do =
      8 * trial.scale() < share.required && 2 * store_.size() > request_.max_samples;
  if (is_last_round || will_do) {
    const double missed = std::min(cusp_factor * roughness, 2 * trial.scale());
    return done_.push_back({trial.fit(store_, share.budget, missed).piece, Cause::budget_spent});
  }
  if (attempt.degree < last_degree) return open_.push_back({shape, 2 * attempt.degree, roughness});

  const bool may_be_noise = !fit && roughness * least_fall > attempt.earlier_roughness &&
                            roughness < loudest_noise * trial.scale() &&
                            trial.is_rough_widely(last_degree / 16);
  if (may_be_noise && is_noisy(store_, trial)) {
    fit = trial.fit(store_, share.budget, noise_factor * roughness);
    if (fit->is_explained) return finish(std::move(fit->piece), share, Cause::noise);
  }
  Stuck& stuck = stuck_.emplace_back(
      Stuck{shape, fit ? fit->worst_check_point : trouble, {}, {sites_.size(), 0}});
  const double tolerable =
      std::max(share.budget, most_silent_noise * std::max(trial.scale(), share.floor / eps));
  if (fit && fit->piece.error <= (share.budget > 0 ? share.budget : tolerable))
    stuck.fallback = fit->piece;
  if (store_.size() + site_cost * sites_.size() < request_.max_samples) {
    for (const Site& site : sites_of(trial, store_.known(), fit ? fit->worst_check_point : NAN))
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
                                 harmless_noise * budget_.scale() * budget_.width();
  if (piece.error > share.budget && (share.is_steep || spreads_noise)) {
    piece.coefficients.clear();
    return open_up(halves(piece, NAN));
  }
  done_.push_back({std::move(piece), limit});
}

void Splitter::cut_the_stuck() {
  using Type = Break::Type;
  const std::vector<Break> breaks =
      find_breaks(store_, sites_, PerComponent(store_.components() - request_.is_derived, 1));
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
      const double breakpoint = at_lower ? shape.lower : shape.upper;
      // The budget right beside the breakpoint.
      const Known known = store_.known();
      const std::size_t j = known.index(breakpoint) - at_upper;
      const Share share = budget_.share(known, {known.x[j], known.x[j + 1]});
      ends.push_back({breakpoint, at_lower ? shape.upper : shape.lower,
                      std::max(share.floor, share.budget / (4 * cusp_factor))});
    } else {
      open_up(halves(shape, at_lower ? std::midpoint(shape.lower, shape.upper) : stuck.trouble));
    }
  }
  std::erase_if(ends, [&](const SingularEnd& end) { return !has_values_up_to(end); });
  const std::vector<double> reaches = straight_reaches(store_, ends, request_.is_derived);
  for (std::size_t i = 0; i < ends.size(); ++i) open_up(towards(ends[i], reaches[i]));
  stuck_.clear();
  sites_.clear();
}

Split Splitter::run(std::vector<double> points) {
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
    budget_.update(store_);
    const bool is_last_round = store_.size() + 2 * points.size() > request_.max_samples;
    for (const Attempt& attempt : attempts) {
      if (!is_narrow(attempt.shape)) {
        judge(attempt, is_last_round);
        continue;
      }
      const bool is_last = attempt.shape.upper == request_.shapes.back().upper;
      if (std::optional<Piece> line =
              line_on(store_, attempt.shape, is_last, request_.is_derived)) {
        done_.push_back({std::move(*line), Cause::too_narrow});
      } else {
        fail(attempt.shape, {Cause::not_finite, attempt.shape.lower});
      }
    }
    cut_the_stuck();
    if (stopped_.result.status.cause != Cause::none || !stopped_.hard_breakpoints.empty())
      return stopped_;
    std::ranges::sort(open_, {}, [](const Attempt& attempt) { return attempt.shape.lower; });
  }
  return {result()};
}

// What the tolerance asks of a piece's error, or 0.
double Splitter::required_of(const Piece& piece) const {
  const double inner = std::isinf(piece.lower) ? 2 * piece.upper
                       : piece.is_infinite()   ? 2 * piece.lower
                                               : std::midpoint(piece.lower, piece.upper);
  if (piece.exponent == 0 && outline_.spread.counts(inner)) {
    // Beyond the last probes, a pointwise error is absolute.
    return request_.pointwise && piece.is_infinite()
               ? 0
               : budget_.share(store_.known(), piece).required;
  }
  // A logarithm never settles on a power, so its last piece is left with what error it has.
  const double start = std::min(std::abs(piece.lower), std::abs(piece.upper));
  if (piece.is_terminal() &&
      (piece.is_infinite()
           ? start > last_doubles
           : piece.upper - piece.lower <= std::max(ulp(piece.knot), 1 / last_doubles)))
    return infinity;
  const double size = weighted_sum(piece.coefficients, {1, 1}, 0);
  const double asked = std::max(
      request_.tol, request_.rtol * (request_.pointwise ? size : std::max(size, budget_.scale())));
  if (asked == 0 || piece.is_infinite())
    return asked * outline_.spread.growth_at(piece.knot + piece.reach);
  // Beside a singularity that is not at 0, h is no better than the rounding of x leaves it.
  const double nearest =
      std::min(std::abs(piece.lower - piece.knot), std::abs(piece.upper - piece.knot));
  const double of_x = piece.knot == 0 ? 0 : size * roundings_of_x * ulp(piece.knot) / nearest;
  return asked * outline_.spread.growth_at(piece.knot + piece.reach) + of_x;
}

// The status names the piece that misses its tolerance by the most.
Result Splitter::result() {
  budget_.update(store_);
  Result result{{}, {}, {store_.components() - request_.is_derived, store_.parts()}};
  for (const End& end : outline_.expanded) {
    for (Piece& piece : pieces_of(end, scouts_.known(), result.batch, request_.pointwise))
      done_.push_back(
          {std::move(piece), end.cause == Cause::round_off ? end.cause : Cause::singular_end});
  }
  std::ranges::sort(done_, {}, [](const Done& done) { return done.piece.lower; });
  double worst = 1;
  for (auto& [piece, limit] : done_) {
    const double required = required_of(piece);
    // A power that grows takes the tolerance with it, and one that falls takes the error.
    const double error =
        piece.error * std::min(1.0, std::max(piece.factor(piece.lower), piece.factor(piece.upper)));
    const double silent = limit == Cause::below_rounding || limit == Cause::singular_end ? infinity
                          : limit == Cause::too_narrow || limit == Cause::round_off
                              ? most_silent_tip
                              : most_silent_noise;
    const double tolerable =
        required > 0
            ? required
            : silent *
                  (std::max(budget_.scale(), limit == Cause::round_off
                                                 ? weighted_sum(piece.coefficients, result.batch, 0)
                                                 : 0) +
                   tiny);
    if (error > worst * tolerable) {
      worst = error / tolerable;
      const double place = std::isinf(piece.lower)   ? piece.upper
                           : std::isinf(piece.upper) ? piece.lower
                                                     : std::midpoint(piece.lower, piece.upper);
      result.status = {limit, place, required};
    }
    result.pieces.push_back(std::move(piece));
  }
  return result;
}

}  // namespace

Split split(Store& store, Store& scouts, const Request& request, const Outline& outline,
            std::span<const double> tried, std::vector<double> probes) {
  return Splitter(store, scouts, request, outline, tried).run(std::move(probes));
}

}  // namespace trigquad::detail::series
