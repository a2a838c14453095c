// The one way in which inner code sees several signals in somebody else's memory.
#pragma once

#include <cstddef>
#include <span>
#include <type_traits>

#include "trigquad/types.hpp"

namespace trigquad::detail {

// Signals come in groups of `inner`, whose elements are interleaved, as the two parts of a complex
// signal are. One group begins `pitch` numbers after the one before. View<const T> is read-only.
template <class T>
struct View {
  T* data = nullptr;
  std::size_t signals = 0;
  std::size_t length = 0;
  std::size_t pitch = 0;
  std::size_t inner = 1;

  // Of a row-major array of shape (batch.outer, length, batch.inner).
  static View of(T* data, std::size_t length, Batch batch = {}) {
    return {data, batch.count(), length, length * batch.inner, batch.inner};
  }

  bool empty() const { return signals == 0 || length == 0; }

  // The first element of a signal. The next is `inner` numbers on.
  T* operator[](std::size_t signal) const { return data + signal / inner * pitch + signal % inner; }
  T& operator()(std::size_t signal, std::size_t j) const { return (*this)[signal][j * inner]; }

  View columns(std::size_t first, std::size_t count) const {
    return {data + first * inner, signals, count, pitch, inner};
  }

  // Of a view that is not interleaved.
  View rows(std::size_t first, std::size_t count) const {
    return {data + first * pitch, count, length, pitch, inner};
  }

  operator View<const T>() const
    requires(!std::is_const_v<T>)
  {
    return {data, signals, length, pitch, inner};
  }
};

}  // namespace trigquad::detail
