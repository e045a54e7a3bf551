// Fair curves, open or closed, flat or in space, from noisy points in their order along the curve.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "fairing/common.hpp"

namespace fairing {

struct CurvePoint {
    Point position{};
    Point tangent{};  ///< unit, following the order of the points
    Point normal{};   ///< unit, towards the centre of curvature; zero where the curve is straight
    double curvature = 0;
};

/// A clamped cubic B-spline. Knots are listed with their repeats.
struct SplineCurve {
    std::vector<double> knots{};
    std::vector<Point> poles{};
};

/// Smooth pieces that meet at corners. A place on it is a station: close to the distance from its start.
/// Immutable, cheap to copy, and safe to use from many threads.
class Curve {
public:
    struct Shape;
    explicit Curve(std::shared_ptr<const Shape> shape) : shape_(std::move(shape)) {}

    [[nodiscard]] bool closed() const;
    [[nodiscard]] double last_station() const;
    [[nodiscard]] CurvePoint at(double station) const;
    [[nodiscard]] std::vector<Point> corners() const;

    /// Points whose chords stay within `error`, with every corner. A closed curve does not repeat its first.
    [[nodiscard]] std::vector<Point> polyline(double error) const;
    /// Exact, one for each piece.
    [[nodiscard]] std::vector<SplineCurve> splines() const;

private:
    std::shared_ptr<const Shape> shape_;
};

struct FairedCurve {
    Curve curve;
    std::vector<Point> points{};     ///< corrected, in the order given
    std::vector<double> stations{};  ///< of those points
    std::vector<bool> rejected{};    ///< outliers, which had no say in the curve
    Summary summary{};
    std::vector<Point> contacts{};  ///< the points as measured, with the stylus taken off
};

/// For the stylus and for hollows, the material lies inside a closed curve, below an open one that stands upright,
/// and to the left of one that lies flat. Throws for fewer than three different points.
FairedCurve fair_curve(std::span<const Point> measured, const Options& options = {});

}  // namespace fairing
