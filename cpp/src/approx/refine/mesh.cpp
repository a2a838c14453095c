#include "approx/refine/mesh.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "approx/refine/breaks.hpp"
#include "approx/refine/features.hpp"
#include "approx/refine/wave_fit.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail::approx {
namespace {

using State = Cell::State;

// Relative to |x|. Below the first, the nodes are too few doubles apart to halve a panel again.
// Below the second, a panel that is still bad may hold a singularity.
constexpr double narrowest = 0x1p12 * eps, peak_width = 0x1p28 * eps;
constexpr double narrowest_at_zero = 0x1p-940, nearest_to_edge = 0x1p-90;
// A panel at a breakpoint keeps its nodes clear of where f loses its digits if it is this many
// times as wide.
constexpr double clear_of_round_off = 0x1p11;
// A half is still bad if it keeps this part of the error, or has so many times the other's.
constexpr double bad_ratio = 32;
// A search is tried after the first such split, and again each so many: it costs as much as four.
constexpr int break_period = 3, peak_period = 4, noise_period = 4;
// A halving leaves each half a quarter of the error among kinks, and half of it in noise or waves.
constexpr double least_gain_of_kinks = 1.5;
// Trouble at a breakpoint takes many halvings towards it, so several are done at once: as many as
// the last gain calls for, but only so many times as many as were done before.
constexpr int halvings_before_grading = 2, grading_growth = 6, most_levels = 128;
// The singular part of f on a panel at a breakpoint has about this many times its error as its L¹
// norm.
constexpr double norm_per_error = 1e3;
// A panel's nodes, the doubles beside its edge, and a test for noise.
constexpr std::size_t panel_cost = 2 * panel_terms + 2;
// A step between the doubles beside an edge is a jump if it is this part of f.
constexpr double least_jump = 1e-9;
// When thrifty, only panels within this factor of the worst are split.
constexpr double thrifty_range = 8;
// A beat between two waves takes fewer halvings than this to resolve. What is left then is noise.
constexpr int most_halvings_of_waves = 6;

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
  edges.reserve(panels.size());
  for (std::size_t i = 1; i < panels.size(); ++i) {
    if (panels[i - 1].upper == panels[i].lower) edges.push_back(panels[i].lower);
  }
  cells_ = make_cells(panels, edges);
}

std::vector<const Panel*> Mesh::panels() const {
  std::vector<const Panel*> all(cells_.size());
  std::ranges::transform(cells_, all.begin(), [](const Cell& cell) { return &cell.panel; });
  return all;
}

bool Mesh::is_breakpoint(double x) const {
  return std::ranges::binary_search(problem_.breakpoints, x);
}

Cell::Share Mesh::total(std::size_t c) const {
  Cell::Share sum{blur_[c], 0, 0};
  double random = 0, reducible_random = 0;
  for (const Cell& cell : cells_) {
    const Cell::Share& own = cell.shares[c];
    sum.norm += own.norm;
    if (own.is_random) {
      random = std::hypot(random, own.error);
      reducible_random = std::hypot(reducible_random, own.reducible);
    } else {
      sum.error += own.error, sum.reducible += own.reducible;
    }
  }
  return {sum.error + random, sum.norm, sum.reducible + reducible_random};
}

double Mesh::narrowest_width(const Cell& cell) const {
  const auto [lower, upper] = range_of(cell);
  return std::max(narrowest * std::max(-lower, upper), narrowest_at_head(cell));
}

double Mesh::narrowest_at_head(const Cell& cell) const {
  const auto [lower, upper] = range_of(cell);
  double width = narrowest_at_zero;
  for (const End& end : ends_) {
    const bool touches = !end.outward && end.breakpoint == (end.sign > 0 ? lower : upper);
    // Values that are merely noisy do no harm at a head that was left open.
    if (touches && end.cause == Cause::round_off)
      width = std::max(width, (end.steps.empty() ? clear_of_round_off : 1) * end.limit);
  }
  return width;
}

// The steps of a formula that loses its digits at a breakpoint are no jumps of f, and lead to where
// it is not finite.
bool Mesh::is_in_round_off(double x) const {
  return std::ranges::any_of(ends_, [&](const End& end) {
    return !end.outward && end.cause == Cause::round_off && 0 < end.distance(x) &&
           end.distance(x) < clear_of_round_off * end.limit;
  });
}

double Mesh::badness(const Cell& cell) const {
  double most = 0;
  for (std::size_t c = 0; c < units_.size(); ++c)
    most = std::max(most, cell.shares[c].reducible / units_[c]);
  return most;
}

std::vector<std::size_t> Mesh::worst(const PerComponent& budget_left, bool thrifty) const {
  std::vector<std::pair<double, std::size_t>> sizes;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    double size = 0;
    for (std::size_t c = 0; c < budget_left.size(); ++c) {
      const double own = cells_[i].shares[c].reducible / budget_left[c];
      size = std::max(size, cells_[i].shares[c].is_random ? own * std::min(own, 1.0) : own);
    }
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

bool Mesh::has_narrow_panel() const {
  return std::ranges::any_of(
      cells_, [&](const Cell& cell) { return is_narrow(range_of(cell), problem_.breakpoints); });
}

bool Mesh::has_unforeseen_waves(std::span<const std::size_t> chosen) const {
  constexpr std::ptrdiff_t very_many = 128;
  constexpr int halvings = 4;
  return std::ranges::any_of(ends_, [&](const End& end) {
    const auto is_wavy = [&](std::size_t index) {
      const Cell& cell = cells_[index];
      return cell.bad_together >= halvings && !cell.is_beside_break &&
             end.distance(cell.panel.middle()) > 4 * end.scale;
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
  std::vector<std::vector<double>> wavenumbers;
  std::vector<double> points, edges;
  nodes.reserve(panels.size());
  edges.reserve(panels.size());
  wavenumbers.reserve(panels.size());
  points.reserve(panels.size() * (panel_terms + 2));
  for (const Range panel : panels) {
    const std::vector<double>& own = wavenumbers.emplace_back(wavenumbers_on(panel, ends_));
    if (std::ranges::binary_search(new_edges, panel.lower) && !is_breakpoint(panel.lower)) {
      // From one double to the next, a wave that is far from its start steps by itself.
      if (own.empty()) edges.push_back(panel.lower);
      points.insert(points.end(), {std::nextafter(panel.lower, -infinity),
                                   std::nextafter(panel.lower, infinity)});
    }
    if (own.empty()) {
      const PanelArray& x = nodes.emplace_back(panel.lower, panel.upper).x();
      points.insert(points.end(), x.begin(), x.end());
    } else {
      std::ranges::copy(WaveFit::nodes(panel, own), std::back_inserter(points));
    }
  }
  fault_ = store_.add_and_find_fault(points);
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
  auto plain = nodes.begin();
  for (std::size_t i = 0; i < panels.size(); ++i) {
    if (i % 1024 == 1023) poll_interrupt();
    Cell& cell = cells.emplace_back(Cell{wavenumbers[i].empty()
                                             ? Panel(Placement(*plain++, known), known)
                                             : WaveFit(panels[i], std::move(wavenumbers[i]))(known),
                                         {}});
    for (std::size_t c = 0; c < components; ++c) {
      const PanelCost own = cost_of(cell.panel, c, ends_, problem_.weight);
      cell.shares.push_back({own.cost, own.norm, own.reducible, own.error.is_random});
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
    const bool is_clear =
        *std::ranges::lower_bound(problem_.breakpoints,
                                  std::max(lower - 2 * width, problem_.breakpoints.front())) >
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
  auto [breakpoint, other] = range_of(cell);
  if (is_breakpoint(other)) std::swap(breakpoint, other);
  // The width of the last panel counts at the breakpoint, and not at the cell's other edge.
  const double least = breakpoint == 0 ? narrowest_at_head(cell) : narrowest_width(cell);
  const double possible = std::floor(std::log2(cell.panel.width() / least));
  // With room for the other panels' errors, which is 4 bits.
  const double needed = (std::log2(badness(cell)) + 4) / std::max(cell.gain, least_power);
  const double most =
      std::min({possible, double(grading_growth * cell.bad_alone), double(most_levels)});
  const int levels = int(std::ceil(std::clamp(needed, 1.0, std::max(most, 1.0))));
  Split split{index, {breakpoint, other}, breakpoint};
  for (int level = 0; level < levels;) {
    const double norm =
        norm_per_error * badness(cell) * std::exp2(-std::max(cell.gain, 0.0) * level);
    level = std::min(level + std::ilogb(widest_ratio(norm, 1.0 / 64)), levels);
    split.edges.push_back(breakpoint + std::ldexp(other - breakpoint, -level));
  }
  std::ranges::sort(split.edges);
  return split;
}

// A smooth f is like a power of x, whose panels are halved in log x.
double Mesh::middle_of(const Cell& cell) const {
  const auto [lower, upper] = range_of(cell);
  const bool in_logs = problem_.weight.takes_f_as_smooth && (0 < lower || upper < 0);
  return in_logs ? lower * std::sqrt(upper / lower) : lower + (upper - lower) / 2;
}

// Each cell is cut at its jump, towards its breakpoint, or in the middle.
std::vector<Mesh::Split> Mesh::choose_edges(std::span<const std::size_t> chosen) {
  std::vector<Split> splits;
  std::vector<std::size_t> searched;
  std::vector<Site> sites;
  for (const std::size_t index : chosen) {
    const Cell& cell = cells_[index];
    const auto [lower, upper] = range_of(cell);
    if (cell.bad_alone >= halvings_before_grading && is_breakpoint(lower) != is_breakpoint(upper)) {
      splits.push_back(graded(index));
      continue;
    }
    // Halving soon gets past a lone kink, but not past many. A cut at one of those may leave more.
    const bool has_kinks = cell.is_beside_break || (cell.bad_together % break_period == 2 &&
                                                    cell.gain > least_gain_of_kinks);
    const bool can_search =
        !cell.panel.has_waves() && store_.remaining() > 8 * search_cost * (sites.size() + 1);
    if (can_search && (has_kinks || cell.bad_alone % break_period == 1)) {
      searched.push_back(splits.size());
      // Beside 0, a formula may fail on the smallest doubles.
      const double margin = nearest_to_edge * (upper - lower);
      sites.push_back(
          {{std::nextafter(lower + margin, upper), std::nextafter(upper - margin, lower)},
           false,
           false,
           0,
           !has_kinks && !problem_.weight.is_local});
    }
    splits.push_back({index, {lower, middle_of(cell), upper}});
  }
  const std::vector<Break> breaks = find_breaks(store_, sites, units_);
  for (std::size_t j = 0; j < breaks.size(); ++j) {
    const auto [type, x] = breaks[j];
    Split& split = splits[searched[j]];
    split.is_at_break = type == Break::Type::inside && split.edges[0] < x && x < split.edges[2] &&
                        !is_in_round_off(x);
    if (split.is_at_break) split.edges[1] = x;
    split.is_at_break &= !sites[j].is_for_jump;
  }
  return splits;
}

void Mesh::inherit(const Split& split, std::span<Cell> parts) const {
  const Cell& parent = cells_[split.cell];
  if (split.breakpoint) {
    Cell& last = *split.breakpoint == parent.panel.lower() ? parts.front() : parts.back();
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
    parts[side].is_beside_break = split.is_at_break;
  }
}

void Mesh::test_for_noise(std::span<Cell* const> tested) {
  std::vector<const Panel*> panels;
  for (const Cell* cell : tested) panels.push_back(&cell->panel);
  const std::vector<bool> noisy = find_noise(store_, panels);
  for (std::size_t j = 0; j < noisy.size(); ++j) {
    Cell& cell = *tested[j / units_.size()];
    const std::size_t c = j % units_.size();
    if (!noisy[j] || cell.shares[c].reducible == 0) continue;
    cell.panel.set_noise(c);
    const PanelCost own = cost_of(cell.panel, c, ends_, problem_.weight);
    cell.shares[c] = {own.cost, own.norm, 0, own.error.is_random};
    cell.state = State::noisy;
  }
}

// To a target for which a noisy panel is wide, each half would add as much error as the whole.
void Mesh::test_first_panels_for_noise(std::span<const std::size_t> chosen) {
  std::vector<Cell*> level;
  for (const std::size_t index : chosen) {
    Cell& cell = cells_[index];
    bool is_level = false;
    for (std::size_t c = 0; c < units_.size() && cell.gain == 0 && !cell.panel.has_waves(); ++c)
      is_level |= cell.shares[c].reducible > 0 && cell.panel.residual_if_smooth(c).is_random;
    if (is_level && !is_breakpoint(cell.panel.lower()) && !is_breakpoint(cell.panel.upper()))
      level.push_back(&cell);
  }
  test_for_noise(level);
}

bool Mesh::split(std::vector<std::size_t> chosen, const PerComponent& budget_left) {
  units_ = budget_left;
  std::size_t cost = 0, affordable = 0;
  for (; affordable < chosen.size(); ++affordable) {
    const int alone = cells_[chosen[affordable]].bad_alone;
    const auto panels = std::size_t(std::clamp(grading_growth * alone, 1, most_levels) + 1);
    const bool at_breakpoint = is_breakpoint(cells_[chosen[affordable]].panel.lower()) ||
                               is_breakpoint(cells_[chosen[affordable]].panel.upper());
    cost += (at_breakpoint ? panels : 2) * panel_cost + (alone > 0 ? 2 * search_cost : 0);
    cost += 4 * cells_[chosen[affordable]].panel.wavenumbers().size() * panel_cost;
    if (cost > store_.remaining()) break;
  }
  if (affordable == 0) return false;
  chosen.resize(affordable);
  std::ranges::sort(chosen);
  if (problem_.weight.targets) test_first_panels_for_noise(chosen);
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
  std::vector<Cell*> stubborn;
  for (Cell& cell : parts) {
    if (cell.panel.has_waves()) {
      if (cell.bad_together >= most_halvings_of_waves) give_up_on(cell, State::noisy);
    } else if (cell.bad_together % noise_period == 2) {
      stubborn.push_back(&cell);
    }
  }
  test_for_noise(stubborn);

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
