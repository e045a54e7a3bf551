// Non-rational B-splines as plain knots and poles, in millimetres, for writing as STEP.
#pragma once

#include <vector>

#include "base/vector.hpp"

namespace tapecam::solid {

/// Knots are given in full, repeats included: as many as the poles, plus the degree, plus one. They need not be
/// clamped.
struct SplineCurve {
    int degree = 3;
    std::vector<double> knots{};
    std::vector<Vec3> poles{};
};

/// A part of a surface, bounded by polygons in its parameters. The outline runs anticlockwise, and holes clockwise.
struct Patch {
    std::vector<Vec2> outline{};
    std::vector<std::vector<Vec2>> holes{};
};

struct SplineSurface {
    int u_degree = 3;
    int v_degree = 3;
    std::vector<double> u_knots{};
    std::vector<double> v_knots{};
    std::vector<Vec3> poles{};     ///< row by row: u runs fastest
    std::vector<Patch> patches{};  ///< each becomes a face; with none, the whole surface is one
};

}  // namespace tapecam::solid
