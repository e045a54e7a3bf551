#include "toolpath/surface/contact.hpp"

namespace tapecam::toolpath::surface {
namespace {

/// A face or an edge that is nearer to vertical than this is only ever touched at its top.
constexpr double minimum_lean = 1e-7;

/// Where a bull nose touches a line that passes `aside` from its axis and rises by `slope`, measured along the line
/// from its nearest point. There the line is as steep as the cutter: a quartic with one root between flat and rim.
/// Only the stretch from `near` to `far` is searched, which settles most short edges at once.
double bull_touch(const Cutter& cutter, double aside, double near, double far, double slope) {
    constexpr int maximum_steps = 60;
    constexpr double precision = 1e-10;
    const double flat = cutter.flat_radius();
    const auto too_steep = [&](double along) {
        const double squared = aside * aside + along * along;
        const double out = std::sqrt(squared) - flat;
        return out * out * along * along - slope * slope * squared * (cutter.corner * cutter.corner - out * out);
    };
    near = std::max(near, std::sqrt(std::max(flat * flat - aside * aside, 0.0)));
    if (near >= far) return far;
    double at_near = too_steep(near);
    double at_far = too_steep(far);
    if (at_near >= 0 || at_far <= 0) return at_near >= 0 ? near : far;
    // False position, with the Illinois rule against an end that sticks.
    double along = near;
    for (int step = 0, last_side = 0; step < maximum_steps && far - near > precision * cutter.radius; ++step) {
        along = (near * at_far - far * at_near) / (at_far - at_near);
        const double here = too_steep(along);
        if (here == 0) break;
        const int side = here > 0 ? 1 : -1;
        (side > 0 ? far : near) = along;
        (side > 0 ? at_far : at_near) = here;
        if (side == last_side) (side > 0 ? at_near : at_far) /= 2;
        last_side = side;
    }
    return along;
}

/// The tip's height is concave along a line, so the best point of an edge is the line's best, held within the ends.
bool raise_on_edge(const Cutter& cutter, Vec2 axis, const Facet& facet, std::size_t edge, Contact& contact) {
    const Vec3 from = facet.corners[edge];
    const Vec3 to = facet.corners[edge == 2 ? 0 : edge + 1];
    const double highest = std::max(from.z, to.z);
    if (highest <= contact.tip) return false;
    const Vec3 run = to - from;
    const double squared_run = squared_length(run.xy());
    const double turn = cross(run.xy(), from.xy() - axis);
    if (turn * turn > cutter.radius * cutter.radius * squared_run ||
        squared_run <= minimum_lean * minimum_lean * run.z * run.z)
        return false;

    const double level_run = std::sqrt(squared_run);
    const double aside = turn / level_run;
    const double half_chord = std::sqrt(std::max(cutter.radius * cutter.radius - aside * aside, 0.0));
    const double first = dot(run.xy(), from.xy() - axis) / level_run;
    if (first > half_chord || first + level_run < -half_chord) return false;
    double best = 0;
    if (cutter.is_ball()) {
        best = half_chord * run.z / std::sqrt(squared_run + run.z * run.z);
    } else if (run.z != 0) {
        if (highest - cutter.height_at(std::abs(aside)) <= contact.tip) return false;
        const double low_end = run.z > 0 ? first : -first - level_run;
        const double high_end = std::min(low_end + level_run, half_chord);
        best = cutter.is_flat() ? high_end : bull_touch(cutter, aside, low_end, high_end, run.z / level_run);
        // Going well past an end lets the clamp below land exactly on its vertex.
        if (best >= high_end || best <= low_end) best = best >= high_end ? half_chord : -half_chord;
        if (run.z < 0) best = -best;
    }
    const double fraction = std::clamp((best - first) / level_run, 0.0, 1.0);
    const double along = first + fraction * level_run;
    const Vec3 point = from + run * fraction;
    const double tip = point.z - cutter.height_at(std::sqrt(aside * aside + along * along));
    if (tip <= contact.tip) return false;
    contact = {tip, point, fraction == 0 ? corner_part(edge) : fraction == 1 ? corner_part(edge + 1) : edge_part(edge)};
    return true;
}

bool lies_over(const Triangle& corners, Vec2 point) {
    const Vec2 a = corners[0].xy() - point;
    const Vec2 b = corners[1].xy() - point;
    const Vec2 c = corners[2].xy() - point;
    return std::min({cross(a, b), cross(b, c), cross(c, a)}) > 0 ||
           std::max({cross(a, b), cross(b, c), cross(c, a)}) < 0;
}

}  // namespace

Facet facet_of(const Triangle& corners) {
    const Vec3 normal = unit(cross(corners[1] - corners[0], corners[2] - corners[0]));
    return {corners, normal.z < 0 ? -normal : normal};
}

Vec3 contact_offset(const Cutter& cutter, Vec3 normal) {
    const Vec3 on_corner = (Vec3{0, 0, 1} - normal) * cutter.corner;
    return cutter.is_ball() ? on_corner : on_corner - at_height(unit(normal.xy()) * cutter.flat_radius(), 0);
}

bool raise_contact(const Cutter& cutter, Vec2 axis, const Facet& facet, Contact& contact) {
    if (facet.normal.z > minimum_lean) {
        const Vec3 offset = contact_offset(cutter, facet.normal);
        const Vec2 foot = axis + offset.xy();
        const double height =
            facet.corners[0].z - dot(foot - facet.corners[0].xy(), facet.normal.xy()) / facet.normal.z;
        // No part of the facet holds the tip higher than its whole plane would.
        if (height - offset.z <= contact.tip) return false;
        if (lies_over(facet.corners, foot)) {
            contact = {height - offset.z, at_height(foot, height), 0};
            return true;
        }
    }
    bool raised = false;
    for (std::size_t edge = 0; edge < 3; ++edge) raised = raise_on_edge(cutter, axis, facet, edge, contact) || raised;
    return raised;
}

Vec3 contact_normal(const Cutter& cutter, Vec2 axis, const Facet& facet, const Contact& contact) {
    if (contact.part == 0) return facet.normal;
    const Vec2 inwards = unit(axis - contact.point.xy());
    if (!cutter.is_flat()) {
        const double lean =
            std::clamp((distance(axis, contact.point.xy()) - cutter.flat_radius()) / cutter.corner, 0.0, 1.0);
        return at_height(inwards * lean, std::sqrt(1 - lean * lean));
    }
    for (std::size_t edge = 0; edge < 3; ++edge) {
        const Vec3 run = facet.corners[(edge + 1) % 3] - facet.corners[edge];
        if (contact.part == edge_part(edge) && run.z != 0)
            return unit(at_height(inwards * std::abs(run.z), std::abs(dot(inwards, run.xy()))));
    }
    return {0, 0, 1};
}

}  // namespace tapecam::toolpath::surface
