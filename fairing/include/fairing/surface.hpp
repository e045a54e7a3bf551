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

/// The part of a surface that its points leave uncertain.
struct Guess {
    double area = 0;         ///< as seen from above
    double uncertainty = 0;  ///< the largest
    Point place{};           ///< of that
};

/// Immutable, cheap to copy, and safe to use from many threads.
class Surface {
public:
    struct Shape;
    explicit Surface(std::shared_ptr<const Shape> shape) : shape_(std::move(shape)) {}

    /// Whether this place was measured. Elsewhere the values below are guesses.
    [[nodiscard]] bool covers(double x, double y) const;
    /// The measured fraction of the rectangle around the points.
    [[nodiscard]] double covered_fraction() const;
    [[nodiscard]] double covered_share() const { return covered_fraction(); }  ///< the same
    [[nodiscard]] std::vector<Hole> holes() const;

    [[nodiscard]] double height(double x, double y) const;
    [[nodiscard]] SurfacePoint at(double x, double y) const;

    /// The standard deviation of the surface, along its normal. It is below the noise among many points, and large
    /// where the shape changes quickly between few. A feature that no point touches cannot show in it.
    [[nodiscard]] double uncertainty(double x, double y) const;
    /// The measured area whose uncertainty is over `limit`, if there is any.
    [[nodiscard]] std::optional<Guess> guess(double limit) const;

    /// Within `error` of the surface, and only where it was measured. Throws if that takes over 20 million facets.
    [[nodiscard]] Triangles triangles(double error) const;
    /// Over the whole rectangle around the points. Exact, unless that takes over 4 million poles: the finest knots are
    /// then left out.
    [[nodiscard]] SplineSurface spline() const;
    /// With only the knots that keep it within `error` where the surface was measured. Throws if that takes over 4
    /// million poles.
    [[nodiscard]] SplineSurface spline(double error) const;

private:
    std::shared_ptr<const Shape> shape_;
};

struct FairedSurface {
    Surface surface;
    std::vector<Point> points{};   ///< corrected, in the order given
    std::vector<bool> rejected{};  ///< outliers, which had no say in the surface
    Summary summary{};
    std::vector<Point> contacts{};  ///< the points as measured, with the stylus taken off
    /// The standard deviation of each: the summary's, or more in a patch that is noisier than the rest.
    std::vector<double> noises{};
};

/// The material lies below. Throws for points that are too few, on one line, or no height field.
FairedSurface fair_surface(std::span<const Point> measured, const Options& options = {});

}  // namespace fairing
