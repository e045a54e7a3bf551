// Warnings about what stayed open after joining.
#pragma once

#include "base/error.hpp"
#include "geometry/drawing.hpp"

namespace tapecam::input::healing {

/// Each gap, narrowest first, with the --join that would close it; then each open chain, longest first.
void report_gaps(const Drawing& drawing, Warnings& warnings);

}  // namespace tapecam::input::healing
