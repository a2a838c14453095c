// The nodes of an NDCT, located on its grid.
#pragma once

#include <atomic>
#include <span>

#include "base/angles/exact.hpp"
#include "base/angles/scale.hpp"
#include "base/memory.hpp"
#include "kernels/ndct/loops.hpp"

namespace trigquad::detail {

// Nodes are handed out in blocks that stay in the first-level cache.
inline constexpr std::size_t node_block = 1024;
inline constexpr std::size_t nodes_per_task = 16 * node_block;

struct BlockSpace {
  alignas(64) std::int32_t cell[node_block + location_padding];
  alignas(64) double offset[node_block + location_padding];
  alignas(64) std::int8_t sign[node_block + location_padding];
};

class GridNodes {
 public:
  // Until store() is called, `nodes` must stay alive, and each block is located when it is used.
  GridNodes(std::span<const double> nodes, AngleUnit unit, std::size_t cells);

  void store(int workers);

  std::size_t size() const { return size_; }

  // The locations of `count` ≤ node_block nodes, which may be written to `space`.
  Locations block(std::size_t begin, std::size_t count, BlockSpace& space) const;

  // The most stored nodes in one run of 16 cells.
  std::size_t crowding() const;

 private:
  void locate(std::size_t begin, std::size_t count, Locations where) const;
  void locate_exactly(TurnFraction angle, Locations where) const;

  const double* nodes_;
  std::size_t size_;
  AngleScale scale_;
  std::size_t cells_;
  Buffer<std::int32_t> cell_;
  Buffer<double> offset_;
  Buffer<std::int8_t> sign_;
  Locations stored_{};
  mutable std::atomic<std::size_t> crowding_{0};
};

}  // namespace trigquad::detail
