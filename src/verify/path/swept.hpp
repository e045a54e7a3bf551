// The solid of a cutter, whose shank goes up without end, at rest and swept along a straight move. It is convex, and
// so is the signed distance to it: a function that is least at one place, with no false minimum to get caught in.
// A cone is taken as the cylinder round it. The planner has its own cutter contact, and this must stay apart from it.
#pragma once

#include "geometry/mesh.hpp"
#include "stock/sweep.hpp"
#include "verify/path/tip_path_index.hpp"

namespace tapecam::verify {

using stock::Sweep;

/// From a point that is `out` from the axis and `up` from the tip. Negative inside the cutter.
inline double cutter_distance(const Cutter& cutter, double out, double up) {
    const double beside = out - cutter.flat_radius();
    const double below = cutter.corner - up;
    const bool at_corner = beside > 0 && below > 0;
    return (at_corner ? std::sqrt(beside * beside + below * below) : std::max(beside, below)) - cutter.corner;
}

/// From the tip to the place where the cutter touches a plane. `normal` points out of the plane and not down.
Vec3 contact_on(const Cutter& cutter, Vec3 normal);

/// The least signed distance between the cutter and a point as it sweeps by.
double swept_distance(const Sweep& sweep, Vec3 point);

/// The same for the points of a triangle, or `within` if that is less.
double swept_distance(const Sweep& sweep, const Triangle& triangle, double within);

/// A sharp rim sunk in a slope is deeper below the slope than the slope is inside the cutter, by up to root 2.
struct RimDepth {
    double depth = 0;  ///< below the triangle's plane; 0 if the rim does not go in through the triangle
    Vec3 place{};      ///< of the rim
};

RimDepth rim_depth_in(const Sweep& sweep, const Triangle& triangle);

/// The signed distance from a point to what the cutter has swept.
struct SweptDistance {
    Vec3 point{};

    [[nodiscard]] double to(Vec3 from, Vec3 to, const BlockState& block_state) const {
        return swept_distance({from, to, block_state.cutter()}, point);
    }
    [[nodiscard]] double at_least(const Box3& box, const Cutter& cutter) const {
        return cutter_distance(cutter, std::sqrt(plan_of(box).squared_distance(point.xy())), point.z - box.low.z);
    }
};

/// Rates a move by how low it cuts over a place.
struct HeightOver {
    Vec2 place;

    [[nodiscard]] double to(Vec3 from, Vec3 to, const BlockState& block_state) const {
        return Sweep{from, to, block_state.cutter()}.bottom_over(place);
    }
    [[nodiscard]] double at_least(const Box3& box, const Cutter& cutter) const {
        const double squared = plan_of(box).squared_distance(place);
        return squared > cutter.radius * cutter.radius ? infinity : box.low.z + cutter.height_at(std::sqrt(squared));
    }
};

}  // namespace tapecam::verify
