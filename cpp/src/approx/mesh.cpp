#include "approx/mesh.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "approx/features.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail::approx {
namespace {

using State = Cell::State;

// Relative to |x|. Below the first, the nodes are too few doubles apart to halve a panel again.
// Below the second, a panel that is still bad may hold a singularity.
constexpr double narrowest = 0x1p12 * eps, peak_width = 0x1p28 * eps;
constexpr double narrowest_at_zero = 0x1p-940;
// A panel at a knot keeps its nodes clear of where f rots if it is this many times as wide.
constexpr double clear_of_rot = 0x1p11;
// A half is still bad if it keeps this part of the error, or has so many times the other's.
constexpr double bad_ratio = 32;
// A search is tried after the first such split, and again each so many: it costs as much as four.
constexpr int jump_period = 3, peak_period = 4, noise_period = 4;
// Trouble at a knot takes many halvings towards it, so several are done at once: as many as the
// last gain calls for, but only so many times as many as were done before.
constexpr int halvings_before_grading = 2, grading_growth = 6, most_levels = 128;
// The singular part of f on a panel at a knot has about this many times its error as its mass.
constexpr double mass_per_error = 1e3;
// A panel's nodes, the doubles beside its edge, and a test for noise.
constexpr std::size_t panel_cost = 2 * panel_terms + 2;
// A step between the doubles beside an edge is a jump if it is this part of f.
constexpr double least_jump = 1e-9;
// When thrifty, only panels within this factor of the worst are split.
constexpr double thrifty_range = 8;

void give_up_on(Cell& cell, State state) {
  cell.state = state;
  for (Cell::Share& own : cell.shares) own.reducible = 0;
}

Range range_of(const Cell& cell) { return {cell.panel.lower(), cell.panel.upper()}; }

}  // namespace

Mesh::Mesh(Store& store, const Problem& problem, std::span<const End> ends,
           std::span<const Range> panels)
    : store_(store), problem_(problem), ends_(ends), blur_(store.components()) {
  std::vector<double> edges;
  for (std::size_t i = 1; i < panels.size(); ++i) {
    if (panels[i - 1].upper == panels[i].lower) edges.push_back(panels[i].lower);
  }
  cells_ = make_cells(panels, edges);
}

bool Mesh::is_knot(double x) const { return std::ranges::binary_search(problem_.knots, x); }

Cell::Share Mesh::total(std::size_t c) const {
  Cell::Share sum{blur_[c], 0, 0};
  for (const Cell& cell : cells_) {
    sum.error += cell.shares[c].error;
    sum.mass += cell.shares[c].mass;
    sum.reducible += cell.shares[c].reducible;
  }
  return sum;
}

double Mesh::narrowest_width(const Cell& cell) const {
  const auto [lower, upper] = range_of(cell);
  double width = narrowest * std::max(-lower, upper) + narrowest_at_zero;
  for (const End& end : ends_) {
    const bool touches = !end.outward && end.knot == (end.sign > 0 ? lower : upper);
    if (touches && end.cause == Cause::rots) width = std::max(width, clear_of_rot * end.limit);
  }
  return width;
}

// The steps of a formula that rots at a knot are no jumps of f, and lead to where it is not finite.
bool Mesh::is_in_rot(double x) const {
  return std::ranges::any_of(ends_, [&](const End& end) {
    return !end.outward && end.cause == Cause::rots && 0 < end.distance(x) &&
           end.distance(x) < clear_of_rot * end.limit;
  });
}

double Mesh::badness(const Cell& cell) const {
  double most = 0;
  for (std::size_t c = 0; c < units_.size(); ++c)
    most = std::max(most, cell.shares[c].reducible / units_[c]);
  return most;
}

std::vector<std::size_t> Mesh::worst(const PerComponent& room, bool thrifty) const {
  std::vector<std::pair<double, std::size_t>> sizes;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    double size = 0;
    for (std::size_t c = 0; c < room.size(); ++c)
      size = std::max(size, cells_[i].shares[c].reducible / room[c]);
    if (size > 0) sizes.emplace_back(size, i);
  }
  std::ranges::sort(sizes);
  std::vector<std::size_t> chosen;
  double sum = 0;
  for (const auto& [size, index] : sizes) {
    sum += size;
    if (sum > 0.5 && !(thrifty && size * thrifty_range < sizes.back().first))
      chosen.push_back(index);
  }
  std::ranges::reverse(chosen);
  return chosen;
}

bool Mesh::has_unforeseen_waves(std::span<const std::size_t> chosen) const {
  constexpr std::ptrdiff_t very_many = 128;
  constexpr int halvings = 4;
  return std::ranges::any_of(ends_, [&](const End& end) {
    const auto is_wavy = [&](std::size_t index) {
      const Cell& cell = cells_[index];
      return cell.bad_together >= halvings && end.distance(cell.panel.middle()) > 4 * end.scale;
    };
    return end.outward && end.wave_width == infinity &&
           std::ranges::count_if(chosen, is_wavy) >= very_many;
  });
}

// The doubles beside a new edge show a jump that lies past every node.
std::vector<Cell> Mesh::make_cells(std::span<const Range> panels,
                                   std::span<const double> new_edges) {
  const std::size_t components = store_.components();
  require_memory(16.0 * double(panels.size() * panel_terms * (components + 4)), "the panels");
  std::vector<Nodes> nodes;
  std::vector<double> points, edges;
  nodes.reserve(panels.size());
  points.reserve(panels.size() * (panel_terms + 2));
  for (const auto [lower, upper] : panels) {
    if (std::ranges::binary_search(new_edges, lower) && !is_knot(lower)) {
      edges.push_back(lower);
      points.insert(points.end(),
                    {std::nextafter(lower, -infinity), std::nextafter(lower, infinity)});
    }
    const PanelArray& x = nodes.emplace_back(lower, upper).x();
    points.insert(points.end(), x.begin(), x.end());
  }
  store_.add_finite(points);
  const Known known = store_.known();
  for (const double edge : edges) {
    const std::size_t at = known.index(edge), before = at - 1, after = at + (known.x[at] == edge);
    for (std::size_t c = 0; c < components; ++c) {
      const Complex change = known.value(c, after) - known.value(c, before);
      const double step = std::abs(change.real()) + std::abs(change.imag());
      if (step > least_jump * known.sizes_of(c)[before])
        blur_[c] += step * (known.x[after] - known.x[before]);
    }
  }
  std::vector<Cell> cells;
  cells.reserve(panels.size());
  for (const Nodes& own : nodes) {
    if (cells.size() % 1024 == 1023) poll_interrupt();
    Cell& cell = cells.emplace_back(Cell{Panel(Placement(own, known), known), {}});
    for (std::size_t c = 0; c < components; ++c) {
      const Role role = role_of(cell.panel, c, ends_);
      const double error = cell.panel.error(c), floor = rounding * cell.panel.mass(c);
      cell.shares.push_back({role.error_weight * (error + floor),
                             role.mass_weight * cell.panel.mass(c),
                             error > floor ? role.error_weight * error : 0});
    }
  }
  return cells;
}

// Marks the cells that are too narrow or hold a singularity, and keeps the others.
void Mesh::set_aside(std::vector<std::size_t>& chosen) {
  std::vector<std::size_t> searched;
  std::vector<Range> ranges;
  for (const std::size_t index : chosen) {
    Cell& cell = cells_[index];
    const auto [lower, upper] = range_of(cell);
    const double width = upper - lower, size = std::max(-lower, upper);
    if (width < narrowest_width(cell)) give_up_on(cell, State::too_narrow);
    if (width > peak_width * size || cell.bad_alone % peak_period != 2) continue;
    const bool is_clear = *std::ranges::lower_bound(
                              problem_.knots, std::max(lower - 2 * width, problem_.knots.front())) >
                          upper + 2 * width;
    const bool is_trusted =
        problem_.trusted.lower < lower - width && upper + width < problem_.trusted.upper;
    if (is_clear && is_trusted) searched.push_back(index), ranges.push_back({lower, upper});
  }
  const std::vector<double> peaks = find_peaks(store_, ranges, units_);
  for (std::size_t j = 0; j < peaks.size(); ++j) {
    if (std::isnan(peaks[j])) continue;
    singularities_.push_back(peaks[j]);
    give_up_on(cells_[searched[j]], State::singular);
  }
  std::erase_if(chosen, [&](std::size_t index) { return badness(cells_[index]) == 0; });
}

Mesh::Split Mesh::graded(std::size_t index) const {
  const Cell& cell = cells_[index];
  auto [knot, other] = range_of(cell);
  if (is_knot(other)) std::swap(knot, other);
  // The width of the last panel counts at the knot, and not at the cell's other edge.
  const double least =
      knot == 0 ? narrowest_width(cell) - narrowest * cell.panel.width() : narrowest_width(cell);
  const double possible =
      std::floor(std::log2(cell.panel.width() / std::max(least, narrowest_at_zero)));
  // With room for the other panels' errors, which is 4 bits.
  const double needed = (std::log2(badness(cell)) + 4) / std::max(cell.gain, least_power);
  const double most =
      std::min({possible, double(grading_growth * cell.bad_alone), double(most_levels)});
  const int levels = int(std::ceil(std::clamp(needed, 1.0, std::max(most, 1.0))));
  Split split{index, {knot, other}, knot};
  for (int level = 0; level < levels;) {
    const double mass =
        mass_per_error * badness(cell) * std::exp2(-std::max(cell.gain, 0.0) * level);
    level = std::min(level + std::ilogb(widest_ratio(mass, 1.0 / 64)), levels);
    split.edges.push_back(knot + std::ldexp(other - knot, -level));
  }
  std::ranges::sort(split.edges);
  return split;
}

// Each cell is cut at its jump, towards its knot, or in the middle.
std::vector<Mesh::Split> Mesh::choose_edges(std::span<const std::size_t> chosen) {
  std::vector<Split> splits;
  std::vector<std::size_t> searched;
  std::vector<Range> ranges;
  for (const std::size_t index : chosen) {
    const Cell& cell = cells_[index];
    const auto [lower, upper] = range_of(cell);
    if (cell.bad_alone >= halvings_before_grading && is_knot(lower) != is_knot(upper)) {
      splits.push_back(graded(index));
      continue;
    }
    if (cell.bad_alone % jump_period == 1)
      searched.push_back(splits.size()), ranges.push_back({lower, upper});
    splits.push_back({index, {lower, lower + (upper - lower) / 2, upper}});
  }
  const std::vector<double> jumps = find_jumps(store_, ranges, units_);
  for (std::size_t j = 0; j < jumps.size(); ++j) {
    if (!std::isnan(jumps[j]) && !is_in_rot(jumps[j])) splits[searched[j]].edges[1] = jumps[j];
  }
  return splits;
}

void Mesh::inherit(const Split& split, std::span<Cell> parts) const {
  const Cell& parent = cells_[split.cell];
  if (split.knot) {
    Cell& last = *split.knot == parent.panel.lower() ? parts.front() : parts.back();
    const double levels = std::log2(parent.panel.width() / last.panel.width());
    last.bad_alone = parent.bad_alone + int(std::lround(levels));
    last.gain = std::log2(badness(parent) / badness(last)) / levels;
    return;
  }
  const double sizes[] = {badness(parts[0]), badness(parts[1])};
  const bool bad[] = {sizes[0] * bad_ratio > badness(parent),
                      sizes[1] * bad_ratio > badness(parent)};
  for (const int side : {0, 1}) {
    const bool is_alone =
        (bad[side] && !bad[1 - side]) || sizes[side] > bad_ratio * sizes[1 - side];
    parts[side].bad_together = bad[0] && bad[1] ? parent.bad_together + 1 : 0;
    parts[side].bad_alone = is_alone ? parent.bad_alone + 1 : 0;
    parts[side].gain = std::log2(badness(parent) / sizes[side]);
  }
}

void Mesh::test_for_noise(std::span<Cell> cells) {
  std::vector<Cell*> tested;
  std::vector<const Panel*> panels;
  for (Cell& cell : cells) {
    if (cell.bad_together % noise_period == 2)
      tested.push_back(&cell), panels.push_back(&cell.panel);
  }
  const std::vector<bool> noisy = find_noise(store_, panels);
  for (std::size_t j = 0; j < noisy.size(); ++j) {
    Cell& cell = *tested[j / units_.size()];
    double& reducible = cell.shares[j % units_.size()].reducible;
    if (noisy[j] && reducible > 0) reducible = 0, cell.state = State::noisy;
  }
}

bool Mesh::split(std::vector<std::size_t> chosen, const PerComponent& room) {
  units_ = room;
  std::size_t cost = 0, affordable = 0;
  for (; affordable < chosen.size(); ++affordable) {
    const int alone = cells_[chosen[affordable]].bad_alone;
    const auto panels = std::size_t(std::clamp(grading_growth * alone, 1, most_levels) + 1);
    const bool at_knot = is_knot(cells_[chosen[affordable]].panel.lower()) ||
                         is_knot(cells_[chosen[affordable]].panel.upper());
    cost += (at_knot ? panels : 2) * panel_cost + (alone > 0 ? 2 * search_cost : 0);
    if (cost > store_.remaining()) break;
  }
  if (affordable == 0) return false;
  chosen.resize(affordable);
  std::ranges::sort(chosen);
  set_aside(chosen);
  const std::vector<Split> splits = choose_edges(chosen);
  std::vector<Range> panels;
  std::vector<double> new_edges;
  for (const Split& split : splits) {
    for (std::size_t j = 0; j + 1 < split.edges.size(); ++j) {
      panels.push_back({split.edges[j], split.edges[j + 1]});
      if (j > 0) new_edges.push_back(split.edges[j]);
    }
  }
  std::vector<Cell> parts = make_cells(panels, new_edges);
  auto next = parts.begin();
  for (const Split& split : splits) {
    inherit(split, {next, split.edges.size() - 1});
    next += std::ssize(split.edges) - 1;
  }
  test_for_noise(parts);

  std::vector<Cell> merged;
  merged.reserve(cells_.size() + parts.size());
  next = parts.begin();
  auto split = splits.begin();
  for (std::size_t index = 0; index < cells_.size(); ++index) {
    if (split == splits.end() || split->cell != index) {
      merged.push_back(std::move(cells_[index]));
      continue;
    }
    for (std::size_t j = 1; j < split->edges.size(); ++j) merged.push_back(std::move(*next++));
    ++split;
  }
  cells_ = std::move(merged);
  return true;
}

}  // namespace trigquad::detail::approx
