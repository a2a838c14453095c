// What the errors of a table's reference interpolant, and of its laws, do to a Bessel integral.
//
// Each panel's error is weighted by the kernel's envelope there, and then fades with k as it does
// under a plain wave. The error of a law is smooth. So it counts only where the kernel has not yet
// begun to oscillate, and within a few radians of the law's edge.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "approx/table/errors/panel_errors.hpp"
#include "approx/table/table.hpp"
#include "transform/bessel/function.hpp"

namespace trigquad::detail::bessel {

class TableErrors {
 public:
  // Of the signals from `first` on, times x^power. It refers to the table.
  TableErrors(const table::Table& table, std::size_t first,
              std::vector<table::ErrorsByWidth> errors, double power);

  // With a row for each kernel and signal.
  Matrix at(std::span<const Kernel> kernels, std::span<const double> k) const;

 private:
  // The panels of about one place and one width.
  struct Cell {
    Range x;
    std::vector<table::PanelErrors> errors;  // for each signal, times (x/reach)^power
  };

  std::vector<double> in_range(std::span<const Kernel> kernels, Range k) const;
  double of_law(const table::Law& law, const table::SignalEnd& signal, const Kernel& kernel,
                Range k) const;

  const table::Table& table_;
  std::size_t first_;
  double power_;
  std::vector<table::ErrorsByWidth> blanks_;           // for each signal, with no errors in them
  std::map<std::pair<int, std::size_t>, Cell> cells_;  // by the classes of x and of the width
};

}  // namespace trigquad::detail::bessel
