// Every value of f that has been computed. Old values are never wasted: each is a check point for
// any later approximation.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "approx/problem.hpp"
#include "base/memory.hpp"
#include "base/view.hpp"

namespace trigquad::detail::approx {

// What one call of f gave. It stays valid until the next.
struct Values {
  View<const double> view;    // `inner` is 2 if the values are complex
  double roundoff = eps / 2;  // of the type that f computed in
  bool overflowed = false;    // somewhere within f
};

using Function = std::function<Values(std::span<const double> x)>;

// More values of f were asked for than `max_evaluations` leaves, first at x. It ends the work.
struct BudgetSpent {
  double x;
};

// The indices from `begin` up to `end`.
struct Indices {
  std::size_t begin, end;

  std::size_t size() const { return end - begin; }
};

// Values at ascending points, with a row for each signal.
struct Known {
  std::span<const double> x;
  const double* values;
  const double* sizes;  // a row for each component: |f|, or 0 where it is not finite
  std::size_t pitch;    // from one row to the next
  std::size_t components, parts;
  double roundoff = eps / 2;  // of the type that f computed in

  std::size_t signals() const { return components * parts; }
  const double* signal(std::size_t index) const { return values + index * pitch; }
  const double* sizes_of(std::size_t component) const { return sizes + component * pitch; }
  Complex value(std::size_t component, std::size_t point) const {
    return {signal(component * parts)[point], parts == 2 ? signal(2 * component + 1)[point] : 0};
  }
  // The first number at a point that is not finite, or else 0.
  double fault_at(std::size_t point) const;
  bool is_finite(std::size_t point) const { return fault_at(point) == 0; }

  // Of the first point that is not below `place`.
  std::size_t index(double place) const;
  // The points strictly between a and b, which may come in either order.
  Indices between(double a, double b) const;
};

// Rows of values and of sizes for a Known, from the layout in which f gives them.
struct Rows {
  std::vector<double> values, sizes;
  bool all_finite = true;

  void assign(View<const double> view, std::size_t parts);
  Known at(std::span<const double> x) const {
    return {x,        values.data(),           sizes.data(),
            x.size(), sizes.size() / x.size(), values.size() / sizes.size()};
  }
};

class Store {
 public:
  Store(Function function, std::size_t limit) : function_(std::move(function)), limit_(limit) {}

  // Valid until the next `add`.
  Known known() const {
    const double *x = table_.data(), *values = x + pitch_;
    return {{x, size_}, values,   values + components_ * parts_ * pitch_, pitch_, components_,
            parts_,     roundoff_};
  }

  std::size_t size() const { return size_; }
  std::size_t remaining() const { return limit_ - size_; }
  std::size_t components() const { return components_; }
  std::size_t parts() const { return parts_; }
  bool all_finite() const { return all_finite_; }
  double roundoff() const { return roundoff_; }
  // Below this, a value is about to lose its digits.
  double underflow() const { return roundoff_ > eps ? 0x1p-110 : 0x1p-990; }
  bool ever_overflowed() const { return ever_overflowed_; }
  bool last_call_overflowed() const { return last_call_overflowed_; }

  // Calls f once, at those of the points that are new. Past the limit it throws BudgetSpent.
  void add(std::span<const double> points);

  // Adds the points, and gives the index of each in known().
  std::vector<std::size_t> at(std::span<const double> points);

  // Adds the points, and gives the least of them at which f is not finite.
  std::optional<double> add_and_find_fault(std::span<const double> points);

  // If a real f turns complex, only its real parts are known until this is called. It says whether
  // f has, so that what was built on its values must be built again.
  bool take_up_imaginary_parts();

 private:
  void select_new(std::span<const double> points);
  void merge_new();
  void set_imaginary_parts_aside(View<const double> view);

  Function function_;
  std::size_t limit_, components_ = 0, parts_ = 1;
  double roundoff_ = eps / 2;
  bool ever_overflowed_ = false, last_call_overflowed_ = false;
  bool all_finite_ = true;
  Buffer<double> table_;  // a row of x, and then those of a Known, with room to grow
  std::size_t size_ = 0, pitch_ = 0;
  std::vector<double> new_x_;
  Rows new_rows_;
  std::vector<double> late_x_, late_imaginary_;  // the second has the shape (points, components)
};

}  // namespace trigquad::detail::approx
