// Arcs and helices of the tool's tip, as toolpaths and controls both describe them.
#pragma once

#include <cstddef>

#include "base/vector.hpp"

namespace tapecam {

enum class Plane { xy, zx, yz };

/// A plane's first axis, second axis and normal, which form a right-handed set.
struct PlaneAxes {
    std::size_t first;
    std::size_t second;
    std::size_t normal;
};

constexpr PlaneAxes axes_of(Plane plane) {
    return plane == Plane::xy ? PlaneAxes{0, 1, 2} : plane == Plane::zx ? PlaneAxes{2, 0, 1} : PlaneAxes{1, 2, 0};
}

constexpr Vec2 in_plane(Vec3 point, Plane plane) { return {point[axes_of(plane).first], point[axes_of(plane).second]}; }

/// The bend of a move whose ends are known. Height and radius change evenly along it.
struct Arc {
    Vec2 centre{};     ///< in the plane's own two axes
    double sweep = 0;  ///< radians, anticlockwise positive; may be a whole turn or more
    Plane plane = Plane::xy;
};

Vec3 point_on_arc(Vec3 from, Vec3 to, const Arc& arc, double fraction);
double arc_length(Vec3 from, Vec3 to, const Arc& arc);

/// How many equal chords stay within `error` of an arc.
std::size_t chords_for(double radius, double sweep, double error);
std::size_t chords_for(Vec3 from, const Arc& arc, double error);

/// Calls `visit(point, fraction)` at the end of each of those chords, in order. The last is exactly `to`, at 1.
template <class Visit>
void flatten_arc(Vec3 from, Vec3 to, const Arc& arc, double error, Visit visit) {
    const std::size_t chords = chords_for(from, arc, error);
    for (std::size_t i = 1; i <= chords; ++i) {
        const double fraction = static_cast<double>(i) / static_cast<double>(chords);
        visit(point_on_arc(from, to, arc, fraction), fraction);
    }
}

/// The sweep between two radius vectors in the given direction. Equal directions give a whole turn.
double sweep_between(Vec2 from, Vec2 to, bool anticlockwise);

}  // namespace tapecam
