// The shape of a milling cutter.
#pragma once

#include <algorithm>
#include <cmath>

namespace tapecam {

/// A cylinder with a rounded corner: 0 for a flat end, the whole radius for a ball, between them for a bull nose.
struct Cutter {
    double radius = 0;
    double corner = 0;

    [[nodiscard]] bool is_flat() const { return corner == 0; }
    [[nodiscard]] bool is_ball() const { return corner == radius; }
    /// The radius of the flat at its tip.
    [[nodiscard]] double flat_radius() const { return radius - corner; }
    /// How far its end lies above the tip at a distance from the axis, up to the radius.
    [[nodiscard]] double height_at(double from_axis) const {
        const double out = std::clamp(from_axis - flat_radius(), 0.0, corner);
        return corner - std::sqrt(corner * corner - out * out);
    }
    friend bool operator==(const Cutter&, const Cutter&) = default;
};

}  // namespace tapecam
