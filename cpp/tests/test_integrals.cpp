// The integrals of piecewise polynomials, on f(x) = x, whose transform is elementary.

#include <complex>

#include "check.hpp"
#include "transform/panels/transform.hpp"
#include "transform/samples/piecewise.hpp"

using namespace trigquad;
using namespace trigquad::detail;

namespace {

// Every second value is multiplied by `sign`.
std::vector<double> log_spaced(std::size_t count, double first, double last, double sign = 1) {
  std::vector<double> values(count);
  for (std::size_t j = 0; j < count; ++j) {
    values[j] = first * std::pow(last / first, double(j) / double(count - 1)) * (j % 2 ? sign : 1);
  }
  return values;
}

void check_values(Parity parity, const std::vector<double>& edges, const std::vector<double>& omega,
                  const std::vector<double>& values) {
  for (std::size_t k = 0; k < omega.size(); ++k) {
    const long double w = omega[k];
    const auto primitive = [&](long double x) {
      return std::polar(1.0L, w * x) * std::complex<long double>(1 / (w * w), -x / w);
    };
    const auto exact = primitive(edges.back()) - primitive(edges.front());
    CHECK(std::abs(values[k] - (parity == Parity::sine ? exact.imag() : exact.real())) < 3e-11);
  }
}

template <class Check>
void for_each_case(const Check& check) {
  for (const Parity parity : {Parity::cosine, Parity::sine}) {
    for (const std::size_t edges : {2, 9, 700}) {
      for (const std::size_t frequencies : {3, 5001})
        check(parity, log_spaced(edges, 1e-4, 20), log_spaced(frequencies, 1e-2, 1e5, -1));
    }
  }
}

}  // namespace

TEST(integrals, of_legendre_panels) {
  for_each_case([](Parity parity, const auto& edges, const auto& omega) {
    const std::size_t panels = edges.size() - 1;
    std::vector<double> series(panels * panel_terms), values(omega.size());
    for (std::size_t i = 0; i < panels; ++i) {
      series[i * panel_terms] = (edges[i + 1] + edges[i]) / 2;
      series[i * panel_terms + 1] = (edges[i + 1] - edges[i]) / 2;
    }
    const double allowance[] = {1e-11};
    const PanelSet function{0, {edges.data(), panels}, {&edges[1], panels}, series, allowance};
    transform_panels(parity, function, omega, true, values, {}, 2);
    check_values(parity, edges, omega, values);
  });
}

TEST(integrals, of_lines_and_cubics_through_samples) {
  for_each_case([](Parity parity, const auto& edges, const auto& omega) {
    const std::vector<double> zeros(edges.size());
    for (const double* curvatures : {zeros.data(), static_cast<const double*>(nullptr)}) {
      std::vector<double> values(omega.size());
      samples::add_integrals(
          {parity, false}, {edges, {edges.data(), 1, edges.size()}, {curvatures, 1, edges.size()}},
          omega, {values.data(), 1, values.size()}, 2);
      check_values(parity, edges, omega, values);
    }
  });
}
