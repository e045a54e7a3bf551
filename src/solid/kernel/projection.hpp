// The area that triangles cover, as seen from above.
#pragma once

#include <vector>

#include "geometry/mesh.hpp"

namespace tapecam::solid {

/// An outline, anticlockwise, and then its holes, clockwise.
using Polygon = std::vector<std::vector<Vec2>>;

/// The corners of the part of a triangle that lies above `level`.
std::vector<Vec2> part_above(const Triangle& triangle, double level);

/// The union of the parts of the triangles that lie above `level`.
std::vector<Polygon> projection_above(const std::vector<Triangle>& triangles, double level);

}  // namespace tapecam::solid
