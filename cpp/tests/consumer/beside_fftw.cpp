// A host that plans with FFTW on one thread while trigquad plans with the same FFTW on another.

#include <fftw3.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdio>
#include <mutex>
#include <numbers>
#include <thread>
#include <vector>

#include <trigquad/trigquad.hpp>

namespace {

std::mutex planner;
int times_trigquad_locked = 0;

// Of FFTW's own DCT-I of ones, which is 2N at 0.
double fftw_error(int N) {
  std::vector<double> x(N + 1, 1), y(N + 1);
  std::unique_lock lock(planner);
  const fftw_plan plan = fftw_plan_r2r_1d(N + 1, x.data(), y.data(), FFTW_REDFT00, FFTW_ESTIMATE);
  lock.unlock();
  fftw_execute(plan);
  lock.lock();
  fftw_destroy_plan(plan);
  return std::abs(y[0] / (2 * N) - 1);
}

double sech(double x) { return 1 / std::cosh(std::numbers::pi * x); }

double sech_error(std::size_t P) {
  const trigquad::Rule rule(trigquad::Parity::cosine, P, P);
  std::vector<double> samples(rule.size()), values(rule.size());
  for (std::size_t n = 0; n < rule.size(); ++n) samples[n] = sech(double(n) / double(P));
  rule.grid(samples, values);
  double error = 0;
  for (std::size_t j = 0; j < rule.size(); ++j)
    error = std::max(error, std::abs(values[j] - samples[j] / 2));
  return error;
}

}  // namespace

int main() {
  trigquad::set_planner_lock(
      [](void* mutex) {
        static_cast<std::mutex*>(mutex)->lock();
        ++times_trigquad_locked;
      },
      [](void* mutex) { static_cast<std::mutex*>(mutex)->unlock(); }, &planner);

  std::atomic<bool> done = false;
  double host_error = 0, error = 0;
  std::thread host([&] {
    for (int round = 0; !done; ++round)
      host_error = std::max(host_error, fftw_error(2 + round % 300));
  });
  for (int round = 0; round < 200; ++round) {
    error = std::max({error, sech_error(20), sech_error(24), sech_error(32)});
    // On some processors, none of those sizes needs FFTW.
    const trigquad::DctPlan<double> plan({trigquad::Parity::cosine, 1}, 2 + round,
                                         trigquad::DctMethod::fftw);
    trigquad::clear_cache();
  }
  done = true;
  host.join();
  std::printf("sech within %.1e, FFTW within %.1e; trigquad took the host's lock %d times\n", error,
              host_error, times_trigquad_locked);
  return error < 1e-13 && host_error < 1e-14 && times_trigquad_locked > 0 ? 0 : 1;
}
