#include "verify/path/swept.hpp"

#include "verify/path/polyline.hpp"

namespace tapecam::verify {
namespace {

constexpr double settled_within = precision / 10;

/// The signed distance at a point given from the tip, and the direction in which it grows fastest.
struct Slope {
    double distance;
    Vec3 away;
};

Slope slope_at(const Cutter& cutter, Vec3 point) {
    const double out = length(point.xy());
    const Vec2 outward = out > 0 ? point.xy() / out : Vec2{};
    const double beside = out - cutter.flat_radius();
    const double below = cutter.corner - point.z;
    if (beside > 0 && below > 0) {
        const double size = std::sqrt(beside * beside + below * below);
        return {size - cutter.corner, at_height(outward * beside, -below) / size};
    }
    if (beside > below) return {beside - cutter.corner, at_height(outward, 0)};
    return {below - cutter.corner, {0, 0, -1}};
}

/// A ball is everything within its radius of the upper part of its axis.
double ball_to_segment(double radius, Vec3 from, Vec3 to) {
    const Vec3 centre{0, 0, radius};
    if (from.z > to.z) std::swap(from, to);
    const double to_centre = distance_to_segment(centre, from, to);
    if (to.z <= radius) return to_centre - radius;
    if (from.z < radius) from = between(from, to, (radius - from.z) / (to.z - from.z));
    return std::min(to_centre, distance_to_segment(Vec2{}, from.xy(), to.xy())) - radius;
}

/// The least distance on a segment given from the tip. The tangents at two places, one each side of the least, cross
/// below it; the next try is where they cross. It stops early once the least is known to be past `within`.
double cutter_to_segment(const Cutter& cutter, Vec3 from, Vec3 to, double within) {
    constexpr int maximum_tries = 60;
    if (cutter.is_ball()) return ball_to_segment(cutter.radius, from, to);
    struct Tangent {
        double fraction, distance, rate;
    };
    const auto tangent_at = [&](double fraction) {
        const Slope slope = slope_at(cutter, between(from, to, fraction));
        return Tangent{fraction, slope.distance, dot(slope.away, to - from)};
    };
    Tangent falling = tangent_at(0);
    if (falling.rate >= 0) return falling.distance;
    Tangent rising = tangent_at(1);
    for (int tries = 0; tries < maximum_tries && rising.rate > 0; ++tries) {
        const double width = rising.fraction - falling.fraction;
        const double step = (falling.distance - rising.distance + rising.rate * width) / (rising.rate - falling.rate);
        const double minimum = falling.distance + falling.rate * step;
        if (minimum >= within || minimum > std::min(falling.distance, rising.distance) - settled_within) break;
        const Tangent next = tangent_at(falling.fraction + step);
        (next.rate < 0 ? falling : rising) = next;
    }
    return std::min(falling.distance, rising.distance);
}

/// The least distance inside a flat face given from the tip, or infinity if the least is on its border. The face is
/// `corner` plus shares of the two sides, whose sum is at most 1 for a triangle and 2 for a parallelogram.
double cutter_to_face(const Cutter& cutter, Vec3 corner, Vec3 first, Vec3 second, double maximum_sum) {
    const double area = cross(first.xy(), second.xy());
    if (std::abs(area) < tolerance::coincident * tolerance::coincident) return infinity;
    const auto distance_over = [&](Vec2 place) {
        const double along_first = cross(place - corner.xy(), second.xy()) / area;
        const double along_second = cross(first.xy(), place - corner.xy()) / area;
        if (std::min(along_first, along_second) < 0 || std::max(along_first, along_second) > 1) return infinity;
        if (along_first + along_second > maximum_sum) return infinity;
        return cutter_distance(cutter, length(place), corner.z + first.z * along_first + second.z * along_second);
    };
    // Shrink or grow the cutter until it just touches the plane. Once its corner is used up it is a cylinder, whose
    // rim retreats both inward and upward.
    const Vec3 normal = unit(cross(first, second)) * (area > 0 ? 1 : -1);
    const double tilt = length(normal.xy());
    const double to_core = dot(Vec3{0, 0, cutter.corner} - corner, normal) - cutter.flat_radius() * tilt;
    const double out = cutter.flat_radius() + (to_core > 0 ? to_core * tilt : to_core / (tilt + normal.z));
    return distance_over(unit(normal.xy()) * -std::max(out, 0.0));
}

/// No point of the triangle gets closer than this, going by the cutter's tangent plane that faces `away`.
double separation(const Sweep& sweep, const Triangle& triangle, Vec3 away) {
    const double extent = sweep.cutter.flat_radius() * length(away.xy()) + sweep.cutter.corner * (1 + away.z);
    const double nearest = std::min({dot(triangle[0] - sweep.from, away), dot(triangle[1] - sweep.from, away),
                                     dot(triangle[2] - sweep.from, away)});
    return nearest - std::max(0.0, dot(sweep.to - sweep.from, away)) - extent;
}

/// Seen from the cutter, the triangle sweeps a prism. The least is on one of its nine edges or five faces.
double cutter_to_prism(const Sweep& sweep, const Triangle& triangle, double within) {
    const Vec3 drift = sweep.from - sweep.to;
    const bool moves = drift != Vec3{};
    const Triangle near{triangle[0] - sweep.from, triangle[1] - sweep.from, triangle[2] - sweep.from};
    const Cutter& cutter = sweep.cutter;
    double minimum = std::min(within, cutter_to_face(cutter, near[0], near[1] - near[0], near[2] - near[0], 1));
    if (moves)
        minimum = std::min(minimum, cutter_to_face(cutter, near[0] + drift, near[1] - near[0], near[2] - near[0], 1));
    for (std::size_t i = 0; i < 3; ++i) {
        const Vec3 from = near[i];
        const Vec3 to = near[(i + 1) % 3];
        minimum = std::min(minimum, cutter_to_segment(cutter, from, to, minimum));
        if (!moves) continue;
        minimum = std::min(minimum, cutter_to_segment(cutter, from + drift, to + drift, minimum));
        minimum = std::min(minimum, cutter_to_segment(cutter, from, from + drift, minimum));
        minimum = std::min(minimum, cutter_to_face(cutter, from, to - from, drift, 2));
    }
    return minimum;
}

}  // namespace

Vec3 contact_on(const Cutter& cutter, Vec3 normal) {
    return at_height(unit(normal.xy()) * -cutter.flat_radius(), cutter.corner) - normal * cutter.corner;
}

double swept_distance(const Sweep& sweep, Vec3 point) {
    return cutter_to_segment(sweep.cutter, point - sweep.from, point - sweep.to, infinity);
}

double swept_distance(const Sweep& sweep, const Triangle& triangle, double within) {
    const Vec3 normal = unit(cross(triangle[1] - triangle[0], triangle[2] - triangle[0]));
    if (normal != Vec3{} && separation(sweep, triangle, normal.z > 0 ? -normal : normal) >= within) return within;

    const Vec3 middle = (triangle[0] + triangle[1] + triangle[2]) / 3;
    const Vec3 lift{0, 0, sweep.cutter.corner};
    const Vec3 tip = between(sweep.from, sweep.to, nearest_fraction(middle - lift, sweep.from, sweep.to));
    const Vec3 away = slope_at(sweep.cutter, middle - tip).away;
    if (away != Vec3{} && separation(sweep, triangle, away) >= within) return within;
    return cutter_to_prism(sweep, triangle, within);
}

RimDepth rim_depth_in(const Sweep& sweep, const Triangle& triangle) {
    const Vec3 across = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
    if (std::abs(across.z) < tolerance::coincident * tolerance::coincident) return {};
    const double winding = across.z > 0 ? 1 : -1;
    const Vec3 normal = unit(across) * winding;
    const Cutter& cutter = sweep.cutter;
    const Vec3 first_rim = sweep.from + contact_on(cutter, normal);
    const Vec3 last_rim = sweep.to + contact_on(cutter, normal);
    const double first_depth = dot(triangle[0] - first_rim, normal);
    const double last_depth = dot(triangle[0] - last_rim, normal);

    // Each condition is linear along the move, and narrows the part of it that counts.
    double first = 0;
    double last = 1;
    const auto keep_positive = [&](double at_start, double at_end) {
        if (at_start < 0) first = at_end > at_start ? std::max(first, at_start / (at_start - at_end)) : infinity;
        if (at_end < 0) last = at_start > at_end ? std::min(last, at_start / (at_start - at_end)) : -infinity;
    };
    const double slant = length(normal.xy()) + normal.z;
    const double first_inward = (first_depth - cutter.corner) / slant;
    const double last_inward = (last_depth - cutter.corner) / slant;
    keep_positive(first_inward, last_inward);
    keep_positive(cutter.flat_radius() - first_inward, cutter.flat_radius() - last_inward);
    const Vec2 downhill = unit(normal.xy());
    const Vec2 first_entry = sweep.from.xy() - downhill * (cutter.flat_radius() - first_inward);
    const Vec2 last_entry = sweep.to.xy() - downhill * (cutter.flat_radius() - last_inward);
    for (std::size_t i = 0; i < 3; ++i) {
        const Vec2 edge = (triangle[(i + 1) % 3] - triangle[i]).xy() * winding;
        keep_positive(cross(edge, first_entry - triangle[i].xy()), cross(edge, last_entry - triangle[i].xy()));
    }
    if (first > last) return {};
    const double deepest = last_depth > first_depth ? last : first;
    return {std::lerp(first_depth, last_depth, deepest), between(first_rim, last_rim, deepest)};
}

}  // namespace tapecam::verify
