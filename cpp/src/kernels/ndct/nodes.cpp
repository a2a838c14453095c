#include "kernels/ndct/nodes.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail {
namespace {

// Up to here, reduce() leaves an offset within 2^−16 of its cell, where the window's polynomials
// hold.
constexpr double max_quick_cells = 0x1p36;

void pad(Locations end) {
  std::fill_n(end.cell, location_padding, 0);
  std::fill_n(end.offset, location_padding, 0.0);
}

}  // namespace

GridNodes::GridNodes(std::span<const double> nodes, AngleUnit unit, std::size_t cells)
    : nodes_(nodes.data()), size_(nodes.size()), scale_(unit), cells_(cells) {}

void GridNodes::locate(std::size_t begin, std::size_t count, Locations where) const {
  const double* nodes = nodes_ + begin;
  const double per_turn = 2 * double(cells_), reach = scale_.reach(max_quick_cells / per_turn);
  const auto quickly = simd::loops<GridLoops>().locate;
  if (quickly(nodes, count, scale_.factor(per_turn), reach, cells_, where)) return;
  const ExactAngles angles(scale_.unit());
  for (std::size_t j = 0; j < count; ++j) {
    if (!(std::abs(nodes[j]) <= reach)) locate_exactly(angles(nodes[j]), where + j);
  }
}

void GridNodes::locate_exactly(TurnFraction angle, Locations where) const {
  const bool mirrored = angle >> 127;
  // The distance from 0, in units of 2^−95 cells. At π it stays just inside the last cell.
  const TurnFraction place = ((mirrored ? ~angle : angle) >> 32) * cells_;
  *where.cell = std::int32_t(place >> 95);
  *where.offset = double(std::int64_t(std::uint64_t(place >> 31) ^ 1ull << 63)) * 0x1p-64;
  *where.sign = std::int8_t((angle != 0) - 2 * mirrored);
}

void GridNodes::store(int workers) {
  const std::size_t padded = size_ + location_padding;
  require_memory(13.0 * double(padded), "an NDCT plan for this many nodes");
  cell_ = Buffer<std::int32_t>(padded);
  offset_ = Buffer<double>(padded);
  sign_ = Buffer<std::int8_t>(padded);
  stored_ = {cell_.data(), offset_.data(), sign_.data()};
  parallel_for(workers, size_, nodes_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = begin; j < end; j += node_block) {
      locate(j, std::min(node_block, end - j), stored_ + j);
    }
  });
  pad(stored_ + size_);
  nodes_ = nullptr;
}

Locations GridNodes::block(std::size_t begin, std::size_t count, BlockSpace& space) const {
  if (stored_.cell) return stored_ + begin;
  const Locations where{space.cell, space.offset, space.sign};
  locate(begin, count, where);
  pad(where + count);
  return where;
}

std::size_t GridNodes::crowding() const {
  if (crowding_ == 0) {
    Buffer<std::uint32_t> counts(cells_ / 16 + 1);
    std::ranges::fill(counts.span(), 0);
    for (std::size_t j = 0; j < size_; ++j) ++counts[std::uint32_t(cell_[j]) / 16];
    crowding_ = size_ > UINT32_MAX ? size_ : std::ranges::max(counts.span());
  }
  return crowding_;
}

}  // namespace trigquad::detail
