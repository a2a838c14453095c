// Argument checks for the public entry points.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <sstream>
#include <stdexcept>

#include "trigquad/types.hpp"

namespace trigquad::detail {

template <class... Parts>
[[noreturn]] void reject(const Parts&... parts) {
  std::ostringstream message;
  (message << ... << parts);
  throw std::invalid_argument(message.str());
}

// The span called `name`, of `size` numbers, must hold one signal of `length` a batch member.
void check_size(const char* name, std::size_t size, std::size_t length, Batch batch);

// The length of each signal in a span of `size` numbers.
std::size_t signal_length(const char* name, std::size_t size, Batch batch);

template <class T>
void check_apart(const char* names, std::span<const T> input, std::span<T> output) {
  const std::less<const T*> before;
  if (!input.empty() && !output.empty() && before(input.data(), output.data() + output.size()) &&
      before(output.data(), input.data() + input.size())) {
    reject(names, " overlap in memory");
  }
}

void check_workers(int workers);

// The index of the first NaN or infinity, or values.size() if there is none.
std::size_t first_non_finite(std::span<const double> values);

void check_finite(const char* name, std::span<const double> values);

}  // namespace trigquad::detail
