// Round-off is shown, not inferred from a fit that fails. Bisect between two values whose residuals
// differ: a wave or a bump resolves into a smooth curve, while round-off ends in a step between
// neighbouring doubles.
//
// Past its last step a formula may be smooth again, having lost a term for good, as log(1 + 1/x²)
// is 0 from 1e8 on. A term is lost because it is below the round-off, so the level of the steps is
// carried on there, as the power of the distance that it has followed.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "approx/audit/residuals.hpp"

namespace trigquad::detail::approx {
namespace {

// One search serves a stretch with this ratio of distances.
constexpr double stretch_ratio = 8;
// A stretch is searched if it adds this part of what is negligible, as there may be hundreds.
constexpr double least_part = 1e-3;
// A bracket is dropped once its change is this far below the residual: it holds no such step.
constexpr double least_change = 1.0 / 1024;
// A step rises this many times as much as one of the next two gaps between doubles.
constexpr double step_contrast = 16;
// A jump of f is one step, and a box is one up and one down. Round-off has this many of one sign.
constexpr std::size_t steps_of_a_sign = 2;
// Beside the largest residual of a stretch, f is called at so many distances, this part apart.
constexpr std::size_t close_values = 12;
constexpr double close_spacing = 1.618034 * 0x1p-16;
// The power that the steps follow is measured over this many stretches, and is this uncertain.
constexpr std::size_t baseline = 6;
constexpr double power_margin = 0.2;
// A level is carried through so many more stretches with steps, whose search may have found low
// ones.
constexpr std::size_t carried = 2;

struct SearchedStretch {
  Indices residuals;
  double distance, height;  // of the largest residual that is not explained
  Complex direction;        // of that residual, for complex f
  double step = 0;          // the height of its steps, if they explain it
};

// Between two values of x, the residual rises by `after − before` in a direction.
struct Bracket {
  std::size_t stretch;
  Complex direction;
  double left, right, before, after;
  bool is_step = false;

  double change() const { return after - before; }
};

double along(Complex direction, Complex value) { return (value * std::conj(direction)).real(); }

std::vector<SearchedStretch> stretches_that_matter(const Residuals& residuals, double negligible) {
  std::vector<SearchedStretch> stretches;
  std::size_t needed = 0;
  for (std::size_t begin = 0, end = 0; begin < residuals.size(); begin = end) {
    double error = 0;
    const Residual* largest = &residuals[begin];
    for (; end < residuals.size(); ++end) {
      const double ratio = residuals[end].distance / residuals[begin].distance;
      if (std::max(ratio, 1 / ratio) > stretch_ratio) break;
      error += residuals[end].unexplained() * residuals[end].width;
      if (residuals[end].unexplained() > largest->unexplained()) largest = &residuals[end];
    }
    const double height = largest->unexplained();
    if (height > 0)
      stretches.push_back({{begin, end}, largest->distance, height, largest->value / height});
    if (error > least_part * negligible) needed = stretches.size();
  }
  // The steps of those before may explain them.
  stretches.resize(needed);
  return stretches;
}

// Noise that grows steeply shows its height only right beside the largest residual.
std::vector<double> close_to(const End& end, const SearchedStretch& stretch) {
  std::vector<double> points;
  for (std::size_t j = 0; j < close_values; ++j)
    points.push_back(end.place(stretch.distance * (1 - close_spacing * double(j))));
  return points;
}

// The gaps across which the residual rises most, and those where it falls most: among the values in
// and beside a stretch, and among the close ones.
void add_brackets(std::span<const Residual> around, std::span<const Residual> close, const End& end,
                  const SearchedStretch& stretch, std::size_t index,
                  std::vector<Bracket>& brackets) {
  for (const Complex direction : {stretch.direction, -stretch.direction}) {
    std::vector<Bracket> gaps;
    for (const std::span<const Residual> run : {around, close}) {
      for (std::size_t j = 0; j + 1 < run.size(); ++j) {
        const auto [near, far] = std::minmax(
            {run[j], run[j + 1]}, [](Residual a, Residual b) { return a.distance < b.distance; });
        const Bracket gap{index,
                          direction,
                          end.place(near.distance),
                          end.place(far.distance),
                          along(direction, near.value),
                          along(direction, far.value)};
        if (std::isfinite(gap.change())) gaps.push_back(gap);
      }
    }
    if (gaps.size() < steps_of_a_sign) return;
    const auto chosen = gaps.begin() + steps_of_a_sign;
    std::ranges::partial_sort(gaps, chosen, std::greater{}, &Bracket::change);
    brackets.insert(brackets.end(), gaps.begin(), chosen);
  }
}

std::vector<Bracket> first_brackets(Store& store, const End& end, std::size_t c,
                                    const EndModel& model, const Residuals& residuals,
                                    std::span<const SearchedStretch> stretches) {
  std::vector<double> points;
  for (const SearchedStretch& stretch : stretches)
    std::ranges::copy(close_to(end, stretch), std::back_inserter(points));
  std::vector<Bracket> brackets;
  if (points.size() > store.remaining()) return brackets;
  const std::vector<std::size_t> at = store.at(points);
  Residuals close;
  for (std::size_t j = 0; j < points.size(); ++j) {
    const double distance = end.distance(points[j]);
    close.push_back({distance, store.known().value(c, at[j]) - model(distance), 0});
  }
  for (std::size_t index = 0; index < stretches.size(); ++index) {
    const auto [begin, stop] = stretches[index].residuals;
    const std::size_t first = begin - std::min(begin, steps_of_a_sign);
    const std::size_t last = std::min(stop + steps_of_a_sign, residuals.size());
    add_brackets(std::span(residuals).subspan(first, last - first),
                 std::span(close).subspan(index * close_values, close_values), end,
                 stretches[index], index, brackets);
  }
  return brackets;
}

// Halves all the brackets together. Each keeps the half that rises more, which keeps a step if
// the residual is a sawtooth whose steps rise.
void bisect(Store& store, const End& end, std::size_t c, const EndModel& model,
            std::span<const SearchedStretch> stretches, std::span<Bracket> brackets) {
  std::vector<Bracket*> open;
  for (Bracket& bracket : brackets) open.push_back(&bracket);
  while (true) {
    std::erase_if(open, [&](Bracket* bracket) {
      if (!(bracket->change() > least_change * stretches[bracket->stretch].height)) return true;
      return bracket->is_step = std::nextafter(bracket->left, bracket->right) == bracket->right;
    });
    if (open.empty() || open.size() > store.remaining()) return;
    std::vector<double> middles;
    for (const Bracket* bracket : open)
      middles.push_back(std::midpoint(bracket->left, bracket->right));
    const std::vector<std::size_t> at = store.at(middles);
    for (std::size_t j = 0; j < open.size(); ++j) {
      Bracket& bracket = *open[j];
      const double x = middles[j];
      const double value =
          along(bracket.direction, store.known().value(c, at[j]) - model(end.distance(x)));
      if (value - bracket.before > bracket.after - value) {
        bracket.right = x, bracket.after = value;
      } else {
        bracket.left = x, bracket.before = value;
      }
    }
  }
}

// Beside a singularity, a smooth f changes much from one double to the next, but alike at each.
void drop_slopes(Store& store, const End& end, std::size_t c, const EndModel& model,
                 std::span<Bracket> brackets) {
  // The doubles beside each step, on the side of the mesh.
  const double away = end.place(end.outward ? 0 : infinity);
  std::vector<double> points;
  for (const Bracket& bracket : brackets) {
    if (!bracket.is_step) continue;
    const double next = std::nextafter(end.outward ? bracket.left : bracket.right, away);
    points.insert(points.end(), {next, std::nextafter(next, away)});
  }
  const std::vector<std::size_t> at = store.at(points);
  std::size_t j = 0;
  for (Bracket& bracket : brackets) {
    if (!bracket.is_step) continue;
    double previous = end.outward ? bracket.before : bracket.after, least = infinity;
    for (const std::size_t stop = j + 2; j < stop; ++j) {
      const double value =
          along(bracket.direction, store.known().value(c, at[j]) - model(end.distance(points[j])));
      least = std::min(least, (end.outward ? -1 : 1) * (value - std::exchange(previous, value)));
    }
    bracket.is_step = least * step_contrast < bracket.change();
  }
}

// The power of the distance by which the steps grow towards the end, up to the last of these.
double growth_of(std::span<const SearchedStretch> shown) {
  const SearchedStretch &first = shown[shown.size() - std::min(shown.size(), baseline)],
                        &last = shown.back();
  const double span = std::abs(std::log(last.distance / first.distance));
  return std::log(last.step / first.step) / std::max(span, std::log(stretch_ratio)) + power_margin;
}

}  // namespace

void explain_by_round_off(Store& store, const End& end, std::size_t c, const EndModel& model,
                          double negligible, Residuals& residuals) {
  std::vector<SearchedStretch> stretches = stretches_that_matter(residuals, negligible);
  std::vector<Bracket> brackets = first_brackets(store, end, c, model, residuals, stretches);
  bisect(store, end, c, model, stretches, brackets);
  drop_slopes(store, end, c, model, brackets);
  for (std::size_t j = 0; j < brackets.size(); j += steps_of_a_sign) {
    double least = infinity;
    for (const Bracket& bracket : std::span(brackets).subspan(j, steps_of_a_sign))
      least = std::min(least, bracket.is_step ? bracket.change() : 0);
    double& step = stretches[brackets[j].stretch].step;
    step = std::max(step, least);
  }
  std::erase_if(stretches, [](const SearchedStretch& each) { return each.step == 0; });

  for (std::size_t index = 0; index < stretches.size(); ++index) {
    const SearchedStretch& stretch = stretches[index];
    const double growth = growth_of(std::span(stretches).first(index + 1));
    const std::size_t until = index + carried < stretches.size()
                                  ? stretches[index + carried].residuals.end
                                  : residuals.size();
    for (std::size_t j = stretch.residuals.begin; j < until; ++j) {
      const double ratio = residuals[j].distance / stretch.distance;
      const double onward = std::max(end.outward ? ratio : 1 / ratio, 1.0);
      const double level = residual_per_step * stretch.step * std::pow(onward, growth);
      residuals[j].explained = std::max(residuals[j].explained, level);
    }
  }
}

}  // namespace trigquad::detail::approx
