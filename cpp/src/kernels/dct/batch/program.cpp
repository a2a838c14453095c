// For even N, types II to IV are one complex FFT of N/2 points between twiddles, after Makhoul, "A
// fast cosine transform in one and two dimensions" (1980). Type I splits into type II and itself
// at half the length. Odd N takes an FFT of N points: two signals could share it, but the rounding
// errors or NaNs of one would then reach the other.

#include "kernels/dct/batch/program.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <ranges>
#include <span>
#include <utility>

#include "base/angles/roots.hpp"

namespace trigquad::detail {
namespace {

constexpr std::uint32_t none = UINT32_MAX;

constexpr std::uint32_t real_part(std::uint32_t element) { return 2 * element; }
constexpr std::uint32_t imaginary_part(std::uint32_t element) { return 2 * element + 1; }

// Makhoul's order: the even elements, then the odd ones backwards.
constexpr std::size_t reordered(std::size_t j, std::size_t N) {
  return j % 2 == 0 ? j / 2 : N - 1 - j / 2;
}

// Let a and b be the FFT, at k and at −k, of a real signal taken in pairs, and t the twiddle
// between its even and odd elements at k. Its own DFT at k is then ((1 − it)·a + (1 +
// it)·conj(b))/2, and the two factors differ by an imaginary ratio, which the shear applies. The
// mix gives the conjugates of that DFT at k and at the image of k, times w_a and w_b. The twiddles
// are given as powers of `root`.
template <class Real>
Mix<Real> unpairing(std::uint32_t a, std::uint32_t b, const UnitRoots& root, std::size_t t,
                    std::size_t t_of_image, std::size_t w_a, std::size_t w_b) {
  const auto factor = [&](std::size_t w, std::size_t twiddle) {
    const std::complex<double> product = root(w + twiddle);
    return std::conj(0.5 * (root(w) + std::complex(-product.imag(), product.real())));
  };
  Mix<Real> mix{a, b, Real(root(t).real() / (1 - root(t).imag())), {}};
  put_complex(mix.factors[0], factor(w_a, t));
  put_complex(mix.factors[1], factor(w_b, t_of_image));
  return mix;
}

template <class Real>
std::array<std::uint32_t, 4> slots_of(const Mix<Real>& mix) {
  return {real_part(mix.a), imaginary_part(mix.a), real_part(mix.b), imaginary_part(mix.b)};
}

template <class T>
Steps<T> steps(const std::vector<T>& list) {
  return {list.data(), list.data() + list.size()};
}

}  // namespace

template <class Real>
Program<Real>::Program(const Form& form, bool has_passages) : has_passages_(has_passages) {
  ports_ = add(form.kind.type, form.sine, form.N);
  // An odd number of elements, so that buffers share no cache sets.
  view_ = {2 * std::size_t(elements_ | 1),
           steps(zeros_),
           {steps(before_.turns), steps(before_.mixes)},
           steps(ffts_),
           {steps(after_.turns), steps(after_.mixes)},
           steps(folds_),
           steps(folded_mixes_)};
  if (has_passages) make_passages(form);
  sweeps_ = count_sweeps();
}

template <class Real>
void Program<Real>::make_passages(const Form& form) {
  const int type = form.kind.type;
  entry_.butterflies = steps(butterflies_);
  // Type III begins with its mixes. In type II, and in the last split of type I, all that they give
  // are outputs.
  if (type == 3) std::swap(entry_.mixes, view_.before.mixes);
  if (type == 2) std::swap(exit_.mixes, view_.after.mixes);
  // For even N, type IV turns each pair of inputs and of outputs.
  if (type == 4 && form.N % 2 == 0) {
    std::swap(entry_.turns, view_.before.turns);
    std::swap(exit_.turns, view_.after.turns);
  }
  exit_.folded_mixes = view_.folded_mixes;
  exit_.folded_mixes.first += last_split_;
  view_.folded_mixes.stop = exit_.folded_mixes.first;
  list_rows(ports_.inputs, entry_, entry_rows_);
  list_rows(ports_.outputs, exit_, exit_rows_);
}

template <class Real>
void Program<Real>::list_rows(const Taps& taps, Passage<Real>& passage,
                              std::vector<std::uint32_t>& rows) const {
  std::vector<std::uint32_t> row_of(2 * elements_, none);
  for (std::uint32_t row = 0; row < taps.size(); ++row) row_of[taps[row].slot] = row;
  const auto take = [&](const auto& slots) {
    for (const std::uint32_t slot : slots) rows.push_back(std::exchange(row_of[slot], none));
  };
  for (const std::uint32_t element : passage.butterflies)
    take(std::views::iota(real_part(element), real_part(element + 4)));
  for (const Turn<Real>& turn : passage.turns)
    take(std::array{real_part(turn.element), imaginary_part(turn.element)});
  for (const Mix<Real>& mix : passage.mixes) take(slots_of(mix));
  for (const FoldedMix<Real>& mix : passage.folded_mixes) {
    take(slots_of(mix));
    take(mix.partners);
  }
  for (const Tap<Real>& tap : taps) {
    if (row_of[tap.slot] != none) rows.push_back(row_of[tap.slot]);
  }
  passage.rows = steps(rows);
}

template <class Real>
double Program<Real>::count_sweeps() const {
  std::size_t swept =
      2 * (view_.before.mixes.size() + view_.after.mixes.size()) + 4 * view_.folded_mixes.size();
  for (const PlacedFft<Real>& step : ffts_) swept += step.fft.size * step.fft.pass_count;
  return double(swept) / elements_;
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
auto Program<Real>::add_fft(std::size_t size, bool leads) -> Range {
  const bool begun = leads && has_passages_ && size % 4 == 0;
  FftView<Real> fft = tables_.emplace_back(size, begun ? 4 : 0).view();
  if (begun) {
    for (std::uint32_t i = 0; i < size; i += 4) butterflies_.push_back(elements_ + i);
    ++fft.passes;
    --fft.pass_count;
  }
  if (fft.pass_count > 0) ffts_.push_back({fft, elements_});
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

// The inputs at even positions go through type I, and those at odd positions through type II. The
// outputs at k and at N − k are the sum and the difference of the two results at k.
template <class Real>
auto Program<Real>::add_even_type1(bool sine, std::size_t N) -> Ports {
  const Ports even = add(1, sine, N / 2);
  const std::size_t earlier_mixes = after_.mixes.size();
  const Ports odd = add(2, sine, N / 2);
  Ports ports{{}, Taps(N + 1 - 2 * sine)};
  for (std::size_t j = sine; j <= N - sine; ++j) {
    ports.inputs.push_back(j % 2 ? odd.inputs[j / 2] : even.inputs[j / 2 - sine]);
  }
  // One of the two results vanishes at N/2.
  ports.outputs[N / 2 - sine] = (sine ? odd : even).outputs.back();
  std::vector<std::uint32_t> partner_of(2 * elements_, none);
  for (std::size_t i = 0; i < N / 2 - sine; ++i) {
    const Tap<Real> of_even = even.outputs[i], of_odd = odd.outputs[i];
    partner_of[of_odd.slot] = of_even.slot;
    const bool alike = of_even.factor == of_odd.factor;
    ports.outputs[i] = {alike ? of_even.slot : of_odd.slot, of_even.factor};
    ports.outputs.rbegin()[std::ptrdiff_t(i)] = {alike ? of_odd.slot : of_even.slot,
                                                 sine ? -of_even.factor : of_even.factor};
  }
  // The mixes of type II take their folds along. The other folds can come before all such mixes,
  // as they are at multiples of N/8, which no mix of an earlier split touches.
  last_split_ = folded_mixes_.size();
  for (const Mix<Real>& mix : std::span(after_.mixes).subspan(earlier_mixes)) {
    FoldedMix<Real>& folded = folded_mixes_.emplace_back(FoldedMix<Real>{mix, {}});
    std::ranges::transform(slots_of(mix), folded.partners, [&](std::uint32_t slot) {
      return std::exchange(partner_of[slot], none);
    });
  }
  after_.mixes.resize(earlier_mixes);
  for (std::uint32_t slot = 0; slot < partner_of.size(); ++slot) {
    if (partner_of[slot] != none) folds_.push_back({partner_of[slot], slot});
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
    after_.mixes.push_back(
        unpairing<Real>(range.output(k), range.output(N - k), root, k, N - k, 0, 0));
  }
  for (std::size_t k = sine; k < N; ++k)
    ports.outputs.push_back({real_part(range.output(k)) + sine, 1});
  if (sine) return ports;
  after_.turns.push_back({range.first, {{1, 1}, {1, -1}}});
  ports.outputs.push_back({imaginary_part(range.first), 1});
  return ports;
}

// Type II unpairs after its FFT. Type III is its transpose, and so takes the same steps backwards,
// with the parts of each element swapped, which transposes a product with a complex number.
template <class Real>
auto Program<Real>::add_even_type2_or_3(bool third, std::size_t N) -> Ports {
  const std::size_t half = N / 2;
  const Range range = add_fft(half, !third);
  const UnitRoots root(4 * N);
  Stage& stage = third ? before_ : after_;
  const auto in_time = [&](std::size_t m) { return third ? range.output(m) : range.input(m); };
  const auto in_frequency = [&](std::size_t k) { return third ? range.input(k) : range.output(k); };
  for (std::size_t k = 1, image = half - 1; k < image; ++k, --image) {
    stage.mixes.push_back(
        unpairing<Real>(in_frequency(k), in_frequency(image), root, 4 * k, 4 * image, k, image));
  }
  // The position N/4 is its own image, and the positions 0 and N/2 share an element.
  if (half % 2 == 0) stage.turn(in_frequency(half / 2), std::conj(root(half / 2)));
  // The difference is taken by itself, so that it vanishes exactly for a constant signal.
  constexpr auto diagonal = Real(std::numbers::sqrt2 / 2);
  if (third) {
    stage.turns.push_back({range.first, {{-diagonal, 1}, {diagonal, 1}}});
  } else {
    stage.turns.push_back({range.first, {{1, 1}, {1, -1}}});
    stage.turns.push_back({range.first, {{1, 0}, {0, diagonal}}});
  }

  const auto part = [&](std::uint32_t element, bool second) {
    return Tap<Real>{second == third ? real_part(element) : imaginary_part(element), 1};
  };
  Taps time, frequency;
  for (std::size_t j = 0; j < N; ++j) {
    const std::size_t place = reordered(j, N);
    time.push_back(part(in_time(place / 2), place % 2));
    frequency.push_back(part(in_frequency(j < half ? j : (N - j) % half), j >= half));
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
