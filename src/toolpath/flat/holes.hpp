// Which circles and points of a drawing a `drill` operation means.
#pragma once

#include <vector>

#include "base/finding.hpp"
#include "geometry/contour_index.hpp"
#include "job/specification/specification.hpp"

namespace tapecam::toolpath::flat {

struct Hole {
    Vec2 centre{};
    double diameter = 0;  ///< as drawn; 0 for a point
};

/// One hole at each point and at the centre of each circle. A circle around other things is an outline, and one
/// that is smaller than the drill would be spoilt: neither is drilled. Whatever is left out gets a finding,
/// unless it is one of the walls that are `milled`.
std::vector<Hole> holes_of(const Feature& feature, double tolerance, const std::vector<const ContourIndex*>& milled,
                           Findings& findings);

}  // namespace tapecam::toolpath::flat
