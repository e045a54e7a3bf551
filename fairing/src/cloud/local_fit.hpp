// Polynomials of heights through a handful of neighbouring points, by least squares.
#pragma once

#include <array>
#include <span>

#include "cloud/point_tree.hpp"

namespace fairing {

template <std::size_t Degree>
class LocalFit {
public:
    static constexpr std::size_t maximum_points = 64;

    /// `centre` lies among the points. They may be collinear: the fit is then level across their line.
    LocalFit(const PointTree& tree, std::span<const PointIndex> points, Point centre);

    /// Fits again with ever less weight on the points that it misses, and none on the first `skipped`. Returns the
    /// robust standard deviation of the misses, which is at least `noise`.
    double make_robust(double noise, std::size_t skipped = 0);

    [[nodiscard]] double height(Point place) const;
    /// The variance of that height, over the variance of the noise.
    [[nodiscard]] double leverage(Point place) const;
    /// The standard deviation of the miss of a point that had no part in the fit, over that of the noise.
    [[nodiscard]] double gain(Point place) const { return std::sqrt(1 + leverage(place)); }
    [[nodiscard]] double miss(Point point) const { return point.z - height(point); }
    /// The standard deviation that the misses of the fit's own points show.
    [[nodiscard]] double deviation() const;

private:
    static constexpr std::size_t size = (Degree + 1) * (Degree + 2) / 2;
    using Terms = std::array<double, size>;

    [[nodiscard]] Terms terms_at(Point place) const;
    /// Divided by the Cholesky factor of the normal equations.
    [[nodiscard]] Terms whitened(Terms terms) const;
    void solve(std::span<const double> weights);

    const PointTree* tree_;
    std::array<PointIndex, maximum_points> points_{};
    std::size_t count_;
    Point centre_;
    double scale_ = 1;
    std::array<Terms, size> factor_{};  ///< lower triangle, with the reciprocals on its diagonal
    Terms coefficients_{};
};

using LocalQuadratic = LocalFit<2>;
using LocalCubic = LocalFit<3>;
extern template class LocalFit<2>;
extern template class LocalFit<3>;

}  // namespace fairing
