// The recipes that measuring has chosen.
#pragma once

#include <compare>
#include <cstddef>
#include <optional>

#include "kernels/dct/recipe.hpp"

namespace trigquad::detail {

struct Problem {
  std::size_t real_bytes;
  std::size_t code;  // of the Form
  std::size_t N;

  auto operator<=>(const Problem&) const = default;
};

std::optional<Recipe> recall(const Problem& problem);
void remember(const Problem& problem, const Recipe& recipe);

// Changes whenever the wisdom does, so that plans made without it are not found in the cache.
std::size_t wisdom_revision();

}  // namespace trigquad::detail
