// Work space for one scope. A short transform would spend a tenth of its time in malloc.
#pragma once

#include <cstddef>

#include "base/memory.hpp"

namespace trigquad::detail {

// As a Buffer, but on the stack if it is small.
template <class T>
class Scratch {
 public:
  explicit Scratch(std::size_t size) {
    if (size <= local_size) return;
    heap_ = Buffer<T>(size);
    data_ = heap_.data();
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  T* data() { return data_; }

 private:
  static constexpr std::size_t local_size = (18 << 10) / sizeof(T);

  alignas(64) T local_[local_size];
  Buffer<T> heap_;
  T* data_ = local_;
};

}  // namespace trigquad::detail
