// Cutting a mesh file's polygons into triangles.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "geometry/mesh.hpp"

namespace tapecam::input {

inline constexpr std::size_t maximum_polygon_corners = 10'000;

/// Adds two triangles fewer than there are corners, covering the polygon and nothing outside it, concave or not.
/// The corners are numbers of the mesh's vertices.
void add_polygon(Mesh& mesh, std::span<const std::uint32_t> corners);

}  // namespace tapecam::input
