#include "transform/fourier/engine/table.hpp"

#include <algorithm>
#include <cmath>

#include "base/matrix.hpp"
#include "base/parallel.hpp"
#include "kernels/type3/type3.hpp"
#include "transform/fourier/engine/table_parts.hpp"

namespace trigquad::detail {
namespace {

// An interpolant is continuous, and a spline has two continuous derivatives. What rounding has left
// of those jumps, relative to the terms that they are made of, is not worth a sum.
constexpr double jump_noise = 16 * 0x1p-52;

class TableBand {
 public:
  TableBand(const Piecewise& table, Frequencies frequencies, View<double> cosines,
            View<double> sines, int workers)
      : table_(table),
        parts_(table, frequencies),
        frequencies_(frequencies),
        cosines_(cosines),
        sines_(sines),
        workers_(workers) {}

  // The loops are made for a number of terms that is at least the table's.
  template <std::size_t terms>
  void add_narrow_panels() const {
    parts_.for_each_batch_of_nodes([&](PanelRange batch, std::span<const double> nodes) {
      Matrix weights(table_.signals, nodes.size(), Matrix::unset);
      parts_.for_each_narrow(
          batch, [&](std::size_t panel, std::size_t first, const PanelRule& rule) {
            for (std::size_t signal = 0; signal < table_.signals; ++signal) {
              const double* series = table_.series(panel, signal);
              double c[terms];
              for (std::size_t k = 0; k < terms; ++k) {
                c[k] = k < table_.terms ? table_.half_width(panel) * series[k] : 0;
              }
              double* row = weights[signal] + first;
              for (std::size_t j = 0; j < rule.size; ++j) {
                double weight = c[terms - 1] * rule.masses[terms - 1][j];
                for (std::size_t k = terms - 1; k-- > 0;) weight += c[k] * rule.masses[k][j];
                row[j] = weight;
              }
            }
          });
      add_scattered({nodes, weights.view(), frequencies_, cosines_, sines_, workers_});
    });
  }

  void add_wide_panels() const {
    if (!parts_.has_wide()) return;
    require_memory(16.0 * double(table_.size()) * double(table_.signals + 1), "the jumps");
    Buffer<double> points(2 * table_.size());
    Matrix jumps(table_.signals, points.size(), Matrix::unset);
    for (std::size_t order = 0; order < table_.terms; ++order) {
      poll_interrupt();
      const std::size_t count = find_jumps(order, points.data(), jumps.view());
      if (count > 0) add_jumps(order, points.span().first(count), jumps.view().columns(0, count));
    }
  }

 private:
  static constexpr std::size_t none = std::size_t(-1);

  // Returns the number of places at which the derivative of this order jumps.
  std::size_t find_jumps(std::size_t order, double* points, View<double> jumps) const {
    std::size_t count = 0;
    double before[max_table_terms] = {}, after[max_table_terms] = {};
    const auto add_joint = [&](std::size_t ending, std::size_t beginning, double x) {
      bool matters = false;
      for (std::size_t signal = 0; signal < table_.signals; ++signal) {
        double jump = 0, size = 0;
        for (std::size_t k = order; k < table_.terms; ++k) {
          const double left = ending == none ? 0 : before[k] * table_.series(ending, signal)[k];
          const double right =
              beginning == none ? 0 : after[k] * table_.series(beginning, signal)[k];
          jump += (k + order) % 2 ? left + right : left - right;
          size += std::abs(left) + std::abs(right);
        }
        jumps.data[signal * jumps.pitch + count] = jump;
        matters |= !(std::abs(jump) <= jump_noise * size) || std::isinf(size);
      }
      points[count] = x;
      count += matters;
    };
    std::size_t open = none;  // the wide panel whose upper end is still to come
    for (std::size_t panel = 0; panel < table_.size(); ++panel) {
      if (!parts_.is_wide(panel)) continue;
      if (open != none && table_.upper[open] != table_.lower[panel]) {
        add_joint(open, none, table_.upper[open]);
        open = none;
      }
      parts_.derivative_factors(panel, order, after);
      add_joint(open, panel, table_.lower[panel]);
      std::ranges::copy(after, before);
      open = panel;
    }
    add_joint(open, none, table_.upper[open]);
    return count;
  }

  // Their term is i^(order − 1)·(lowest_omega/ω)^order/ω·Σ jumps·exp(iωx).
  void add_jumps(std::size_t order, std::span<const double> points,
                 View<const double> jumps) const {
    const std::size_t count = frequencies_.size();
    // An odd power of i swaps the parities.
    const View<double> by_cosines = order % 2 ? cosines_ : sines_;
    const View<double> by_sines = order % 2 ? sines_ : cosines_;
    Matrix cosine_sums(by_cosines.signals, count), sine_sums(by_sines.signals, count);
    add_scattered({points, jumps, frequencies_, cosine_sums.view(), sine_sums.view(), workers_});
    Buffer<double> factors(count);
    for (std::size_t j = 0; j < count; ++j) {
      const double inverse = 1 / (frequencies_.values[j] * frequencies_.to_radians());
      factors[j] = order % 4 < 2 ? inverse : -inverse;
      for (std::size_t m = 0; m < order; ++m) factors[j] *= parts_.lowest_omega() * inverse;
    }
    const auto add = [&](View<const double> sums, double sign, View<double> target) {
      for (std::size_t signal = 0; signal < target.signals; ++signal) {
        const double* source = sums[signal];
        double* row = target[signal];
        for (std::size_t j = 0; j < count; ++j) row[j] += sign * factors[j] * source[j];
      }
    };
    add(cosine_sums.view(), order % 2 ? 1 : -1, by_cosines);
    add(sine_sums.view(), 1, by_sines);
  }

  const Piecewise& table_;
  TableParts parts_;
  Frequencies frequencies_;
  View<double> cosines_, sines_;
  int workers_;
};

}  // namespace

void add_table_band(const Piecewise& table, Frequencies frequencies, View<double> cosines,
                    View<double> sines, int workers) {
  poll_interrupt();
  const TableBand band(table, frequencies, cosines, sines, workers);
  table.terms <= 4 ? band.add_narrow_panels<4>() : band.add_narrow_panels<max_table_terms>();
  band.add_wide_panels();
}

}  // namespace trigquad::detail
