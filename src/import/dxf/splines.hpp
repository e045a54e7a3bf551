// The two ways in which DXF gives a spline, each turned exactly into Bezier curves.
#pragma once

#include <cstddef>
#include <vector>

#include "import/sketch/bezier.hpp"

namespace tapecam::input::dxf {

struct Nurbs {
    std::size_t degree = 3;
    std::vector<ControlPoint> points{};  ///< more than `degree`
    std::vector<double> knots{};
};

/// Completes the shorter knot lists that some writers use. False if the knots fit no known form and were replaced
/// by even ones, which is a guess at the shape.
bool complete_knots(Nurbs& spline, bool closed);

std::vector<Bezier> curves_of(const Nurbs& spline);

/// The cubic spline through the points with chord lengths as its parameter. A zero tangent leaves that end free.
std::vector<Bezier> curves_through(std::vector<Vec3> points, bool closed, Vec3 start_tangent, Vec3 end_tangent);

}  // namespace tapecam::input::dxf
