// How to make an algorithm, and which ones are worth making for a size.
#pragma once

#include <cstddef>
#include <vector>

#include "kernels/dct/algorithm.hpp"

namespace trigquad::detail {

struct Recipe {
  // Wisdom files store these numbers.
  enum class Kind { fftw = 0, split = 1, dense = 2, blocked = 3, chirp = 4, extension = 5 };

  Kind kind;
  MatrixShape shape = {};

  bool needs_fftw() const {
    return kind == Kind::fftw || kind == Kind::split || kind == Kind::extension;
  }
};

// The recipes that `method` allows, the likeliest to be fastest first.
template <class Real>
std::vector<Recipe> candidates(const Form& form, DctMethod method);

// Whether follow() may be given the recipe. One from a file may be anything.
template <class Real>
bool is_valid(const Recipe& recipe, const Form& form);

template <class Real>
AlgorithmPtr<Real> follow(const Recipe& recipe, const Form& form, Effort effort);

}  // namespace trigquad::detail
