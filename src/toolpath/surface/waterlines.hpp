// Passes at one height along steep slopes. A grid of drops shows roughly where a level meets the part; the cutter
// is then pushed against the part there, and between those places, until the chords are within tolerance.
#pragma once

#include "base/progress.hpp"
#include "job/strategy.hpp"
#include "toolpath/surface/cl_surface.hpp"

namespace tapecam::toolpath::surface {

/// For each level, its passes.
std::vector<std::vector<Pass>> waterlines(const ClSurface& surface, const std::vector<double>& levels, Milling milling,
                                          const Progress& progress);

}  // namespace tapecam::toolpath::surface
