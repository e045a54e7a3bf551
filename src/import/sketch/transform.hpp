// Affine maps from the coordinates of a block, group or plane to those of its parent.
#pragma once

#include "base/vector.hpp"

namespace tapecam::input {

/// Where the axes and the origin land. A flat format leaves Z alone.
struct Transform {
    Vec3 x{1, 0, 0};
    Vec3 y{0, 1, 0};
    Vec3 z{0, 0, 1};
    Vec3 origin{};

    [[nodiscard]] Vec3 vector(Vec3 local) const { return x * local.x + y * local.y + z * local.z; }
    [[nodiscard]] Vec3 point(Vec3 local) const { return origin + vector(local); }

    /// `inner` first, then `outer`.
    friend Transform operator*(const Transform& outer, const Transform& inner) {
        return {outer.vector(inner.x), outer.vector(inner.y), outer.vector(inner.z), outer.point(inner.origin)};
    }

    static Transform shift(Vec3 by) { return {.origin = by}; }
    static Transform scale(Vec3 by) { return {{by.x, 0, 0}, {0, by.y, 0}, {0, 0, by.z}}; }
    static Transform turn(double angle) {
        return {at_height(direction(angle), 0), at_height(left_of(direction(angle)), 0)};
    }
};

constexpr double radians_of_degrees(double degrees) { return degrees * pi / 180; }

}  // namespace tapecam::input
