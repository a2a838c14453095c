#include "kernels/ndct/nodes.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail {
namespace {

void pad(Locations end) {
  std::fill_n(end.cell, location_padding, 0);
  std::fill_n(end.offset, location_padding, 0.0);
}

}  // namespace

GridNodes::GridNodes(std::span<const double> nodes, AngleUnit unit, std::size_t cells)
    : nodes_(nodes.data()), size_(nodes.size()), scale_(unit), cells_(cells) {}

void GridNodes::locate(std::size_t begin, std::size_t count, Locations where) const {
  const auto try_locate = [&](const double* nodes) {
    return simd::loops<GridLoops>().locate(nodes, count, scale_.factor(2.0 * double(cells_)),
                                           scale_.reach(), cells_, where);
  };
  if (try_locate(nodes_ + begin)) return;
  double folded[node_block];
  for (std::size_t j = 0; j < count; ++j) folded[j] = scale_.fold(nodes_[begin + j]);
  try_locate(folded);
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
