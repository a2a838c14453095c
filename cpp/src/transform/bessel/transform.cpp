#include "transform/bessel/transform.hpp"

#include <algorithm>
#include <bit>
#include <bitset>
#include <numbers>
#include <numeric>

#include "base/checks.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail::bessel {
namespace {

constexpr std::size_t most_orders = 1024, numbers_per_task = 1 << 13;
// Past this, a far zone is kept only if the call that makes it has more use for it.
constexpr std::size_t most_kept_bytes = 64 << 20;
// Of an octave's allowance: for the joints, the far zone, and the last terms of the near series.
constexpr double joint_share = 0.5, far_share = 0.4, near_share = 0.1;
// Before this part of its edge, the window of a chirp's tail changes nothing.
constexpr double unfaded_part = 1.0 / 8;

// A key holds the exponents of K and of end_of_waves(), as doubles do. That of k = 0 is 0.
constexpr int exponent_bits = 11, exponent_bias = 1023;
std::uint64_t exponent_of(double value) { return std::bit_cast<std::uint64_t>(value) << 1 >> 53; }
double power_of(std::uint64_t exponent) { return std::bit_cast<double>(exponent << 53 >> 1); }

model::Model with_ends_faded(model::Model model) {
  for (model::Pieces& pieces : model.pieces)
    pieces = {faded(std::move(pieces.series), model.open_ends), pieces.wavenumber};
  return model;
}

}  // namespace

void Orders::check() const {
  if (values.empty() || values.size() > most_orders)
    reject("order must hold from 1 to ", most_orders, " numbers, not ", values.size());
  for (const double order : values) {
    if (!(is_spherical ? order >= 0 && order == std::floor(order) : order > -1))
      reject("order must be ", is_spherical ? "whole and not negative" : "above -1", ", not ",
             order);
    if (order > highest_order) reject("order is ", order, ", past the limit of ", highest_order);
  }
}

double Orders::power_of_k() const { return std::min(std::ranges::min(values), 0.0); }

std::vector<Kernel> Orders::kernels() const {
  std::vector<Kernel> all;
  for (const double order : values) {
    all.push_back(is_spherical ? Kernel(order + 0.5, 0.5, std::sqrt(std::numbers::pi / 2))
                               : Kernel(order, power_of_k(), 1));
  }
  return all;
}

void check_k(std::span<const double> k) {
  for (const double own : k) {
    if ((least_k <= own && own <= greatest_k) || own == 0) continue;
    if (own < 0) reject("k must not be negative, but has ", own);
    reject("k must be 0 or from ", least_k, " to ", greatest_k, ", but has ", own);
  }
}

Transform::Transform(ModelState own, Orders orders)
    : ModelTransform(std::move(own)),
      orders_(std::move(orders)),
      kernels_(orders_.kernels()),
      power_of_k_(orders_.power_of_k()),
      faded_(with_ends_faded(state().model)),
      errors_(state().model, Window(kernels_)),
      near_(faded_, kernels_),
      joints_(faded_) {
  for (std::size_t c = 0; c < components(); ++c) {
    const double largest = power_of_k_ < 0 ? infinity : errors_.largest(c);
    const bool is_met = largest <= tolerance(c, 1, 0) || (!state().has_met && largest < infinity);
    error_ = std::max(error_, is_met ? largest : infinity);
  }
}

void Transform::check_points(std::span<const double> k) const { check_k(k); }

bool Transform::diverges(std::span<const double> k) const {
  const auto is_level = [](const Kernel& kernel) { return kernel.order_at_zero() == 0; };
  return (power_of_k_ < 0 || (!faded_.has_integral && std::ranges::any_of(kernels_, is_level))) &&
         std::ranges::count(k, 0.0) > 0;
}

double Transform::size(std::size_t output, double k) const {
  return state().sizes[output % components()] * (power_of_k_ < 0 ? std::pow(k, power_of_k_) : 1);
}

std::uint64_t Transform::key_of(double k) const {
  if (faded_.tails.empty() || k == 0) return exponent_of(k);
  return exponent_of(end_of_waves(faded_.tails, k)) << exponent_bits | exponent_of(k);
}

const Transform::Octave& Transform::octave(std::uint64_t key) const {
  if (const auto* kept = octaves_.find(key)) return **kept;
  auto made = std::make_unique<Octave>();
  made->allowances.assign(components(), infinity);
  for (const Kernel& kernel : kernels_) {
    for (std::size_t c = 0; c < components(); ++c) {
      made->errors.push_back(
          errors_.in_octave(kernel, c, power_of(key), power_of(key >> exponent_bits)));
      made->allowances[c] = std::min(made->allowances[c], made->errors.back().allowance);
    }
  }
  return *octaves_.keep(key, std::move(made));
}

std::optional<FarZone> Transform::far_zone(std::uint64_t key) const {
  const auto part = [&](double share) {
    model::PerComponent parts = octave(key).allowances;
    for (double& each : parts) each *= share;
    return parts;
  };
  const double K = power_of(key), rough = joints_.last_rough(kernels_, K, part(joint_share));
  const double end =
      std::max(power_of(key >> exponent_bits),
               rough > 0 ? model::power_of_two_above(2 * std::max(rough, window_radians / K)) : 0);
  if (end == 0) return {};
  return FarZone(faded_, amplitudes_.get([&] { return Amplitudes(kernels_); }), K, end,
                 part(far_share));
}

void Transform::add_far_zone(std::uint64_t key, std::span<const double> k,
                             std::span<const double> s, View<double> sums,
                             bool is_needed_again) const {
  const auto& shelf = octave(key).far;
  const std::optional<FarZone>* zone = shelf.find(0);
  std::optional<FarZone> made;
  if (!zone) {
    made = far_zone(key), zone = &made;
    const std::size_t bytes = made ? made->bytes() : 0;
    if (is_needed_again || kept_bytes_ + bytes <= most_kept_bytes)
      kept_bytes_ += bytes, zone = &shelf.keep(0, std::move(made));
  }
  if (*zone) (*zone)->add(k, s, sums);
}

void Transform::prepare_near_zones(std::span<const double> k) const {
  std::bitset<1 << exponent_bits> is_needed;
  std::uint64_t last = 0;
  for (const double own : k) {
    if (exponent_of(own) != last) is_needed[last = exponent_of(own)] = true;
  }
  std::vector<int> exponents;
  for (std::size_t exponent = 1; exponent < is_needed.size(); ++exponent) {
    if (is_needed[exponent] && !near_series_.find(exponent))
      exponents.push_back(int(exponent) - exponent_bias);
  }
  if (exponents.empty()) return;
  std::vector<Matrix> all = near_.series(exponents);
  for (std::size_t j = 0; j < all.size(); ++j) {
    const double K = std::ldexp(1.0, exponents[j]);
    NearSeries series{std::move(all[j]), {}};
    const Octave& own = octave(exponent_of(K));
    for (std::size_t row = 0; row < series.rows.rows(); ++row) {
      std::size_t terms = series.rows.columns();
      double left = near_share / double(parts()) * own.errors[row / parts()].allowance;
      while (terms > 1 && (left -= std::abs(series.rows[row][terms - 1])) > 0) --terms;
      series.terms.push_back(terms);
    }
    near_series_.keep(exponent_of(K), std::move(series));
  }
}

const FunctionTransform& Transform::cosine_transform() const {
  return *cosine_.get([&] {
    return std::make_unique<FunctionTransform>(TransformState{summands_of(state().model)});
  });
}

void Transform::add_points(std::span<const double> k, View<double> sums) const {
  const double order = faded_.order_at_zero;
  for (const model::PointMass& point : faded_.points) {
    for (std::size_t row = 0; row < sums.signals; ++row) {
      const Kernel& kernel = kernels_[row / point.monopoles.size()];
      const std::size_t s = row % point.monopoles.size();
      for (std::size_t j = 0; j < k.size(); ++j) {
        if (point.x > 0 || order == 0) {
          sums(row, j) += point.monopoles[s] * kernel(k[j] * point.x);
        } else if (kernel.order_at_zero() == order) {
          sums(row, j) += point.dipoles[s] * kernel.lead() * std::pow(k[j], order);
        }
      }
    }
  }
}

void Transform::sum(std::uint64_t key, std::span<const double> k, View<double> sums,
                    bool is_needed_again) const {
  const std::size_t signals = components() * parts();
  if (key == 0) {
    std::vector<double> integrals(signals);
    cosine_transform().evaluate(Kind::cosine, Frequencies::omega(k.first(1)), integrals, 1);
    for (std::size_t row = 0; row < sums.signals; ++row) {
      const double factor = kernels_[row / signals](0);
      std::fill_n(sums[row], k.size(), factor == 0 ? 0 : factor * integrals[row % signals]);
    }
    return;
  }
  Buffer<double> s(k.size());
  const double inverse = 1 / power_of(key);
  for (std::size_t j = 0; j < k.size(); ++j) s[j] = k[j] * inverse;
  const NearSeries& near = *near_series_.find(exponent_of(k[0]));
  for (std::size_t row = 0; row < sums.signals; ++row)
    sum_series({near.rows[row], near.terms[row]}, s.span(), sums[row]);
  add_far_zone(key, k, s.span(), sums, is_needed_again);
  add_points(k, sums);
  for (std::size_t j = 0; j < k.size() && power_of_k_ < 0; ++j) {
    const double factor = std::pow(k[j], power_of_k_);
    for (std::size_t row = 0; row < sums.signals; ++row) sums(row, j) *= factor;
  }
}

void Transform::evaluate(std::span<const double> k, std::span<double> numbers, int workers) const {
  check_size("values", numbers.size(), k.size(), {outputs(), parts()});
  const auto values = View<double>::of(numbers.data(), k.size(), {outputs(), parts()});
  prepare_near_zones(k);
  const std::size_t grain = std::max<std::size_t>(numbers_per_task / values.signals, 256);
  parallel_for(workers, k.size(), grain, [&](std::size_t begin, std::size_t end) {
    // Each is a key, and below it an index.
    constexpr int index_bits = 32;
    Buffer<std::uint64_t> order(end - begin);
    for (std::size_t j = 0; j < order.size(); ++j)
      order[j] = key_of(k[begin + j]) << index_bits | j;
    if (!std::ranges::is_sorted(order.span())) std::ranges::sort(order.span());
    Buffer<double> sorted(order.size());
    for (std::size_t j = 0; j < order.size(); ++j) sorted[j] = k[begin + std::uint32_t(order[j])];
    Matrix sums(values.signals, order.size(), Matrix::unset);
    for (std::size_t first = 0, last; first < order.size(); first = last) {
      const std::uint64_t key = order[first] >> index_bits;
      last = std::size_t(std::ranges::lower_bound(order.span(), (key + 1) << index_bits) -
                         order.span().begin());
      sum(key, sorted.span().subspan(first, last - first), sums.view().columns(first, last - first),
          k.size() > grain);
    }
    for (std::size_t row = 0; row < values.signals; ++row) {
      double* target = values.columns(begin, order.size())[row];
      for (std::size_t j = 0; j < order.size(); ++j)
        target[std::uint32_t(order[j]) * values.inner] = sums[row][j];
    }
  });
}

// A window that suits a chirp under a plain wave does so under the kernel, whose amplitude is
// smooth.
void Transform::add_chirp_errors(std::span<const double> k, View<double> errors) const {
  const model::Model& model = state().model;
  Range x{infinity, 0};
  for (const model::OpenEnd& end : model.open_ends) {
    if (end.is_chirp)
      x = {std::min(x.lower, end.place(end.outward ? unfaded_part * end.edge : 0)), infinity};
  }
  if (x.upper == 0) return;
  const FunctionTransform& windows = *chirps_.get([&] {
    Summands made{.components = model.components, .parts = model.parts};
    made.errors.resize(model.components);
    for (const model::OpenEnd& end : model.open_ends) {
      if (end.is_chirp) made.windows.push_back(window_changes(end, model.pieces[0], made.errors));
    }
    return std::make_unique<FunctionTransform>(TransformState{std::move(made)});
  });
  x.upper = model.pieces[0].series.upper.back();
  Matrix own(components(), k.size());
  windows.errors(Kind::cosine, Frequencies::omega(k), own.span());
  for (std::size_t output = 0; output < outputs(); ++output) {
    for (std::size_t j = 0; j < k.size(); ++j) {
      if (k[j] > 0)
        errors(output, j) +=
            own[output % components()][j] *
            kernels_[output / components()].envelope({k[j] * x.lower, k[j] * x.upper});
    }
  }
}

void Transform::errors(std::span<const double> k, std::span<double> numbers) const {
  check_size("errors", numbers.size(), k.size(), {outputs(), 1});
  const auto errors = View<double>::of(numbers.data(), k.size(), {outputs(), 1});
  const Octave* own = nullptr;
  std::uint64_t last_key = 0;
  for (std::size_t j = 0; j < k.size(); ++j) {
    if (j % numbers_per_task == 0) poll_interrupt();
    const std::uint64_t key = key_of(k[j]);
    if (key == 0) {
      model::PerComponent of_integral(components());
      cosine_transform().errors(Kind::cosine, Frequencies::omega(k.subspan(j, 1)), of_integral);
      for (std::size_t output = 0; output < outputs(); ++output)
        errors(output, j) =
            kernels_[output / components()](0) == 0 ? 0 : of_integral[output % components()];
      continue;
    }
    if (std::exchange(last_key, key) != key) own = &octave(key);
    for (std::size_t output = 0; output < own->errors.size(); ++output)
      numbers[output * k.size() + j] = own->errors[output].at(k[j]);
  }
  add_chirp_errors(k, errors);
  for (std::size_t j = 0; j < numbers.size() && power_of_k_ < 0; ++j) {
    const double each = k[j % k.size()];
    numbers[j] = each == 0 ? infinity : numbers[j] * std::pow(each, power_of_k_);
  }
  for (double& error : numbers) error = std::fmin(error, error_);
}

}  // namespace trigquad::detail::bessel
