// Triangle meshes and point sets. A mesh need not be closed, welded or consistently wound.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "base/vector.hpp"

namespace tapecam {

using Triangle = std::array<Vec3, 3>;

struct Mesh {
    std::vector<Vec3> vertices{};
    std::vector<std::array<std::uint32_t, 3>> faces{};
    std::string units = "mm";  ///< as the file declared; the coordinates are always millimetres
    double error = 0;          ///< how far the facets may be from the surface that they stand for

    [[nodiscard]] Triangle triangle(std::size_t face) const {
        return {vertices[faces[face][0]], vertices[faces[face][1]], vertices[faces[face][2]]};
    }
    [[nodiscard]] Box3 bounds() const;
};

struct PointSet {
    std::vector<Vec3> points{};
    std::vector<std::uint32_t> lines{};  ///< each point's line in a text file, or its number in a binary one, from 1
    std::string units = "mm";            ///< as the file declared; the coordinates are always millimetres

    [[nodiscard]] Box3 bounds() const;
};

/// Along the triangle's normal, and as long as its area.
inline Vec3 area_vector(const Triangle& corners) { return cross(corners[1] - corners[0], corners[2] - corners[0]) / 2; }

/// A sheet is a skin with no underside, as a measured surface is. It has rims, past which nothing is machined.
bool is_sheet(const Mesh& mesh);

Vec3 nearest_on_triangle(Vec3 point, const Triangle& triangle);

/// The bytes of a binary STL file.
std::string stl_bytes(const Mesh& mesh);

}  // namespace tapecam
