// Which loops lie within which, for input that may be nested past all reason.
#pragma once

#include "geometry/drawing.hpp"

namespace tapecam {

/// As `nest`, whose work grows with the number of loops times their depth. Gives up, and returns false, at the first
/// loop that lies within more than `deepest` others.
[[nodiscard]] bool nest_within(std::vector<Loop>& loops, int deepest);

}  // namespace tapecam
