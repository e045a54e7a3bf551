// Which walls an offset does not reach.
#pragma once

#include <vector>

#include "toolpath/offset/offset.hpp"

namespace tapecam::toolpath::flat {

/// A neck or a slot that is too narrow for the cutter.
struct Neck {
    Vec2 at{};         ///< the point of the wall that is farthest from the cutter
    double stock = 0;  ///< how far
};

struct Unreached {
    std::vector<std::size_t> loops{};  ///< that are not touched at all
    std::vector<Neck> necks{};         ///< on the others, the worst first
};

/// Leaves out ordinary inside corners, where any round cutter leaves a fillet, and stock thinner than `tolerance`.
Unreached unreached_by(const Offset& offset, const std::vector<Contour>& loops, double tolerance);

}  // namespace tapecam::toolpath::flat
