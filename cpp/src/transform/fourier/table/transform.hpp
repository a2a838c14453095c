// The Fourier transform of a table's model: its values, their errors, and what σ does to them. C++
// and Python callers both come here. Results have a row for each signal.
#pragma once

#include <memory>
#include <vector>

#include "approx/table/table.hpp"
#include "transform/fourier/table/signals.hpp"

namespace trigquad::detail::table {

// Immutable; any number of threads may use one at once.
class TableTransform {
 public:
  explicit TableTransform(Table given) : table(std::move(given)), methods_(table) {}
  TableTransform(const TableTransform&) = delete;

  // Throws if a frequency is too large for the table.
  void check(const Waves& waves) const;
  // Whether ∫y diverges, or may. Then a cosine has no value at the frequency 0.
  bool may_diverge() const;

  // The views of the parities that the waves have.
  void evaluate(const Waves& waves, View<double> cosines, View<double> sines) const;

  // Of each value, or with both parities of each C − iS.
  void errors(const Waves& waves, View<double> errors) const;
  std::vector<double> largest_errors(Parities parities) const;

  // With a row for each of noise_units(), and in the squares of those.
  Moments moments(const Waves& waves, std::span<const double> units) const;
  // The derivative of each integral of one signal, across, by each sample, down.
  Sums sensitivities(const Waves& waves, std::size_t signal) const;

  const Table table;

 private:
  // Calls use(signals) for a few at a time, which bounds the work space.
  template <class Use>
  void for_each_pass(std::size_t numbers_per_signal, int workers, const Use& use) const;
  // Joins the results of compute(method, waves) for the frequencies that each method serves.
  template <class Compute>
  auto by_method(const Waves& waves, const Compute& compute) const;

  const Methods methods_;
  Shelf<std::unique_ptr<const Signals>> all_signals_;  // if one pass takes them
};

}  // namespace trigquad::detail::table
