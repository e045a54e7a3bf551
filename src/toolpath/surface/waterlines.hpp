// Passes at one height along steep ground. A grid of drops shows roughly where a level meets the ground; the cutter
// is then pushed against the part there, and between those places, until the chords are within tolerance.
#pragma once

#include "base/progress.hpp"
#include "toolpath/surface/ground.hpp"

namespace tapecam::toolpath::surface {

/// For each level, its passes. They run the way that the operation's milling direction asks for.
std::vector<std::vector<Pass>> waterlines(const Ground& ground, const std::vector<double>& levels,
                                          const Progress& progress);

}  // namespace tapecam::toolpath::surface
