#include "approx/store.hpp"

#include <algorithm>
#include <stdexcept>

#include "approx/loops.hpp"
#include "base/checks.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

// The first of the ascending values from `first` on that is not below x. The answer is usually
// near, so the search begins there.
const double* gallop(const double* first, const double* last, double x) {
  // Counting takes no branch, where a search would guess wrong at every other step.
  constexpr std::ptrdiff_t near = 8;
  if (last - first > near && first[near] >= x) {
    return first + std::count_if(first, first + near, [x](double each) { return each < x; });
  }
  std::ptrdiff_t step = near;
  for (; step < last - first && first[step - 1] < x; step *= 2) first += step;
  return std::lower_bound(first, first + std::min(step, last - first), x);
}

// A stretch of the merged points that all come from one side.
struct Stretch {
  bool is_new;
  std::size_t begin, count;
};

std::vector<Stretch> interleave(std::span<const double> old, std::span<const double> fresh) {
  std::vector<Stretch> stretches;
  const std::span<const double> sides[] = {old, fresh};
  std::size_t done[] = {0, 0};
  for (bool is_new = false; done[0] < old.size() || done[1] < fresh.size(); is_new = !is_new) {
    const auto own = sides[is_new].subspan(done[is_new]);
    const auto other = sides[!is_new].subspan(done[!is_new]);
    const double* end = own.data() + own.size();
    if (!other.empty()) end = gallop(own.data(), end, other.front());
    stretches.push_back({is_new, done[is_new], std::size_t(end - own.data())});
    done[is_new] += stretches.back().count;
  }
  return stretches;
}

// It frees `fresh` for the next merge to reuse: a heap that grows and shrinks costs page faults.
void merge_rows(std::vector<double>& old, std::vector<double> fresh, std::size_t rows,
                const std::vector<Stretch>& stretches) {
  std::vector<double> merged;
  merged.reserve(old.size() + fresh.size());
  for (std::size_t row = 0; row < rows; ++row) {
    const double* sides[] = {old.data() + row * (old.size() / rows),
                             fresh.data() + row * (fresh.size() / rows)};
    for (const auto [is_new, begin, count] : stretches) {
      merged.insert(merged.end(), sides[is_new] + begin, sides[is_new] + begin + count);
    }
  }
  old = std::move(merged);
}

}  // namespace

double Known::fault_at(std::size_t point) const {
  for (std::size_t s = 0; s < signals(); ++s) {
    if (!std::isfinite(signal(s)[point])) return signal(s)[point];
  }
  return 0;
}

std::size_t Known::index(double place) const {
  return std::size_t(std::ranges::lower_bound(x, place) - x.begin());
}

Indices Known::between(double a, double b) const {
  const auto begin = std::size_t(std::ranges::upper_bound(x, std::min(a, b)) - x.begin());
  return {begin, std::max(begin, index(std::max(a, b)))};
}

void Rows::assign(View<const double> view, std::size_t parts) {
  const std::size_t components = view.signals / view.inner, count = view.length;
  values.resize(components * parts * count);
  sizes.resize(components * count);
  all_finite = true;
  for (std::size_t c = 0; c < components; ++c) {
    double* real = values.data() + c * parts * count;
    if (view.inner < parts) std::fill_n(real + count, count, 0.0);
    all_finite &= simd::loops<ApproxLoops>().split(view[c * view.inner], view.inner, count, real,
                                                   real + count, sizes.data() + c * count);
  }
}

void Store::select_new(std::span<const double> points) {
  new_x_.assign(points.begin(), points.end());
  // One count, with no branch in it, shows that the points are in order, distinct and no NaN.
  std::size_t rises = 0;
  for (std::size_t j = 1; j < points.size(); ++j) rises += points[j - 1] < points[j];
  if (rises == 0 || rises + 1 < points.size()) {
    // A NaN has no place in the order, and would make the merge run for ever.
    if (std::ranges::any_of(points, [](double x) { return std::isnan(x); }))
      throw std::logic_error("internal error: f was to be called at NaN");
    if (!std::ranges::is_sorted(new_x_)) std::ranges::sort(new_x_);
    new_x_.erase(std::unique(new_x_.begin(), new_x_.end()), new_x_.end());
  }
  // The points up to each old one are kept in one move.
  const double *old = x_.data(), *old_end = old + x_.size();
  const double *next = new_x_.data(), *end = next + new_x_.size();
  double* kept = new_x_.data();
  while (next != end) {
    old = gallop(old, old_end, *next);
    const double* stop = old == old_end ? end : gallop(next, end, *old);
    kept = kept == next ? kept + (stop - next) : std::copy(next, stop, kept);
    next = stop + (stop != end && *stop == *old);
  }
  new_x_.resize(std::size_t(kept - new_x_.data()));
}

void Store::merge_new() {
  const std::vector<Stretch> stretches = interleave(x_, new_x_);
  merge_rows(x_, std::move(new_x_), 1, stretches);
  merge_rows(rows_.values, std::move(new_rows_.values), components_ * parts_, stretches);
  merge_rows(rows_.sizes, std::move(new_rows_.sizes), components_, stretches);
  rows_.all_finite &= new_rows_.all_finite;
}

void Store::add(std::span<const double> points) {
  poll_interrupt();
  select_new(points);
  if (new_x_.empty()) return;
  if (new_x_.size() > remaining()) throw BudgetSpent{new_x_.front()};
  require_memory(48.0 * double(size() + new_x_.size()) * double(components_ + 1),
                 "the values of f");
  const Values values = function_(new_x_);
  const std::size_t components = values.view.signals / values.view.inner;
  if (!x_.empty() && components != components_) reject("the number of f's components changed");
  components_ = components;
  roundoff_ = std::max(roundoff_, values.roundoff);
  last_call_overflowed_ = values.overflowed;
  ever_overflowed_ |= values.overflowed;
  if (x_.empty()) parts_ = values.view.inner;
  if (values.view.inner > parts_) {
    set_imaginary_parts_aside(values.view);
  } else {
    new_rows_.assign(values.view, parts_);
  }
  merge_new();
}

void Store::set_imaginary_parts_aside(View<const double> view) {
  const std::size_t count = new_x_.size();
  std::vector<double> real(components_ * count);
  for (std::size_t j = 0; j < count; ++j) {
    late_x_.push_back(new_x_[j]);
    for (std::size_t c = 0; c < components_; ++c) {
      real[c * count + j] = view(2 * c, j);
      late_imaginary_.push_back(view(2 * c + 1, j));
    }
  }
  new_rows_.assign(View<const double>::of(real.data(), count, {components_, 1}), 1);
}

bool Store::take_up_imaginary_parts() {
  if (late_x_.empty()) return false;
  std::vector<double> numbers(2 * components_ * size());
  const auto view = View<double>::of(numbers.data(), size(), {components_, 2});
  for (std::size_t c = 0; c < components_; ++c) {
    for (std::size_t j = 0; j < size(); ++j) view(2 * c, j) = known().signal(c)[j];
    for (std::size_t j = 0; j < late_x_.size(); ++j)
      view(2 * c + 1, known().index(late_x_[j])) = late_imaginary_[j * components_ + c];
  }
  rows_.assign(view, parts_ = 2);
  late_x_.clear(), late_imaginary_.clear();
  return true;
}

std::vector<std::size_t> Store::at(std::span<const double> points) {
  add(points);
  std::vector<std::size_t> indices(points.size());
  const double *first = x_.data(), *last = first + x_.size(), *found = first;
  for (std::size_t j = 0; j < points.size(); ++j) {
    if (found + 1 < last && found[1] == points[j]) {
      ++found;
    } else {
      found = gallop(*found <= points[j] ? found : first, last, points[j]);
    }
    indices[j] = std::size_t(found - first);
  }
  return indices;
}

std::optional<double> Store::add_and_find_fault(std::span<const double> points) {
  add(points);
  if (all_finite()) return {};
  double least = infinity;
  for (const std::size_t index : at(points)) {
    if (!known().is_finite(index)) least = std::min(least, x_[index]);
  }
  return least < infinity ? std::optional(least) : std::nullopt;
}

}  // namespace trigquad::detail::approx
