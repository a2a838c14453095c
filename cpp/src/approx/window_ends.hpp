// Closes an end that oscillates and follows no law: where its window lies, and which frequencies it
// hides. window.cpp has the shapes.
#pragma once

#include <optional>

#include "approx/closing.hpp"
#include "approx/rest.hpp"

namespace trigquad::detail::approx {

// A tail's window spans this many panels, which leaves room for frequencies 1% from a wave's own.
inline constexpr double window_panels = 1400;
// A panel costs this many values of f, with its edges.
inline constexpr double values_per_panel = 26;

// Without an oscillation, the window gives Abel's limit.
End with_tail_window(const Closing& closing, const Ray& ray, End end, const Rest& rest,
                     const std::optional<Oscillation>& oscillation);

// For a ray with a swing.
End with_head_window(const Closing& closing, const Ray& ray, End end);

}  // namespace trigquad::detail::approx
