// Made-up measurements over 100 by 80 around the origin, and the shapes that they are of.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "fairing/surface.hpp"
#include "support/dice.hpp"

namespace fairing::test {

using tapecam::test::Dice;
using Height = std::function<double(double, double)>;
using Region = std::function<bool(double, double)>;

inline double swell(double x, double y) { return 4 * std::sin(x / 15) * std::cos(y / 20) + x * x / 400; }
inline double crown(double x, double y) { return -(x * x + y * y) / 300; }
inline bool anywhere(double /*x*/, double /*y*/) { return true; }

/// The section of a bead or a pip of height 1, this far from its middle.
inline double hump(double away, double half_width) {
    return std::pow(std::cos(tapecam::pi / 2 * std::min(std::abs(away) / half_width, 1.0)), 2);
}
/// An oblique bead, 12 wide and 2 high, on the crown.
inline double beaded(double x, double y) { return crown(x, y) + 2 * hump(0.28 * x - 0.96 * y, 6); }

inline std::vector<Point> strewn(const Height& height, std::size_t count, double noise, const Region& region = anywhere,
                                 std::uint64_t seed = 1) {
    Dice dice(seed);
    std::vector<Point> points;
    while (points.size() < count) {
        const double x = dice.real(-50, 50);
        const double y = dice.real(-40, 40);
        if (region(x, y)) points.push_back({x, y, height(x, y) + dice.normal(noise)});
    }
    return points;
}

/// With y running fastest. Each point is moved by up to `jitter` each way.
inline std::vector<Point> gridded(const Height& height, int steps_x, int steps_y, double noise, std::uint64_t seed = 2,
                                  double jitter = 0) {
    Dice dice(seed);
    const auto shift = [&] { return jitter > 0 ? dice.real(-jitter, jitter) : 0; };
    std::vector<Point> points;
    for (int i = 0; i <= steps_x; ++i) {
        for (int j = 0; j <= steps_y; ++j) {
            const double x = -50 + 100.0 * i / steps_x + shift();
            const double y = -40 + 80.0 * j / steps_y + shift();
            points.push_back({x, y, height(x, y) + dice.normal(noise)});
        }
    }
    return points;
}

struct Errors {
    double rms = 0;
    double largest = 0;
};

/// In height, between the points and away from the rim.
inline Errors errors_of(const Surface& surface, const Height& truth, const Region& region = anywhere) {
    Errors errors;
    const std::vector<Point> trials = strewn(truth, 5000, 0, region, 99);
    for (const Point point : trials) {
        const double off = surface.height(0.95 * point.x, 0.95 * point.y) - truth(0.95 * point.x, 0.95 * point.y);
        errors.rms += off * off;
        errors.largest = std::max(errors.largest, std::abs(off));
    }
    errors.rms = std::sqrt(errors.rms / static_cast<double>(trials.size()));
    return errors;
}

inline double rms_error(const Surface& surface, const Height& truth) { return errors_of(surface, truth).rms; }

}  // namespace fairing::test
