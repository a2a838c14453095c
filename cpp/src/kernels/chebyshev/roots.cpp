// Real roots in O(n log n). A colleague matrix costs O(n³), and its recursive splitting O(n²).
//
// In θ = arccos t the series is band-limited, so a few DCTs give its Taylor polynomial in each of
// about n cells. Their critical points split [0, π] into monotone pieces, each with at most one
// root. No pair of close roots can slip between samples, and a double root is a critical point.

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/checks.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "kernels/chebyshev/interval.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/dct/sizes.hpp"

namespace trigquad::chebyshev {

using namespace detail;

namespace {

constexpr double unit_roundoff = 0x1p-53;
constexpr int taylor_terms = 23;  // (π/2)^23/23! is below the roundoff
// Cells overlap a little, so that rounding cannot hide a critical point on their border.
constexpr double cell_reach = 1.001;
constexpr std::size_t cells_per_task = 1024;

struct Sample {
  double value, slope;
};

struct Polynomial {
  std::array<double, taylor_terms> c;
  int terms = taylor_terms;

  Sample operator()(double s) const {
    Sample sum{0, 0};
    for (int p = terms; p-- > 0;) sum = {sum.value * s + c[p], sum.slope * s + sum.value};
    return sum;
  }

  Polynomial derivative() const {
    Polynomial result{{}, terms - 1};
    for (int p = 1; p < terms; ++p) result.c[p - 1] = p * c[p];
    return result;
  }

  bool keeps_its_sign() const {
    double variation = 0;
    for (int p = terms; p-- > 1;) variation = (variation + std::abs(c[p])) * cell_reach;
    return std::abs(c[0]) >= variation;
  }
};

// The root of f between two points where its signs differ: Newton's method, kept in the bracket.
template <class Function>
double solve(const Function& f, double low, double high, bool rising) {
  constexpr int max_steps = 100;
  double s = (low + high) / 2;
  for (int step = 0; step < max_steps; ++step) {
    const auto [value, slope] = f(s);
    if (value == 0) break;
    ((value > 0) == rising ? high : low) = s;
    const double next = s - value / slope, precision = 2 * unit_roundoff * (1 + std::abs(s));
    if (std::abs(next - s) <= precision) return std::clamp(next, low, high);
    if (high - low <= precision) break;
    s = next > low && next < high && step % 8 != 7 ? next : (low + high) / 2;
  }
  return s;
}

// Writes out where q changes sign within a cell, ascending, and returns how often. By Rolle's
// theorem, it does so at most once between two sign changes of q′.
int sign_changes(const Polynomial& q, double* found) {
  if (q.keeps_its_sign()) return 0;
  double ends[taylor_terms + 1] = {-cell_reach};
  const int pieces = sign_changes(q.derivative(), ends + 1) + 1;
  ends[pieces] = cell_reach;
  int count = 0;
  bool positive = q(ends[0]).value > 0;
  for (int i = 0; i < pieces; ++i) {
    if ((q(ends[i + 1]).value > 0) == positive) continue;
    positive = !positive;
    found[count++] = solve(q, ends[i], ends[i + 1], positive);
  }
  return count;
}

// The series as a function of the position θ·N/π ∈ [0, N]. Cell j is within ½ of position j.
class Cells {
 public:
  Cells(std::span<const double> coefficients, int exponent, int workers)
      : N_(next_smooth(std::max<std::size_t>(coefficients.size(), 16))) {
    require_memory(8.0 * (taylor_terms + 8) * double(N_), "the roots of a series this long");
    table_ = Buffer<double>(taylor_terms * (N_ + 1));
    const std::size_t terms = coefficients.size();
    const double radius = std::numbers::pi / 2 / double(N_);
    Buffer<double> scaled(terms);
    for (std::size_t k = 0; k < terms; ++k) scaled[k] = std::ldexp(coefficients[k], -exponent);
    for (int p = 0; p < taylor_terms; ++p) {
      fill_row(p, scaled.span(), workers);
      const double factor = radius / (p + 1);
      for (std::size_t k = 0; k < terms; ++k) scaled[k] *= double(k) * factor;
      poll_interrupt();
    }
  }

  std::size_t last() const { return N_; }

  // In s = 2·(position − j).
  Polynomial polynomial(std::size_t j) const {
    Polynomial q;
    for (int p = 0; p < taylor_terms; ++p) q.c[p] = table_[p * (N_ + 1) + j];
    return q;
  }

  Sample operator()(double position) const {
    const auto j = std::size_t(position + 0.5);
    const auto [value, slope] = polynomial(j)(2 * (position - double(j)));
    return {value, 2 * slope};
  }

 private:
  // The p-th derivative of cos is cos, −sin, −cos, sin, and so on.
  void fill_row(int p, std::span<const double> scaled, int workers) {
    double* row = &table_[p * (N_ + 1)];
    const double scale = (p + 1) & 2 ? -0.5 : 0.5;
    if (p % 2 == 0) {
      const Signal<double> terms{scaled.data(), scaled.size(), 2};
      return find_algorithm<double>(Parity::cosine, N_)->run(terms, row, scale, workers);
    }
    const Signal<double> terms{scaled.data() + 1, scaled.size() - 1};
    find_algorithm<double>(Parity::sine, N_)->run(terms, row + 1, scale, workers);
    row[0] = row[N_] = 0;
  }

  std::size_t N_;
  Buffer<double> table_;
};

struct Extremum {
  double position, value;
};

// Ascending, with both ends.
std::vector<Extremum> extrema(const Cells& cells, int workers) {
  const auto end = double(cells.last());
  std::vector<std::vector<Extremum>> parts(cells.last() / cells_per_task + 1);
  parallel_for(workers, parts.size(), 1, [&](std::size_t part, std::size_t) {
    const std::size_t first = part * cells_per_task;
    for (std::size_t j = first; j < std::min(first + cells_per_task, cells.last() + 1); ++j) {
      const Polynomial q = cells.polynomial(j);
      double critical[taylor_terms];
      const int count = sign_changes(q.derivative(), critical);
      for (const double s : std::span(critical, std::size_t(count))) {
        const double position = double(j) + s / 2;
        // Each end is critical in θ. What lies this close to it has the same x.
        if (position > 1e-9 && position < end - 1e-9) parts[part].push_back({position, q(s).value});
      }
    }
  });
  std::vector<Extremum> all{{0, cells(0).value}};
  for (const auto& part : parts) all.insert(all.end(), part.begin(), part.end());
  all.push_back({end, cells(end).value});
  std::ranges::stable_sort(all, {}, &Extremum::position);
  return all;
}

// A root within rounding of an end is at that end, though it may have fallen just outside.
void snap_ends(const Cells& cells, const IntervalMap& map, std::vector<Extremum>& turns) {
  const double per_angle = 2 * double(cells.last()) / std::numbers::pi;
  const double spacing = 2 * unit_roundoff * std::max(-map.lower, map.upper) * map.scale;
  for (Extremum* end : {&turns.front(), &turns.back()}) {
    // dp/dt = ∓d²p/dθ² at the ends.
    const double slope = 2 * cells.polynomial(std::size_t(end->position)).c[2];
    if (std::abs(end->value) <= std::abs(slope) * per_angle * per_angle * spacing) end->value = 0;
  }
}

std::vector<double> root_positions(const Cells& cells, const std::vector<Extremum>& turns,
                                   double noise, int workers) {
  const auto is_zero = [&](std::size_t i) { return std::abs(turns[i].value) <= noise; };
  std::vector<double> positions(turns.size(), NAN);
  parallel_for(workers, turns.size(), cells_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      if (i > 0 && is_zero(i - 1)) continue;
      if (is_zero(i)) {
        std::size_t last = i;
        while (last + 1 < turns.size() && is_zero(last + 1)) ++last;
        const double from = turns[i].position, to = turns[last].position;
        positions[i] = i == 0 ? from : last + 1 == turns.size() ? to : (from + to) / 2;
      } else if (i > 0 && (turns[i].value > 0) != (turns[i - 1].value > 0)) {
        positions[i] = solve(cells, turns[i - 1].position, turns[i].position, turns[i].value > 0);
      }
    }
  });
  std::erase_if(positions, [](double position) { return std::isnan(position); });
  return positions;
}

}  // namespace

std::vector<double> roots(std::span<const double> coefficients, Interval interval, double noise,
                          int workers) {
  const IntervalMap map(interval);
  check_finite("coefficients", coefficients);
  check_workers(workers);
  if (!(noise >= 0)) reject("noise must not be negative, not ", noise);
  std::size_t terms = coefficients.size();
  while (terms > 0 && coefficients[terms - 1] == 0) --terms;
  if (terms < 2) return {};
  coefficients = coefficients.first(terms);

  double largest = 0, sum = 0;
  for (const double c : coefficients) largest = std::max(largest, std::abs(c));
  for (const double c : coefficients) sum += std::abs(c) / largest;
  const int exponent = std::ilogb(largest);
  const Cells cells(coefficients, exponent, workers);
  auto turns = extrema(cells, workers);
  snap_ends(cells, map, turns);
  const double rounding = 4 * unit_roundoff * sum * std::ldexp(largest, -exponent);
  auto found =
      root_positions(cells, turns, std::max(rounding, std::ldexp(noise, -exponent)), workers);

  const auto end = double(cells.last());
  for (double& root : found) {
    // The cosine as a sine, so that it is accurate near the middle too.
    const double near = std::min(root, end - root), step = std::numbers::pi / end;
    root = map.point(root < end / 2 ? 1 : -1, std::sin((end / 2 - near) * step),
                     std::sin(near * step));
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace trigquad::chebyshev
