// For even N, types II to IV are one complex FFT of N/2 points between twiddles, after Makhoul, "A
// fast cosine transform in one and two dimensions" (1980). Type I splits into type III and itself
// at half the length. Odd N takes an FFT of N points: two signals could share it, but the rounding
// errors or NaNs of one would then reach the other.

#include "kernels/dct/batch/program.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "base/angles/roots.hpp"

namespace trigquad::detail {
namespace {

constexpr std::uint32_t real_part(std::uint32_t element) { return 2 * element; }
constexpr std::uint32_t imaginary_part(std::uint32_t element) { return 2 * element + 1; }

// Makhoul's order: the even elements, then the odd ones backwards.
constexpr std::size_t reordered(std::size_t j, std::size_t N) {
  return j % 2 == 0 ? j / 2 : N - 1 - j / 2;
}

// If Z is the FFT of a real signal taken in pairs, then with t the twiddle between its even and odd
// elements, w times its own DFT at k is this multiple of Z[k] if sign = −1, plus this multiple of
// conj(Z[−k]) if sign = 1.
std::complex<double> unpairing(std::complex<double> w, std::complex<double> w_times_t,
                               double sign) {
  return 0.5 * (w + sign * std::complex(-w_times_t.imag(), w_times_t.real()));
}

template <class T>
Steps<T> steps(const std::vector<T>& list) {
  return {list.data(), list.data() + list.size()};
}

}  // namespace

template <class Real>
Program<Real>::Program(const Form& form) {
  ports_ = add(form.kind.type, form.sine, form.N);
  // A split learns its slots from its halves, so its folds were added after theirs.
  std::ranges::reverse(folds_);
  // Only type III begins with its mixes, and only in type II are all parts of the last ones
  // outputs.
  const std::vector<Mix<Real>> none;
  entry_ = Rows(ports_.inputs, form.kind.type == 3 ? before_.mixes : none, 2 * elements_);
  exit_ = Rows(ports_.outputs, form.kind.type == 2 ? after_.mixes : none, 2 * elements_);
}

template <class Real>
Program<Real>::Rows::Rows(const Taps& taps, const std::vector<Mix<Real>>& mixes,
                          std::size_t slots) {
  std::vector<std::uint32_t> row_of(slots);
  for (std::uint32_t row = 0; row < taps.size(); ++row) row_of[taps[row].slot] = row;
  std::vector<bool> is_mixed(taps.size());
  for (const Mix<Real>& mix : mixes) {
    for (const auto slot :
         {real_part(mix.a), imaginary_part(mix.a), real_part(mix.b), imaginary_part(mix.b)}) {
      is_mixed[mixed.emplace_back(row_of[slot])] = true;
    }
  }
  for (std::uint32_t row = 0; row < taps.size(); ++row) {
    if (!is_mixed[row]) plain.push_back(row);
  }
}

template <class Real>
Passage<Real> Program<Real>::Rows::take(Steps<Mix<Real>>& mixes) const {
  return {steps(plain), mixed.empty() ? Steps<Mix<Real>>{} : std::exchange(mixes, {}),
          mixed.data()};
}

template <class Real>
Passage<Real> Program<Real>::take_entry(ProgramView<Real>& view) const {
  return entry_.take(view.before.mixes);
}

template <class Real>
Passage<Real> Program<Real>::take_exit(ProgramView<Real>& view) const {
  return exit_.take(view.after.mixes);
}

template <class Real>
ProgramView<Real> Program<Real>::view() const {
  // An odd number of elements, so that buffers share no cache sets.
  return {2 * std::size_t(elements_ | 1),
          steps(zeros_),
          steps(folds_),
          {steps(before_.turns), steps(before_.mixes)},
          steps(ffts_),
          {steps(after_.turns), steps(after_.mixes)}};
}

template <class Real>
std::size_t Program<Real>::bytes() const {
  std::size_t total = elements_ * (2 * sizeof(Turn<Real>) + 4 * sizeof(Tap<Real>));
  for (const LaneFft<Real>& table : tables_) total += table.bytes();
  return total;
}

template <class Real>
void Program<Real>::Stage::turn(std::uint32_t element, Complex factor) {
  const auto re = Real(factor.real()), im = Real(factor.imag());
  turns.push_back({element, {{re, -im}, {im, re}}});
}

template <class Real>
void Program<Real>::Stage::mix(std::uint32_t a, std::uint32_t b,
                               const std::array<Complex, 4>& factors) {
  Mix<Real>& step = mixes.emplace_back(Mix<Real>{a, b, {}});
  for (std::size_t i = 0; i < factors.size(); ++i) put_complex(step.factors[i], factors[i]);
}

template <class Real>
auto Program<Real>::add_fft(std::size_t size) -> Range {
  const FftView<Real> fft = tables_.emplace_back(size).view();
  if (size > 1) ffts_.push_back({fft, elements_});
  elements_ += std::uint32_t(size);
  return {elements_ - std::uint32_t(size), fft.position};
}

template <class Real>
auto Program<Real>::add(int type, bool sine, std::size_t N) -> Ports {
  if (type == 1) return N % 2 ? add_odd_type1(sine, N) : add_even_type1(sine, N);
  Ports ports = N % 2       ? add_odd(type, N)
                : type == 4 ? add_even_type4(N)
                            : add_even_type2_or_3(type == 3, N);
  if (!sine) return ports;
  // A sine is the cosine with one side reversed, and alternating signs on the other.
  std::ranges::reverse(type == 2 ? ports.outputs : ports.inputs);
  Taps& alternating = type == 2 ? ports.inputs : ports.outputs;
  for (std::size_t j = 1; j < N; j += 2) alternating[j].factor *= -1;
  return ports;
}

// Of the sums and the differences of mirrored inputs, one gives the outputs at even positions by
// type I, and the other those at odd positions by type III.
template <class Real>
auto Program<Real>::add_even_type1(bool sine, std::size_t N) -> Ports {
  const Ports even = add(1, sine, N / 2), odd = add(3, sine, N / 2);
  const Taps &sums = sine ? odd.inputs : even.inputs,
             &differences = sine ? even.inputs : odd.inputs;
  Ports ports{sums, {}};
  ports.inputs.insert(ports.inputs.end(), differences.rbegin(), differences.rend());
  for (std::size_t j = 0; j < differences.size(); ++j)
    folds_.push_back({sums[j].slot, differences[j].slot});
  for (std::size_t k = sine; k <= N - sine; ++k) {
    ports.outputs.push_back(k % 2 ? odd.outputs[k / 2] : even.outputs[k / 2 - sine]);
  }
  return ports;
}

// A real DFT of period 2N, of the signal followed by zeros.
template <class Real>
auto Program<Real>::add_odd_type1(bool sine, std::size_t N) -> Ports {
  if (sine && N == 1) return {};
  const Range range = add_fft(N);
  const UnitRoots root(2 * N);
  Ports ports;
  for (std::size_t j = 0; j < 2 * N; ++j) {
    const std::uint32_t slot = real_part(range.input(j / 2)) + j % 2;
    const bool is_input = (j > 0 || !sine) && j <= N - sine;
    is_input ? ports.inputs.push_back({slot, 1}) : zeros_.push_back(slot);
  }
  for (std::size_t k = 1; 2 * k < N; ++k) {
    after_.mix(range.output(k), range.output(N - k),
               {unpairing(1, root(k), -1), unpairing(1, root(k), 1), unpairing(1, root(N - k), -1),
                unpairing(1, root(N - k), 1)});
  }
  for (std::size_t k = sine; k < N; ++k) {
    ports.outputs.push_back({real_part(range.output(k)) + sine, Real(sine ? -1 : 1)});
  }
  if (sine) return ports;
  after_.turns.push_back({range.first, {{1, 1}, {1, -1}}});
  ports.outputs.push_back({imaginary_part(range.first), 1});
  return ports;
}

// Type II unpairs after its FFT. Type III is its transpose, and so takes the same steps backwards.
template <class Real>
auto Program<Real>::add_even_type2_or_3(bool third, std::size_t N) -> Ports {
  const std::size_t half = N / 2;
  const Range range = add_fft(half);
  const UnitRoots root(4 * N);
  const auto in_time = [&](std::size_t m) { return third ? range.output(m) : range.input(m); };
  const auto in_frequency = [&](std::size_t k) { return third ? range.input(k) : range.output(k); };
  const auto factor = [&](std::size_t k, double sign) {
    return unpairing(root(k), root(5 * k), sign);
  };
  for (std::size_t k = 1, image = half - 1; k <= image; ++k, --image) {
    const std::uint32_t a = in_frequency(k), b = in_frequency(image);
    if (third) {
      before_.mix(
          a, b,
          {factor(k, -1), std::conj(factor(image, 1)), factor(image, -1), std::conj(factor(k, 1))});
    } else {
      after_.mix(a, b, {factor(k, -1), factor(k, 1), factor(image, -1), factor(image, 1)});
    }
  }
  // The positions 0 and N/2 share an element.
  constexpr auto diagonal = Real(std::numbers::sqrt2 / 2);
  if (third) before_.turns.push_back({range.first, {{1, diagonal}, {-1, diagonal}}});
  if (!third) after_.turns.push_back({range.first, {{1, 1}, {-diagonal, diagonal}}});

  Taps time, frequency;
  for (std::size_t j = 0; j < N; ++j) {
    const std::size_t place = reordered(j, N);
    time.push_back({real_part(in_time(place / 2)) + std::uint32_t(place % 2),
                    Real(third && place % 2 ? -1 : 1)});
    frequency.push_back(
        j < half ? Tap<Real>{real_part(in_frequency(j)), 1}
                 : Tap<Real>{imaginary_part(in_frequency((N - j) % half)), Real(third ? 1 : -1)});
  }
  return third ? Ports{frequency, time} : Ports{time, frequency};
}

template <class Real>
auto Program<Real>::add_even_type4(std::size_t N) -> Ports {
  const Range range = add_fft(N / 2);
  const UnitRoots root(8 * N);
  Ports ports{Taps(N), Taps(N)};
  for (std::size_t m = 0; m < N / 2; ++m) {
    before_.turn(range.input(m), root(4 * m + 1));
    after_.turn(range.output(m), root(4 * m));
    ports.inputs[2 * m] = {real_part(range.input(m)), 1};
    ports.inputs[N - 1 - 2 * m] = {imaginary_part(range.input(m)), 1};
    ports.outputs[2 * m] = {real_part(range.output(m)), 1};
    ports.outputs[N - 1 - 2 * m] = {imaginary_part(range.output(m)), -1};
  }
  return ports;
}

// Types II to IV. In Makhoul's order, a side that lies half off has the positions 2n + ½, so that
// the sum is the real part of a DFT of N points between two twiddles.
template <class Real>
auto Program<Real>::add_odd(int type, std::size_t N) -> Ports {
  const Range range = add_fft(N);
  const UnitRoots root(8 * N);
  Ports ports;
  for (std::size_t j = 0; j < N; ++j) {
    const std::uint32_t input = range.input(type == 3 ? j : reordered(j, N));
    const std::uint32_t output = range.output(type == 3 ? reordered(j, N) : j);
    ports.inputs.push_back({real_part(input), Real(type == 4 && j % 2 ? -1 : 1)});
    zeros_.push_back(imaginary_part(input));
    if (type > 2) before_.turn(range.input(j), root(type == 3 ? 2 * j : 4 * j));
    if (type == 2 && 2 * j > N) {
      ports.outputs.push_back({imaginary_part(range.output(N - j)), -1});
      continue;
    }
    if (type != 3) after_.turn(output, root(type == 2 ? 2 * j : 2 * j + 1));
    ports.outputs.push_back({real_part(output), 1});
  }
  return ports;
}

template class Program<float>;
template class Program<double>;

}  // namespace trigquad::detail
