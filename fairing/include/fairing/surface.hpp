// Fair surfaces z = f(x, y) from noisy points: scattered, on a grid or along section lines, in any order.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "fairing/common.hpp"

namespace fairing {

struct SurfacePoint {
    Point position{};
    Point along_x{};  ///< the unit tangent in the XZ plane
    Point along_y{};  ///< the unit tangent in the YZ plane
    Point normal{};   ///< unit, upwards
    /// The principal curvatures, positive in a hollow.
    double least_curvature = 0;
    double greatest_curvature = 0;
};

/// Wound anticlockwise, seen from above.
struct Triangles {
    std::vector<Point> vertices{};
    std::vector<std::array<std::uint32_t, 3>> faces{};
};

/// A clamped bicubic B-spline whose parameters are x and y. Knots are listed with their repeats.
struct SplineSurface {
    std::vector<double> knots_x{};
    std::vector<double> knots_y{};
    std::vector<std::vector<Point>> poles{};  ///< `poles[i][j]`, with i along x
};

/// A patch without points, with points all round it.
struct Hole {
    double x = 0;  ///< of its centroid
    double y = 0;
    double area = 0;
};

/// Immutable, cheap to copy, and safe to use from many threads.
class Surface {
public:
    struct Shape;
    explicit Surface(std::shared_ptr<const Shape> shape) : shape_(std::move(shape)) {}

    /// Whether this place was measured. Elsewhere the values below are guesses.
    [[nodiscard]] bool covers(double x, double y) const;
    /// The measured share of the rectangle around the points.
    [[nodiscard]] double covered_share() const;
    [[nodiscard]] std::vector<Hole> holes() const;

    [[nodiscard]] double height(double x, double y) const;
    [[nodiscard]] SurfacePoint at(double x, double y) const;

    /// Within `error` of the surface, and only where it was measured. Throws if that takes over 20 million facets.
    [[nodiscard]] Triangles triangles(double error) const;
    /// Exact, over the whole rectangle around the points.
    [[nodiscard]] SplineSurface spline() const;

private:
    std::shared_ptr<const Shape> shape_;
};

struct FairedSurface {
    Surface surface;
    std::vector<Point> points{};   ///< corrected, in the order given
    std::vector<bool> rejected{};  ///< false touches, which had no say in the surface
    Summary summary{};
};

/// The material lies below. Throws for points that are too few, on one line, or no height field.
FairedSurface fair_surface(std::span<const Point> measured, const Options& options = {});

}  // namespace fairing
