// Where passes lie. With a scallop, each facet asks for the spacing that leaves no higher ridge on its slope, and a
// pass takes the smallest that any facet under it asks for.
#pragma once

#include <vector>

#include "toolpath/surface/cl_surface.hpp"

namespace tapecam::toolpath::surface {

/// The cosine of 45 degrees. Parallel passes serve the slopes up to that, and waterlines the steeper ones.
inline constexpr double steep_slope_cosine = std::numbers::sqrt2 / 2;

/// The spacing of parallel passes on a level face, which is the widest.
double widest_spacing(const ClSurface& surface);

/// The Y of each parallel pass, ascending. Throws if there would be more work than the limit allows.
std::vector<double> row_places(const ClSurface& surface);

/// The heights of a finish's waterlines, descending. Throws like `row_places`.
std::vector<double> waterline_levels(const ClSurface& surface);

/// The levels of `rough`, descending from below the stock's top to the floor. Throws like `row_places`.
std::vector<double> roughing_levels(const ClSurface& surface, double stock_top);

/// The heights of the part's level faces, descending. A waterline there cleans the foot of a wall.
std::vector<double> flat_levels(const ClSurface& surface);

}  // namespace tapecam::toolpath::surface
