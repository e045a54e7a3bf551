// The Delaunay triangulation of points on the XY plane, in whole numbers so that grids and lines need no care.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "points.hpp"

namespace fairing {

struct Facet {
    std::array<std::uint32_t, 3> corners{};  ///< anticlockwise
    std::array<std::uint32_t, 3> beside{};   ///< the facet across the edge from each corner to the next
};

/// Facets with a corner numbered `points.size()` or more lie outside the hull. Quick if each point is near the last.
std::vector<Facet> delaunay(std::span<const Point> points);

}  // namespace fairing
