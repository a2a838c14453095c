// A piecewise polynomial: what functions, tables and piecewise series all become, and all that the
// transform reads of them.
#pragma once

#include <cstddef>
#include <vector>

#include "base/view.hpp"

namespace trigquad::detail {

struct PanelRange {
  std::size_t begin = 0, end = 0;

  std::size_t size() const { return end - begin; }
};

// Panel i is origin + [lower[i], upper[i]]; they ascend and may leave gaps. The origin lets panels
// be narrower than the spacing of the doubles where they lie. A complex function is two signals.
struct Piecewise {
  double origin = 0;
  std::size_t signals = 1;
  std::size_t terms = 0;  // of each series: 2 for lines, 4 for cubics, at most panel_terms
  std::vector<double> lower, upper;
  std::vector<double> coefficients;  // Legendre's, of shape (panels, signals, terms)

  std::size_t size() const { return lower.size(); }
  double half_width(std::size_t panel) const { return (upper[panel] - lower[panel]) / 2; }
  const double* series(std::size_t panel, std::size_t signal) const {
    return &coefficients[(panel * signals + signal) * terms];
  }
  void reserve(std::size_t panels) {
    lower.reserve(panels), upper.reserve(panels), coefficients.reserve(panels * signals * terms);
  }
  // It takes the series of all signals.
  void append(double from, double to, const double* all) {
    lower.push_back(from);
    upper.push_back(to);
    coefficients.insert(coefficients.end(), all, all + signals * terms);
  }
  View<const double> all_series(std::size_t panel) const {
    return {series(panel, 0), signals, terms, terms};
  }
};

}  // namespace trigquad::detail
