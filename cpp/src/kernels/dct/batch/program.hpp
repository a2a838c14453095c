// The steps that compute a transform within one SIMD lane.
#pragma once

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

  // lane_fft_takes(form.N). If it has passages, the view lacks the steps that they do.
  Program(const Form& form, bool has_passages);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  const Ports& ports() const { return ports_; }
  const ProgramView<Real>& view() const { return view_; }
  const Passage<Real>& entry() const { return entry_; }
  const Passage<Real>& exit() const { return exit_; }
  // About how often the steps of the view sweep the buffer.
  double sweeps() const { return sweeps_; }
  std::size_t bytes() const;

 private:
  using Complex = std::complex<double>;

  struct Stage {
    std::vector<Turn<Real>> turns;
    std::vector<Mix<Real>> mixes;

    void turn(std::uint32_t element, Complex factor);
  };

  // The elements of one FFT.
  struct Range {
    std::uint32_t first;
    const std::uint32_t* position;

    std::uint32_t input(std::size_t j) const { return first + position[j]; }
    std::uint32_t output(std::size_t k) const { return first + std::uint32_t(k); }
  };

  void make_passages(const Form& form);
  double count_sweeps() const;
  void list_rows(const Taps& taps, Passage<Real>& passage, std::vector<std::uint32_t>& rows) const;
  // An FFT that `leads` takes inputs as they are, so that the entry can do its first pass.
  Range add_fft(std::size_t size, bool leads = false);
  Ports add(int type, bool sine, std::size_t N);
  Ports add_even_type1(bool sine, std::size_t N);
  Ports add_odd_type1(bool sine, std::size_t N);
  Ports add_even_type2_or_3(bool third, std::size_t N);
  Ports add_even_type4(std::size_t N);
  Ports add_odd(int type, std::size_t N);

  bool has_passages_;
  std::uint32_t elements_ = 0;
  std::vector<std::uint32_t> zeros_, butterflies_;
  Stage before_, after_;
  std::vector<Fold> folds_;
  std::vector<FoldedMix<Real>> folded_mixes_;
  std::size_t last_split_ = 0;  // where its folded mixes begin
  std::list<LaneFft<Real>> tables_;
  std::vector<PlacedFft<Real>> ffts_;
  Ports ports_;
  ProgramView<Real> view_;
  double sweeps_;
  Passage<Real> entry_{}, exit_{};
  std::vector<std::uint32_t> entry_rows_, exit_rows_;
};

}  // namespace trigquad::detail
