// Panels that are split, the worst first, until ∫|f − p| is small.
//
// A panel is usually halved. How its halves turn out says what is wrong with it: if only one stays
// bad there is a single rough place, which is searched for, and if both do, f may be noisy. Each
// round splits many panels, with one call of f for all their nodes.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "approx/cost.hpp"

namespace trigquad::detail::approx {

struct Cell {
  // Why splitting would not help.
  enum class State { open, noisy, too_narrow, singular };

  Panel panel;
  // For each component, as they count towards the tolerance. The error includes rounding.
  struct Share {
    double error, norm;
    double reducible;  // the part of the error that splitting may yet remove
    bool is_random = false;
  };
  std::vector<Share> shares;
  State state = State::open;
  int bad_alone = 0;     // splits in a row that left only this half bad
  int bad_together = 0;  // splits in a row that left both halves bad
  double gain = 0;       // the bits of error that the last halving removed
  bool is_beside_break = false;
};

class Mesh {
 public:
  // The panels ascend.
  Mesh(Store& store, const Problem& problem, std::span<const End> ends,
       std::span<const Range> panels);

  const std::vector<Cell>& cells() const { return cells_; }
  std::vector<const Panel*> panels() const;
  // Places inside panels at which f is unbounded.
  const std::vector<double>& singularities() const { return singularities_; }
  // A node at which f is not finite.
  std::optional<double> fault() const { return fault_; }
  // What the jumps add to the error, for each is placed only to within a double.
  const PerComponent& blur() const { return blur_; }

  Cell::Share total(std::size_t component) const;

  // The cells to split so that the others' reducible errors fit in half the room, the worst first.
  // If `thrifty`, only the very worst.
  std::vector<std::size_t> worst(const PerComponent& budget_left, bool thrifty) const;

  // Whether very many of these cells lie in a tail that was taken to be smooth, and stay bad in
  // both halves.
  bool has_unforeseen_waves(std::span<const std::size_t> chosen) const;

  bool has_narrow_panel() const;

  // Splits as many of them as the budget allows, and says whether it allowed any.
  bool split(std::vector<std::size_t> chosen, const PerComponent& budget_left);

 private:
  struct Split {
    std::size_t cell;
    std::vector<double> edges;              // ascending, the cell's own among them
    std::optional<double> breakpoint = {};  // that they are graded towards
    bool is_at_break = false;
  };

  bool is_breakpoint(double x) const;
  bool is_in_round_off(double x) const;
  double narrowest_width(const Cell& cell) const;
  double narrowest_at_head(const Cell& cell) const;
  double badness(const Cell& cell) const;
  void set_aside(std::vector<std::size_t>& chosen);
  std::vector<Split> choose_edges(std::span<const std::size_t> chosen);
  double middle_of(const Cell& cell) const;
  Split graded(std::size_t index) const;
  std::vector<Cell> make_cells(std::span<const Range> panels, std::span<const double> new_edges);
  void inherit(const Split& split, std::span<Cell> parts) const;
  void test_for_noise(std::span<Cell* const> cells);
  void test_first_panels_for_noise(std::span<const std::size_t> chosen);

  Store& store_;
  const Problem& problem_;
  std::span<const End> ends_;
  PerComponent units_, blur_;
  std::vector<Cell> cells_;
  std::vector<double> singularities_;
  std::optional<double> fault_;
};

}  // namespace trigquad::detail::approx
