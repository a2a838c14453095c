// The cost model that decides how an NDCT is computed.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "kernels/ndct/window.hpp"

namespace trigquad::detail {

struct Route {
  enum class Kind {
    direct,  // few nodes: sum the series at each
    window,  // an oversampled grid, and the window's weights at each node
    cells,   // many nodes in each cell: turn the grid into one polynomial a cell first
  };

  Kind kind;
  std::size_t cells = 0;  // of the grid on [0, π]
  std::shared_ptr<const Window> window = nullptr;
  double amplification = 1;

  std::size_t bytes() const { return sizeof(Route); }
};

void check_ndct_request(std::size_t terms, double eps);

// For each width and oversampling that can meet eps, the shape with the fewest terms.
std::vector<WindowShape> shapes_for(double eps);

// The cheapest route that meets eps, from the plan cache.
std::shared_ptr<const Route> find_route(std::size_t terms, std::size_t node_count, double eps);

}  // namespace trigquad::detail
