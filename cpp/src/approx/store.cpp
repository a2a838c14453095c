#include "approx/store.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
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

// From the back, so that only what lies beyond the first new point moves. The rows may be the same.
void merge_row(const double* old, const double* fresh, std::span<const Stretch> stretches,
               double* merged_end) {
  for (auto each = stretches.rbegin(); each != stretches.rend(); ++each) {
    const double* source = (each->is_new ? fresh : old) + each->begin;
    merged_end -= each->count;
    if (each->count > 0 && source != merged_end)
      std::memmove(merged_end, source, each->count * sizeof(double));
  }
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
  const double *old = table_.data(), *old_end = old + size_;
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
  const std::vector<Stretch> stretches = interleave(known().x, new_x_);
  const std::size_t count = new_x_.size(), total = size_ + count, signals = components_ * parts_;
  Buffer<double> larger;
  const std::size_t pitch = total <= pitch_ ? pitch_ : total + total / 2;
  if (pitch > pitch_) larger = Buffer<double>(pitch * (1 + signals + components_));
  double* merged = pitch > pitch_ ? larger.data() : table_.data();
  for (std::size_t row = 0; row < 1 + signals + components_; ++row) {
    const double* fresh = row == 0         ? new_x_.data()
                          : row <= signals ? &new_rows_.values[(row - 1) * count]
                                           : &new_rows_.sizes[(row - 1 - signals) * count];
    merge_row(table_.data() + row * pitch_, fresh, stretches, merged + row * pitch + total);
  }
  if (pitch > pitch_) table_ = std::move(larger);
  size_ = total, pitch_ = pitch;
  all_finite_ &= new_rows_.all_finite;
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
  if (size_ > 0 && components != components_) reject("the number of f's components changed");
  components_ = components;
  roundoff_ = std::max(roundoff_, values.roundoff);
  last_call_overflowed_ = values.overflowed;
  ever_overflowed_ |= values.overflowed;
  if (size_ == 0) parts_ = values.view.inner;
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
  new_x_.assign(known().x.begin(), known().x.end());
  new_rows_.assign(view, parts_ = 2);
  size_ = pitch_ = 0;
  merge_new();
  late_x_.clear(), late_imaginary_.clear();
  return true;
}

std::vector<std::size_t> Store::at(std::span<const double> points) {
  add(points);
  std::vector<std::size_t> indices(points.size());
  const double *first = table_.data(), *last = first + size_, *found = first;
  for (std::size_t j = 0; j < points.size();) {
    found = gallop(*found <= points[j] ? found : first, last, points[j]);
    // The next points are usually the next known ones.
    const auto run = std::size_t(
        std::mismatch(&points[j], points.data() + points.size(), found, last).first - &points[j]);
    std::iota(&indices[j], &indices[j] + run, std::size_t(found - first));
    j += run, found += run - 1;
  }
  return indices;
}

std::optional<double> Store::add_and_find_fault(std::span<const double> points) {
  add(points);
  if (all_finite()) return {};
  double least = infinity;
  for (const std::size_t index : at(points)) {
    if (!known().is_finite(index)) least = std::min(least, known().x[index]);
  }
  return least < infinity ? std::optional(least) : std::nullopt;
}

}  // namespace trigquad::detail::approx
