// The tables of an FFT across SIMD lanes.
#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <vector>

#include "base/simd/dispatch.hpp"
#include "kernels/fft/loops.hpp"

namespace trigquad::detail {

template <class Real>
std::size_t lane_count() {
  return simd::loops<FftLoops<Real>>().lanes;
}

// Whether each prime factor has a butterfly: all to 127, and most to 257.
bool lane_fft_takes(std::size_t size);

// An estimate of the time for one vector of transforms, in vector operations.
double lane_fft_cost(std::size_t size);

// Writes z to an element of a complex table whose imaginary parts lie `gap` numbers further on.
template <class Real>
void put_complex(Real* target, std::complex<double> z, std::size_t gap = 1) {
  target[0] = Real(z.real());
  target[gap] = Real(z.imag());
}

template <class Real>
class LaneFft {
 public:
  // lane_fft_takes(size). A first radix, if it is given, is a small factor of the size.
  explicit LaneFft(std::size_t size, std::size_t first_radix = 0);
  ~LaneFft();
  LaneFft(const LaneFft&) = delete;
  LaneFft& operator=(const LaneFft&) = delete;

  FftView<Real> view() const {
    return {position_.size() - 1, passes_.size(), passes_.data(), position_.data()};
  }

  // The numbers in a buffer for one vector of transforms.
  std::size_t buffer_size() const { return view().pitch() * 2 * lanes_; }

  std::size_t bytes() const;

 private:
  struct Rader;

  std::size_t lanes_ = lane_count<Real>();
  std::vector<std::unique_ptr<const Rader>> raders_;
  std::vector<FftPass<Real>> passes_;
  std::vector<Real> tables_;
  std::vector<std::uint32_t> position_;
};

}  // namespace trigquad::detail
