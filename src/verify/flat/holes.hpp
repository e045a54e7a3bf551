// The holes that a drawing asks for. The planner has its own reasoning, and this must stay apart.
#pragma once

#include "geometry/drawing.hpp"

namespace tapecam::verify {

/// Each point, and each circle with nothing off its centre inside it. Of those that share a centre, the smallest
/// circle stands for all. A point has the radius 0.
std::vector<Circle> drawn_holes(const Drawing& drawing, double tolerance);

}  // namespace tapecam::verify
