// The reliefs that the inside corners of a region need. The planner has its own reasoning, and this must stay apart.
#pragma once

#include "verify/flat/walls.hpp"

namespace tapecam::verify {

/// The cutter's axis may go from where it rests between the two walls straight towards their corner.
struct Relief {
    Vec2 corner{};
    Segment axis{};         ///< it ends `stand_off` from the corner
    bool required = false;  ///< the corner is of 30 to 150 degrees, and the cutter fits with no help from tolerance
};

/// `contours` are those of the region. `stand_off` is the cutter's radius plus the allowance.
std::vector<Relief> reliefs_of(const std::vector<Contour>& contours, const Region& region, double stand_off,
                               double tolerance);

}  // namespace tapecam::verify
