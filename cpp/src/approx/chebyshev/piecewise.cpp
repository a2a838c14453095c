// One pass lays out the interval, and splits it until h is resolved. An end at which the values of
// h prove not to be enough calls for another pass, in which an expansion stands in for h there.

#include <algorithm>

#include "approx/chebyshev/splitter.hpp"
#include "base/memory.hpp"
#include "kernels/chebyshev/piece_values.hpp"

namespace trigquad::detail::series {
namespace {

constexpr std::size_t least_probes = 7;
constexpr int most_passes = 12;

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
bool agrees_at(Function& h, const Result& found, const Spread& spread,
               std::span<const double> points) {
  const View<const double> truth = h(points).view;
  if (truth.signals != found.batch.count()) return false;
  for (const Piece& piece : found.pieces) {
    const auto first = std::ranges::upper_bound(points, piece.lower);
    std::vector<double> variables(first,
                                  std::max(first, std::ranges::lower_bound(points, piece.upper)));
    if (variables.empty() || piece.is_infinite() || !spread.counts(variables[0])) continue;
    for (double& x : variables) x = piece.variable(x);
    std::vector<double> values = values_at(piece, found.batch, variables);
    const View<double> rows = signals_of(values, found.batch);
    for (std::size_t s = 0; s < rows.signals; ++s) {
      const double *own = rows[s], *truths = &truth(s, std::size_t(first - points.begin()));
      for (std::size_t j = 0; j < rows.length * rows.inner; j += rows.inner) {
        if (std::abs(own[j] - truths[j]) > piece.error) return false;
      }
    }
  }
  return true;
}

// It says whether any was new.
template <class T>
bool add_new(std::vector<T>& all, const std::vector<T>& more) {
  const std::size_t before = all.size();
  all.insert(all.end(), more.begin(), more.end());
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all.size() > before;
}

class Passes {
 public:
  Passes(Function h, const Request& request)
      : h_(std::move(h)), request_(request), store_(h_, SIZE_MAX), scouts_(h_, SIZE_MAX) {}

  Result run() {
    Result result = run_passes(request_.may_extrapolate);
    // An expansion that has failed may have been less use than h as it was typed.
    if (result.status.cause != Cause::none && !std::exchange(expanded_, {}).empty()) {
      Result as_typed = run_passes(false);
      if (as_typed.status.cause == Cause::none) result = std::move(as_typed);
    }
    result.evaluations = store_.size() + scouts_.size() + unfiled_;
    return result;
  }

 private:
  Result run_passes(bool may_extrapolate) {
    for (int pass = 1;; ++pass) {
      std::optional<Result> result = run_pass(may_extrapolate && pass < most_passes);
      const bool has_turned_complex =
          store_.take_up_imaginary_parts() + scouts_.take_up_imaginary_parts() > 0;
      if (result && !has_turned_complex) return std::move(*result);
    }
  }

  // Nothing, if there is to be another.
  std::optional<Result> run_pass(bool may_extrapolate) {
    request_.may_extrapolate = may_extrapolate;
    const Outline start = outline(scouts_, request_, hard_.breakpoints, expanded_);
    if (may_extrapolate && add_new(hard_.tails, start.hard_tails) && expand()) return {};
    if (start.failure.cause != Cause::none) return Result{start.failure};
    Split found = checked_split(start);
    if (may_extrapolate && add_new(hard_.breakpoints, found.hard_breakpoints) &&
        (expand() || found.result.status.cause == Cause::none))
      return {};
    return std::move(found.result);
  }

  bool expand() {
    std::optional<std::vector<End>> ends = expand_ends(scouts_, request_, hard_);
    if (ends) expanded_ = std::move(*ends);
    return ends.has_value();
  }

  Split checked_split(const Outline& start) {
    Split found = split(store_, scouts_, request_, start, hard_.breakpoints,
                        first_probes(start, request_.min_samples));
    const Result& result = found.result;
    const bool is_constant = result.pieces.size() == 1 &&
                             result.pieces.front().coefficients.size() == result.batch.count();
    const bool has_breaks = result.pieces.size() > start.shapes.size() + start.constants.size();
    if (request_.is_derived || result.status.cause != Cause::none || !(is_constant || has_breaks))
      return found;
    std::vector<double> probes = first_probes(start, dense_probe_count(request_));
    unfiled_ += probes.size();
    if (agrees_at(h_, result, start.spread, probes)) return found;
    return split(store_, scouts_, request_, start, hard_.breakpoints, std::move(probes));
  }

  Function h_;
  Request request_;
  Store store_, scouts_;
  HardEnds hard_;
  std::vector<End> expanded_;
  std::size_t unfiled_ = 0;  // values of h that are in neither store
};

}  // namespace

Result expand_in_pieces(Function h, const Request& request) {
  return Passes(std::move(h), request).run();
}

}  // namespace trigquad::detail::series
