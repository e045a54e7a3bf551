// What a solid's triangles say of it: which faces are floors, walls, slopes and overhangs, at which heights it must be
// cut through, and how large each section must come out.
#pragma once

#include <map>

#include "solid/kernel/shapes.hpp"

namespace tapecam::solid {

/// Heights nearer than this are one, and a section is taken this far above its level.
inline constexpr double level_gap = 0.002;

/// A height at which the solid is cut through.
struct SectionHeight {
    bool is_level = false;  ///< a floor, the end of a bore or the bottom; not only the top of an overhang
    std::vector<Vec2> floor_spots{};
};

class FaceAnalysis {
public:
    explicit FaceAnalysis(const std::vector<FaceMesh>& faces);

    /// Whether the section at a height can have this area.
    [[nodiscard]] bool allows_section(double height, double area) const;

    ZLevels z_levels;  ///< all but its levels
    std::map<double, SectionHeight, std::greater<>> sections;
    std::vector<Triangle> overhang_triangles;
    double mesh_error = 0;

private:
    SectionHeight& section_height_at(double height);
    void take(const Mesh& mesh);
    void take_floor(const Mesh& mesh, double height);

    const std::vector<FaceMesh>& faces_;
};

}  // namespace tapecam::solid
