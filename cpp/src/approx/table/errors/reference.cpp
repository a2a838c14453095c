#include "approx/table/errors/reference.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "approx/table/errors/stencils.hpp"
#include "approx/table/log_panel.hpp"
#include "approx/table/loglog.hpp"
#include "base/parallel.hpp"
#include "model/numbers.hpp"

namespace trigquad::detail::table {
namespace {

static_assert(polynomial_samples == piece_terms);

// With fewer panels, the two ends of a lattice would leave nothing between them.
constexpr std::size_t least_fixed_panels = 32;
// Over a smaller part of x, its logarithm is as good as straight.
constexpr double least_log_step = 0.01;
// Of a panel's own error. To this, a series in log x is turned into series in x.
constexpr double part_of_error = 0.1;

}  // namespace

// The polynomials of all signals on a few panels.
class Reference::Block {
 public:
  Block(const Reference& reference, View<const double> y, bool wants_series)
      : of_(reference), y_(y), wants_series_(wants_series) {
    if (wants_series) chosen_.resize(block_panels * y.signals);
    if (of_.is_loglog_) log_y_ = logarithms_of(y);
  }

  void move_to(PanelRange panels) {
    panels_ = panels;
    if (!of_.is_loglog_) in_x_.choose(of_.grid_, panels);
    log_panels_ = {};
    if (!of_.logs_) return;
    const std::size_t shift = of_.first_log_;
    const std::size_t begin = std::max(panels.begin, of_.logs_->panels.begin + shift);
    log_panels_ = {begin, std::max(begin, std::min(panels.end, of_.logs_->panels.end + shift))};
    if (log_panels_.size() > 0)
      in_logs_.choose(*of_.logs_, {begin - shift, log_panels_.end - shift});
  }

  const LocalPolynomials& fit(std::size_t signal) {
    const double* y = y_[signal];
    std::array<bool, block_panels> is_in_logs{};
    if (of_.is_loglog_) {
      fit_logarithms(y, log_y_[signal]);
      is_in_logs.fill(true);
    } else {
      in_x_.fit(y, of_.is_fixed_, wants_series_, fits_);
      if (log_panels_.size() > 0) try_log_x(y, is_in_logs);
    }
    for (std::size_t lane = 0; lane < panels_.size() && wants_series_; ++lane) {
      Polynomial& own = chosen_[lane * y_.signals + signal];
      own.is_in_logs = is_in_logs[lane];
      own.error = fits_.error[lane];
      for (std::size_t k = 0; k < piece_terms; ++k) own.series[k] = fits_.series[k][lane];
    }
    return fits_;
  }

  // Once every signal has been fitted.
  void append(std::size_t panel, Piecewise& pieces) const {
    const std::span all(&chosen_[(panel - panels_.begin) * y_.signals], y_.signals);
    if (std::ranges::none_of(all, &Polynomial::is_in_logs)) {
      pieces.lower.push_back(of_.grid_.lower(panel));
      pieces.upper.push_back(of_.grid_.upper(panel));
      for (const Polynomial& own : all) {
        pieces.coefficients.insert(pieces.coefficients.end(), own.series.begin(), own.series.end());
      }
      return;
    }
    std::vector<double> tolerance;
    for (const Polynomial& own : all) tolerance.push_back(part_of_error * own.error + model::tiny);
    const auto evaluate = [&](Place place, double* values) {
      for (const Polynomial& own : all) {
        const double sum = legendre_sum(own.series, own.is_in_logs ? place.in_log_x : place.in_x);
        *values++ = of_.is_loglog_ ? std::exp(sum) : sum;
      }
    };
    append_log_panel(of_.grid_, panel, evaluate, tolerance, pieces);
  }

 private:
  struct Polynomial {
    std::array<double, piece_terms> series;
    double error;
    bool is_in_logs;
  };

  void try_log_x(const double* y, std::span<bool> is_in_logs) {
    in_logs_.fit(y + of_.first_log_, false, wants_series_, other_);
    for (std::size_t i = 0; i < log_panels_.size(); ++i) {
      const std::size_t lane = log_panels_.begin + i - panels_.begin;
      if (!(other_.error[i] < fits_.error[lane])) continue;
      is_in_logs[lane] = true;
      fits_.error[lane] = other_.error[i];
      fits_.step[lane] = other_.step[i];
      fits_.persistence[lane] = other_.persistence[i];
      for (std::size_t k = 0; k < piece_terms; ++k) fits_.series[k][lane] = other_.series[k][i];
    }
  }

  // An error of log y is a part of y.
  void fit_logarithms(const double* y, const double* log_y) {
    in_logs_.fit(log_y, false, wants_series_, fits_);
    for (std::size_t lane = 0; lane < panels_.size(); ++lane) {
      const double size = std::max(y[panels_.begin + lane], y[panels_.begin + lane + 1]);
      fits_.error[lane] = size * std::expm1(fits_.error[lane]);
      fits_.step[lane] = size * std::min(fits_.step[lane], 1.0);
    }
  }

  const Reference& of_;
  View<const double> y_;
  bool wants_series_;
  PanelRange panels_, log_panels_;
  StencilBlock in_x_, in_logs_;
  LocalPolynomials fits_{}, other_{};
  std::vector<Polynomial> chosen_;  // of shape (panels, signals)
  Matrix log_y_;
};

Reference::Reference(const Grid& grid, bool is_loglog)
    : grid_(grid),
      is_loglog_(is_loglog),
      is_fixed_(!is_loglog && grid.lattice && grid.panels.size() >= least_fixed_panels) {
  if (is_loglog) logs_ = grid.logarithms(0, grid.size());
  if (is_loglog || is_fixed_) return;
  const auto is_positive = [&](double point) { return grid.x(point) > 0; };
  const auto points = grid.points.span();
  first_log_ = std::size_t(std::ranges::find_if(points, is_positive) - points.begin());
  if (first_log_ <= grid.panels.begin && !is_positive(grid.ends.lower)) first_log_ = 1;
  const std::size_t first = std::max(first_log_, grid.panels.begin);
  std::size_t end = grid.panels.end;
  while (end > first && grid.width(end - 1) < least_log_step * grid.x(points[end - 1])) --end;
  const std::size_t last_sample = std::min(end + stencil_samples, grid.size());
  if (end > first && last_sample >= first_log_ + stencil_samples) {
    logs_ = grid.logarithms(first_log_, last_sample);
  }
}

void Reference::fit(View<const double> y, View<const double> sigma, PanelRange panels,
                    Piecewise* pieces, std::span<ErrorsByWidth> errors) const {
  const auto block = std::make_unique<Block>(*this, y, pieces != nullptr);
  const std::size_t blocks = ceil_div(panels.size(), block_panels);
  for (std::size_t index = 0; index < blocks; ++index) {
    poll_interrupt();
    const PanelRange own{panels.begin + index * panels.size() / blocks,
                         panels.begin + (index + 1) * panels.size() / blocks};
    block->move_to(own);
    for (std::size_t signal = 0; signal < y.signals; ++signal) {
      const LocalPolynomials& fits = block->fit(signal);
      if (errors.empty()) continue;
      errors[signal].add(fits, own, sigma.empty() ? nullptr : sigma[signal]);
    }
    if (!pieces) continue;
    const std::size_t before = pieces->coefficients.size();
    for (std::size_t panel = own.begin; panel < own.end; ++panel) block->append(panel, *pieces);
    // Where a polynomial overflows, so does its error.
    for (double& c : std::span(pieces->coefficients).subspan(before)) c = std::isfinite(c) ? c : 0;
  }
}

}  // namespace trigquad::detail::table
