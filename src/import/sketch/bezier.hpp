// Rational Bezier curves: the one form that splines, ellipses and SVG's curves all take before they become arcs.
#pragma once

#include <cstddef>
#include <vector>

#include "base/vector.hpp"

namespace tapecam::input {

inline constexpr std::size_t highest_spline_degree = 25;

struct ControlPoint {
    Vec3 at{};
    double weight = 1;
};

/// The point that a fraction of the way from `a` to `b` is, in homogeneous coordinates.
inline ControlPoint blend(const ControlPoint& a, const ControlPoint& b, double fraction) {
    const double weight = a.weight + (b.weight - a.weight) * fraction;
    return {between(a.at, b.at, fraction * b.weight / weight), weight};
}

/// Has at least two control points, all with positive weights. It is evaluated as seen from above.
struct Bezier {
    std::vector<ControlPoint> points{};

    [[nodiscard]] Vec2 start() const { return points.front().at.xy(); }
    [[nodiscard]] Vec2 end() const { return points.back().at.xy(); }
    [[nodiscard]] Vec2 point(double fraction) const;
    /// A unit vector, also where control points coincide; zero only if they all do.
    [[nodiscard]] Vec2 tangent(double fraction) const;
    /// Whether it runs along its chord, within `error`.
    [[nodiscard]] bool is_straight(double error) const;
};

}  // namespace tapecam::input
