// Which circles and points of a drawing a `drill` operation means. Planner and verifier both read it.
#pragma once

#include <vector>

#include "base/error.hpp"
#include "base/finding.hpp"
#include "job/specification/specification.hpp"

namespace tapecam {

struct Hole {
    Vec2 centre{};
    double diameter = 0;  ///< as drawn; 0 for a point
};

/// One hole at each point and at the centre of each circle. A circle around other things is an outline, and one
/// that is smaller than the drill would be spoilt: neither is drilled. Whatever is left out gets a caution.
std::vector<Hole> holes_of(const Feature& feature, double tolerance, Findings& findings);

}  // namespace tapecam
