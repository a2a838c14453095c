// The steps that compute a transform within one SIMD lane.
#pragma once

#include <array>
#include <complex>
#include <list>
#include <vector>

#include "kernels/dct/batch/loops.hpp"
#include "kernels/dct/form.hpp"
#include "kernels/fft/lane_fft.hpp"

namespace trigquad::detail {

// Where an input goes or an output is found, and its sign.
template <class Real>
struct Tap {
  std::uint32_t slot;
  Real factor;
};

// It computes the plain sums Σ_j x(j)·cos(πjk/N), or sin, in which each input counts once.
template <class Real>
class Program {
 public:
  using Taps = std::vector<Tap<Real>>;

  struct Ports {
    Taps inputs, outputs;
  };

  // lane_fft_takes(form.N).
  explicit Program(const Form& form);

  const Ports& ports() const { return ports_; }
  ProgramView<Real> view() const;
  // With the mixes that a Passage can do, which `view` then loses.
  Passage<Real> take_entry(ProgramView<Real>& view) const;
  Passage<Real> take_exit(ProgramView<Real>& view) const;
  std::size_t bytes() const;

 private:
  using Complex = std::complex<double>;

  struct Stage {
    std::vector<Turn<Real>> turns;
    std::vector<Mix<Real>> mixes;

    void turn(std::uint32_t element, Complex factor);
    void mix(std::uint32_t a, std::uint32_t b, const std::array<Complex, 4>& factors);
  };

  // The elements of one FFT.
  struct Range {
    std::uint32_t first;
    const std::uint32_t* position;

    std::uint32_t input(std::size_t j) const { return first + position[j]; }
    std::uint32_t output(std::size_t k) const { return first + std::uint32_t(k); }
  };

  struct Rows {
    std::vector<std::uint32_t> plain, mixed;

    Rows() = default;
    Rows(const Taps& taps, const std::vector<Mix<Real>>& mixes, std::size_t slots);
    Passage<Real> take(Steps<Mix<Real>>& mixes) const;
  };

  Range add_fft(std::size_t size);
  Ports add(int type, bool sine, std::size_t N);
  Ports add_even_type1(bool sine, std::size_t N);
  Ports add_odd_type1(bool sine, std::size_t N);
  Ports add_even_type2_or_3(bool third, std::size_t N);
  Ports add_even_type4(std::size_t N);
  Ports add_odd(int type, std::size_t N);

  std::uint32_t elements_ = 0;
  std::vector<std::uint32_t> zeros_;
  std::vector<Fold> folds_;
  Stage before_, after_;
  std::list<LaneFft<Real>> tables_;
  std::vector<PlacedFft<Real>> ffts_;
  Ports ports_;
  Rows entry_, exit_;
};

}  // namespace trigquad::detail
