// Cubic B-splines on evenly spaced knots, along one direction.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "points.hpp"

namespace fairing {

/// One value for each of the four B-splines that are not zero on a span.
using Blend = std::array<double, 4>;

struct Axis {
    double start = 0;
    double width = 1;
    std::size_t spans = 2;  ///< at least 2

    struct Place {
        std::size_t span;  ///< also the first of the four coefficients that count here
        double fraction;   ///< from 0 to 1, and beyond them past the ends
    };

    [[nodiscard]] std::size_t coefficients() const { return spans + 3; }
    [[nodiscard]] double pitch() const { return width / static_cast<double>(spans); }
    [[nodiscard]] double end() const { return start + width; }
    [[nodiscard]] double at(double knots) const { return start + knots * pitch(); }

    [[nodiscard]] Place locate(double value) const {
        const double knots = (value - start) * (static_cast<double>(spans) / width);
        const auto span = static_cast<int>(std::clamp(knots, 0.0, static_cast<double>(spans) - 1));
        return {static_cast<std::size_t>(span), knots - span};
    }

    static Blend values(double fraction) {
        constexpr double sixth = 1.0 / 6;
        const double rest = 1 - fraction;
        return {sixth * rest * rest * rest, 4 * sixth + fraction * fraction * (fraction / 2 - 1),
                4 * sixth + rest * rest * (rest / 2 - 1), sixth * fraction * fraction * fraction};
    }
    [[nodiscard]] Blend slopes(double fraction) const {
        const double rest = 1 - fraction;
        const double scale = 0.5 / pitch();
        return {-scale * rest * rest, scale * fraction * (3 * fraction - 4), scale * rest * (4 - 3 * rest),
                scale * fraction * fraction};
    }
    [[nodiscard]] Blend bends(double fraction) const {
        const double scale = 1 / (pitch() * pitch());
        return {scale * (1 - fraction), scale * (3 * fraction - 2), scale * (1 - 3 * fraction), scale * fraction};
    }

    /// With each end four times, as CAD systems want them.
    [[nodiscard]] std::vector<double> clamped_knots() const {
        std::vector<double> knots(4, start);
        for (std::size_t knot = 1; knot < spans; ++knot) knots.push_back(at(static_cast<double>(knot)));
        knots.insert(knots.end(), 4, end());
        return knots;
    }
};

template <class Value>
Value blended(const Blend& blend, const Value* four) {
    return four[0] * blend[0] + four[1] * blend[1] + four[2] * blend[2] + four[3] * blend[3];
}

/// The poles of the same spline on clamped knots.
inline std::vector<Point> clamped_poles(std::vector<Point> poles) {
    for (int end = 0; end < 2; ++end) {
        poles[0] = (poles[0] + poles[1] * 4 + poles[2]) * (1.0 / 6);
        poles[1] = (poles[1] * 2 + poles[2]) * (1.0 / 3);
        std::reverse(poles.begin(), poles.end());
    }
    return poles;
}

}  // namespace fairing
