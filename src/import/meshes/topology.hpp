// Which facets of a mesh are neighbours. Files repeat their vertices and round them, so they are matched by position.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "geometry/mesh.hpp"

namespace tapecam::input {

/// Facets that are joined edge to edge.
struct Shell {
    std::vector<std::uint32_t> faces{};
    /// The loops of edges that only one facet has, as vertex numbers in the order of the facets' winding.
    std::vector<std::vector<std::uint32_t>> rims{};
    double area = 0;
};

/// Finds the shells, and turns facets over until each shell is wound one way: outwards if it is closed, and otherwise
/// as most of its area was. A facet that has no area, or repeats another, is in no shell. `turned` counts the facets.
std::vector<Shell> orient_shells(Mesh& mesh, std::size_t& turned);

}  // namespace tapecam::input
