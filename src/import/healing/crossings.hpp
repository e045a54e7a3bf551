// Findings about loops that cross or touch, where a drawing no longer says plainly what is part and what is waste.
#pragma once

#include "base/error.hpp"
#include "base/finding.hpp"
#include "geometry/drawing.hpp"

namespace tapecam::input::healing {

/// One place for each pair of loops that meet, and for each loop that meets itself.
void report_crossings(const Drawing& drawing, Findings& findings);

}  // namespace tapecam::input::healing
