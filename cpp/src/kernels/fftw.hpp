// The only door to FFTW. It keeps FFTW's traps in one place: the planner's lock, plans that
// overwrite their arrays, and allocations that abort the process when they fail.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "base/checks.hpp"
#include "trigquad/dct.hpp"

namespace trigquad::detail::fftw {

// A real transform, or none for the complex FFT.
using Kind = std::optional<DctKind>;
inline constexpr Kind complex_forward;

// An out-of-place plan that may destroy its input. Its arrays are aligned to a cache line; complex
// ones are interleaved.
template <class Real>
class Plan {
 public:
  Plan(Kind kind, std::size_t size, Effort effort);
  ~Plan();
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  void execute(Real* input, Real* output) const;

  // An estimate, since FFTW does not tell.
  std::size_t bytes() const;

 private:
  Kind kind_;
  std::size_t size_;
  void* plan_;
};

template <class Real>
std::string export_wisdom();

template <class Real>
bool import_wisdom(const std::string& text);

// Empty in a build without FFTW.
std::string version();
bool is_present();
bool is_bundled();

inline void require() {
  if (is_present()) return;
  reject(
      "the methods \"fftw\" and \"split\" need FFTW, and this trigquad was built without it. "
      "Install it (apt install libfftw3-dev, dnf install fftw-devel or brew install fftw; "
      "on Windows, take a Python for which pyFFTW has a wheel) and "
      "build trigquad again, or leave the method to \"auto\", which needs no FFTW");
}

// What set_planner_lock was given.
struct HostLock {
  void (*lock)(void*) = nullptr;
  void (*unlock)(void*) = nullptr;
  void* context = nullptr;
};
void set_host_lock(HostLock lock);

}  // namespace trigquad::detail::fftw
