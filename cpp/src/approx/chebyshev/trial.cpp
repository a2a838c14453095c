#include "approx/chebyshev/trial.hpp"

#include <algorithm>

#include "approx/chebyshev/mending.hpp"
#include "base/memory.hpp"
#include "kernels/chebyshev/piece_table.hpp"
#include "kernels/chebyshev/piece_values.hpp"

namespace trigquad::detail::series {
namespace {

// The points, the store's rows, the values, the coefficients and the DCT's space.
constexpr double bytes_per_sample = 96;
// Rounding within h can make a jump flicker over this many doubles. Where they are dense, as at 0,
// a double counts as this part of the width.
constexpr double blurred_doubles = 16, least_step = 0x1p-64, far_from_breakpoint = 0x1p40;
// A value at an end belongs to the piece if it is within this many roundings of those inside.
constexpr double end_agreement = 64;
// Within this part of the width from a hole, h may cancel too badly to be a check point.
constexpr double noisy_near_hole = 1.0 / 64;
// Noise beside a hole is accepted up to this part of max|h|.
constexpr double most_round_off = 1e-9;
// The noisy values around a hole make a smooth bump, which shows this little in the roughness.
constexpr double hidden_round_off = 256;
// The third quarter of a series is on the plateau if it is within this factor of the last.
constexpr double flat_plateau = 8;
// A miss within the blur of an end is the jump itself, if it is this many times the noise.
constexpr double jump_contrast = 1e4;

double step_at(const Piece& shape, double end) {
  return std::max(ulp(end), shape.is_logarithmic() ? 0 : least_step * (shape.upper - shape.lower));
}

// Beside the breakpoint of a logarithmic piece, every double differs from the next.
bool may_jump(const Piece& shape, double end) {
  return !shape.is_logarithmic() || std::abs(end - shape.knot) > far_from_breakpoint * ulp(end);
}

// The index of the value that stands for an end: its own, or one from just inside.
std::size_t value_for_end(const Known& known, const Piece& shape, double end, std::size_t neighbour,
                          std::size_t components) {
  const double step = std::copysign(step_at(shape, end), known.x[neighbour] - end);
  const std::size_t own = known.index(end), inner = known.index(end + blurred_doubles * step);
  if (!may_jump(shape, end) || std::isnan(known.fault_at(own)) || !known.is_finite(inner))
    return own;
  const auto agrees = [&](std::size_t index) {
    for (std::size_t s = 0; s < components * known.parts; ++s) {
      const double* y = known.signal(s);
      const double slope = std::abs((y[neighbour] - y[inner]) / (known.x[neighbour] - end));
      const double noise = known.roundoff * std::abs(y[inner]) + std::abs(step) * slope;
      if (!(std::abs(y[index] - y[inner]) <= end_agreement * noise)) return false;
    }
    return true;
  };
  const std::size_t next = known.index(end + step);
  // An infinite value belongs to the next piece only if h is flat beside it.
  return agrees(own) ? own : agrees(next) ? next : known.is_finite(own) ? inner : own;
}

// A DCT leaves its rounding in them.
void keep_constants_exact(const std::vector<double>& values, Batch batch,
                          std::vector<double>& coefficients) {
  const View<const double> y = signals_of(values, batch);
  const View<double> c = signals_of(coefficients, batch);
  for (std::size_t s = 0; s < y.signals; ++s) {
    std::size_t equal = 1;
    while (equal < y.length && y(s, equal) == y(s, 0)) ++equal;
    for (std::size_t k = 0; k < c.length && equal == y.length; ++k) c(s, k) = k == 0 ? y(s, 0) : 0;
  }
}

}  // namespace

void append_grid(const Piece& shape, std::size_t P, bool ends_may_jump,
                 std::vector<double>& points) {
  const std::vector<double> nodes = nodes_of(shape, P);
  const bool jumps = ends_may_jump;
  const double up = step_at(shape, shape.lower), down = step_at(shape, shape.upper);
  points.push_back(shape.lower);
  if (jumps) points.insert(points.end(), {shape.lower + up, shape.lower + blurred_doubles * up});
  for (std::size_t j = P - 1; j > 0; --j) points.push_back(shape.place(nodes[j]));
  if (jumps)
    points.insert(points.end(), {shape.upper - blurred_doubles * down, shape.upper - down});
  points.push_back(shape.upper);
}

bool is_steep_at(const Known& known, const Piece& shape, double end, std::size_t components) {
  constexpr double least_change = 1e-3;
  const double step = end == shape.lower ? step_at(shape, end) : -step_at(shape, end);
  const std::size_t near = known.index(end + step), far = known.index(end + blurred_doubles * step);
  const auto [first, last] =
      known.between(end + step, end == shape.lower ? shape.upper : shape.lower);
  for (std::size_t c = 0; c < components; ++c) {
    const double change = std::abs(known.value(c, near) - known.value(c, far));
    const auto dwarfs = [&](double size) { return least_change * size >= change; };
    if (std::none_of(known.sizes_of(c) + first, known.sizes_of(c) + last, dwarfs)) return true;
  }
  return false;
}

Trial::Trial(Store& store, const Piece& shape, std::size_t P, Reading reading)
    : shape_(shape), reading_(std::move(reading)) {
  const double signals = double(std::max<std::size_t>(store.components() * store.parts(), 1));
  require_memory(bytes_per_sample * double(P) * signals, "a grid this fine");
  x_ = nodes_ = nodes_of(shape, P);
  for (double& x : x_) x = shape.place(x);
  const std::vector<double> values = read(store);
  if (failure_.cause != Cause::none) return;
  coefficients_.resize(values.size());
  profile_.resize(P + 1);
  measures_ = survey(nodes_, values, batch_, coefficients_, profile_, reading_.workers);
  if (!std::isfinite(measures_.sensitivity + measures_.steepness + roughness() +
                     4 * double(P) * scale())) {
    failure_ = {Cause::norm_overflows};
    return;
  }
  keep_constants_exact(values, batch_, coefficients_);
  if (shape.is_logarithmic()) {
    const View<const double> y = signals_of(values, batch_);
    const std::size_t top = roughest(), reach = P / 32;
    double slope = 0;
    for (std::size_t j = 0; j < P; ++j) {
      const bool is_near = j + reach >= top && j <= top + reach;
      for (std::size_t s = 0; s < y.signals; ++s) {
        const double own = std::abs(y(s, j + 1) - y(s, j)) / (nodes_[j] - nodes_[j + 1]);
        slope = std::max(slope, own);
        if (is_near)
          noise_of_x_ =
              std::max(noise_of_x_, roundoff_ * own * std::abs(x_[j] / (x_[j] - shape.knot)));
      }
    }
    measures_.sensitivity += slope;  // the distance is rounded before its logarithm is
  }
  reading_.floor = std::max(reading_.floor, resolved_inherited * inherited_);
  noise_ = roundoff_ * scale() + roundoff_ * measures_.sensitivity + (scale() > 0 ? 0x1p-1074 : 0);
  noise_ = std::max(noise_, reading_.floor);
}

// Ascending, the indices of the values that stand for the nodes.
std::vector<std::size_t> Trial::locate(Store& store) const {
  std::vector<std::size_t> indices = store.at(std::vector(x_.rbegin(), x_.rend()));
  if (!reading_.ends_may_jump) return indices;
  const std::size_t components = store.components() - reading_.is_derived;
  indices.front() = value_for_end(store.known(), shape_, shape_.lower, indices[1], components);
  indices.back() =
      value_for_end(store.known(), shape_, shape_.upper, indices.end()[-2], components);
  return indices;
}

std::vector<double> Trial::read(Store& store) {
  const std::size_t P = degree();
  std::vector<std::size_t> indices = locate(store), holes;
  batch_ = {store.components() - reading_.is_derived, store.parts()};
  roundoff_ = store.roundoff();
  std::vector<double> places;
  for (std::size_t j = 0; j <= P && !store.all_finite(); ++j) {
    if (!store.known().is_finite(indices[P - j])) holes.push_back(j), places.push_back(x_[j]);
  }
  if (!holes.empty()) {
    hole_ = places.back();
    if (const std::optional<double> fault = fault_among_holes(store, shape_, places))
      return failure_ = {Cause::not_finite, *fault}, std::vector<double>{};
    indices = locate(store);
  }
  const Known known = store.known();
  for (std::size_t j = indices[0]; j <= indices[P] && !store.all_finite(); ++j) {
    if (!known.is_finite(j)) nans_.push_back(known.x[j]);
  }
  std::vector<double> values((P + 1) * batch_.count());
  const View<double> rows = signals_of(values, batch_);
  for (std::size_t s = 0; s < rows.signals; ++s) {
    const double factor = 1 / unit(s / batch_.inner), *y = known.signal(s);
    double* row = rows[s];
    for (std::size_t j = 0; j <= P; ++j) row[j * rows.inner] = factor * y[indices[P - j]];
  }
  if (reading_.is_derived) {
    const bool open = reading_.ends_may_jump;
    const std::size_t first = known.index(shape_.lower), last = known.index(shape_.upper);
    for (std::size_t j = first + (open && may_jump(shape_, shape_.lower)); j + open <= last; ++j) {
      inherited_ = std::max(inherited_, known.sizes_of(batch_.outer)[j]);
    }
  }
  if (!holes.empty()) fill_holes(values, batch_, holes);
  if (shape_.is_logarithmic()) {
    std::vector<double> sampled = x_;
    for (double& x : sampled) x = shape_.variable(x);
    move_to_nodes(values, batch_, sampled, nodes_);
  }
  return values;
}

std::size_t Trial::roughest() const {
  return std::size_t(std::ranges::max_element(profile_) - profile_.begin());
}

bool Trial::is_rough_widely(std::size_t samples) const {
  const auto is_rough = [&](double size) { return size > roughness() / 4; };
  return std::size_t(std::ranges::count_if(profile_, is_rough)) >= samples;
}

bool Trial::is_at_floor() const {
  if (roughness() <= noise_factor * noise_) return true;
  if (nans_.empty() || roughness() > most_round_off * scale()) return false;
  // Beside a hole, a finer grid is noisier. So a series that has stopped falling is done.
  const View<const double> c = signals_of(coefficients_, batch_);
  double earlier = 0;
  for (std::size_t s = 0; s < c.signals; ++s) {
    for (std::size_t k = c.length / 2; k < c.length; ++k)
      earlier = std::max(earlier, std::abs(c(s, k)));
  }
  return earlier <= flat_plateau * measures_.plateau;
}

bool Trial::is_noisier_than(double earlier) const {
  return !nans_.empty() && roughness() > earlier && earlier <= most_round_off * scale();
}

// Over the check points: the known points in the piece that are not nodes.
double Trial::largest_miss(const Known& known, const Piece& piece, double& where,
                           double& beside_holes) const {
  const Indices inside = known.between(piece.lower, piece.upper);
  std::vector<double> variables;
  const double noisy = piece.is_logarithmic() ? 0 : noisy_near_hole * (piece.upper - piece.lower);
  std::vector<std::size_t> check_points;
  auto node = x_.rbegin();
  for (std::size_t j = inside.begin; j < inside.end; ++j) {
    const double x = known.x[j];
    while (*node < x) ++node;
    if (*node == x && !piece.is_logarithmic()) continue;
    check_points.push_back(j);
    variables.push_back(piece.variable(x));
  }
  const std::vector<double> values = values_at(piece, batch_, variables, reading_.workers);
  const bool jumps = reading_.ends_may_jump && !piece.is_logarithmic();
  const double sharp_from = piece.lower + blurred_doubles * step_at(piece, piece.lower);
  const double sharp_to = piece.upper - blurred_doubles * step_at(piece, piece.upper);
  double most = 0;
  for (std::size_t c = 0; c < batch_.outer; ++c) {
    const double factor = 1 / unit(c), *real = known.signal(c * batch_.inner);
    const double* value = values.data() + c * check_points.size() * batch_.inner;
    for (const std::size_t j : check_points) {
      double miss = std::abs(*value++ - factor * real[j]);
      if (batch_.inner == 2) miss = std::hypot(miss, *value++ - factor * real[j + known.pitch]);
      if (!(miss > most)) continue;
      const auto hole = std::ranges::lower_bound(nans_, known.x[j] - noisy);
      if (hole != nans_.end() && *hole <= known.x[j] + noisy) {
        beside_holes = std::max(beside_holes, miss);
        continue;
      }
      const bool is_blurred = jumps && (known.x[j] < sharp_from || known.x[j] > sharp_to);
      if (!is_blurred || miss < jump_contrast * noise_) most = miss, where = known.x[j];
    }
  }
  return most;
}

Fit Trial::fit(const Store& store, double budget, double missed) const {
  // The measures from the grid take real and imaginary parts one at a time.
  const double modulus = std::sqrt(double(batch_.inner));
  missed /= modulus;
  const double unseen = roughness_safety * roughness() + 2 * noise_;
  const double least = 4 * measures_.plateau + std::max(roundoff_ * scale(), reading_.floor) / 2;
  const double left_over =
      budget / modulus - unseen - evaluation_estimate(scale(), measures_.steepness);
  const double spare = 0.9 * (left_over / safety - missed);
  Fit result{shape_, false, NAN};
  for (const double droppable : {spare, spare / 4, least}) {
    if (spare <= least && droppable != least) continue;
    const Chop cut = chop(coefficients_, batch_, measures_.plateau, droppable, reading_.workers);
    result.piece.coefficients = truncated(coefficients_, batch_, cut.terms);
    const double rounding = evaluation_estimate(cut.kept, measures_.steepness);
    double beside_holes = 0;
    const double probed =
        largest_miss(store.known(), result.piece, result.worst_check_point, beside_holes) / modulus;
    result.piece.error =
        modulus * (safety * std::max(cut.dropped + missed, probed) + unseen + rounding);
    result.is_explained = std::max(probed, missed) <= 2 * (cut.dropped + 2 * unseen + rounding);
    if (beside_holes > probed)
      result.piece.error += std::min(2 * beside_holes, hidden_round_off * roughness());
    result.is_explained |= !nans_.empty() && std::max(probed, missed) <= most_round_off * scale();
    if (result.piece.error <= budget) break;
  }
  result.piece.error += inherited_safety * inherited_;
  const View<double> c = signals_of(result.piece.coefficients, batch_);
  for (std::size_t s = 0; s < c.signals && !reading_.units.empty(); ++s) {
    for (std::size_t k = 0; k < c.length; ++k) c(s, k) *= unit(s / batch_.inner);
  }
  return result;
}

}  // namespace trigquad::detail::series
