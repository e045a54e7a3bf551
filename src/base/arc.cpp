#include "base/arc.hpp"

namespace tapecam {

Vec3 point_on_arc(Vec3 from, Vec3 to, const Arc& arc, double fraction) {
    if (fraction >= 1) return to;
    const PlaneAxes axes = axes_of(arc.plane);
    const Vec2 first = in_plane(from, arc.plane) - arc.centre;
    const double radius = std::lerp(length(first), distance(in_plane(to, arc.plane), arc.centre), fraction);
    const Vec2 flat = arc.centre + rotated(unit(first), arc.sweep * fraction) * radius;
    Vec3 point = between(from, to, fraction);
    point[axes.first] = flat.x;
    point[axes.second] = flat.y;
    return point;
}

double arc_length(Vec3 from, Vec3 to, const Arc& arc) {
    const double radius = distance(in_plane(from, arc.plane), arc.centre);
    return length(Vec2{radius * arc.sweep, (to - from)[axes_of(arc.plane).normal]});
}

std::size_t chords_for(double radius, double sweep, double error) {
    const double step = std::min(std::sqrt(8 * error / std::max(radius, error)), pi / 2);
    return static_cast<std::size_t>(std::max(1.0, std::ceil(std::abs(sweep) / step)));
}

std::size_t chords_for(Vec3 from, const Arc& arc, double error) {
    return chords_for(distance(in_plane(from, arc.plane), arc.centre), arc.sweep, error);
}

double sweep_between(Vec2 from, Vec2 to, bool anticlockwise) {
    constexpr double same_direction = 1e-9;
    const double sign = anticlockwise ? 1 : -1;
    const double turn = sign * angle_between(from, to);
    return sign * (turn > same_direction ? turn : turn + 2 * pi);
}

}  // namespace tapecam
