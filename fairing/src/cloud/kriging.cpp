#include "cloud/kriging.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <numbers>

#include "cloud/local_fit.hpp"

namespace fairing {
namespace {

constexpr int kriging_capacity = Neighbours::capacity + 1;
using Covariance = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, kriging_capacity, kriging_capacity>;
using Heights = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kriging_capacity, 1>;

/// The lengths over which heights stay alike, in radii of the neighbourhood.
struct Correlation {
    double angle = 0;
    double across = 1;
    double along = 1;
};

struct Kriged {
    double cost = std::numeric_limits<double>::infinity();  ///< twice the negative log of the likelihood
    Correlation correlation{};
    Prediction prediction{};
};

/// Points about the one in question, which is the last and the origin. A radius and the noise are the units.
class Neighbourhood {
public:
    Neighbourhood(std::vector<Point> points, double variance) : points_(std::move(points)), variance_(variance) {}

    [[nodiscard]] Kriged likeliest() const {
        constexpr int directions = 12;
        constexpr double turn = std::numbers::pi / directions;
        constexpr double short_length = 0.8;
        constexpr double long_length = 5;
        Kriged best;
        const auto consider = [&](const Correlation& correlation) {
            if (const Kriged tried = kriged(correlation); tried.cost < best.cost) best = tried;
        };
        for (int i = 0; i < directions; ++i) consider({i * turn, short_length, long_length});
        for (const double step : {turn / 2, turn / 4}) {
            const Correlation so_far = best.correlation;
            for (const double side : {-step, step}) consider({so_far.angle + side, so_far.across, so_far.along});
        }
        const double angle = best.correlation.angle;
        for (const double across : {short_length / 2, short_length, 2 * short_length})
            for (const double along : {across, long_length / 2, 3 * long_length}) consider({angle, across, along});
        return best;
    }

    /// The neighbour that the others, with the point in question, predict worst.
    [[nodiscard]] std::size_t worst_neighbour(const Correlation& correlation) const {
        const Eigen::Index count = size() - 1;
        const Covariance inverse = Covariance(covariance(correlation).topLeftCorner(count, count))
                                       .llt()
                                       .solve(Covariance::Identity(count, count));
        Eigen::Index worst = 0;
        (inverse.lazyProduct(heights().head(count)).array().square() / inverse.diagonal().array()).maxCoeff(&worst);
        return static_cast<std::size_t>(worst);
    }

    void remove(std::size_t neighbour) { points_.erase(points_.begin() + static_cast<std::ptrdiff_t>(neighbour)); }

private:
    [[nodiscard]] Eigen::Index size() const { return static_cast<Eigen::Index>(points_.size()); }

    [[nodiscard]] Heights heights() const {
        Heights values(size());
        for (Eigen::Index i = 0; i < size(); ++i) values[i] = points_[i].z;
        return values;
    }

    /// The lower triangle: a rational quadratic kernel, a plane that is nearly free, and the noise.
    [[nodiscard]] Covariance covariance(const Correlation& correlation) const {
        constexpr double plane_variance = 100;
        const Point across = Point{std::cos(correlation.angle), std::sin(correlation.angle), 0};
        const Point along = Point{-across.y, across.x, 0} * (1 / correlation.along);
        const Point quick = across * (1 / correlation.across);
        Covariance matrix = Covariance::Identity(size(), size());
        for (Eigen::Index j = 0; j < size(); ++j) {
            for (Eigen::Index i = j; i < size(); ++i) {
                const Point a = points_[i];
                const Point b = points_[j];
                const double kernel = 1 / squared(1 + squared(dot(a - b, quick)) + squared(dot(a - b, along)));
                matrix(i, j) += variance_ * (kernel + plane_variance * (1 + a.x * b.x + a.y * b.y));
            }
        }
        return matrix;
    }

    [[nodiscard]] Kriged kriged(const Correlation& correlation) const {
        const Eigen::LLT<Covariance> factor(covariance(correlation));
        if (factor.info() != Eigen::Success) return {};
        // Each of these is a point's miss from the prediction of those before it, in deviations.
        const Heights misses = factor.matrixL().solve(heights());
        const Eigen::Index count = size() - 1;
        const double squares = misses.head(count).squaredNorm();
        const double excess = std::max(1.0, squares / static_cast<double>(count));
        const double deviation = factor.matrixLLT()(count, count);
        return {2 * factor.matrixLLT().diagonal().head(count).array().log().sum() +
                    static_cast<double>(count) * std::log(excess) + squares / excess,
                correlation,
                {misses[count] * deviation, deviation * std::sqrt(excess)}};
    }

    std::vector<Point> points_;
    double variance_;
};

Neighbourhood neighbourhood_of(const PointTree& tree, std::span<const PointIndex> neighbours, Point point,
                               double noise) {
    const double radius = std::sqrt(squared_plan_distance(tree[neighbours.back()], point));
    // The slope is taken off. The bend is left in, since it shows the direction.
    const LocalQuadratic trend(tree, neighbours, point);
    std::vector<Point> points;
    double squares = 0;
    const auto add = [&](Point other) {
        const double slope = (trend.height(other) - trend.height(point * 2 - other)) / 2;
        const Point off = (other - point) * (1 / radius);
        points.push_back({off.x, off.y, (other.z - slope - trend.height(point)) / noise});
    };
    for (const PointIndex other : neighbours) add(tree[other]);
    for (const Point other : points) squares += squared(other.z);
    add(point);
    constexpr double maximum_variance = 1e9;
    return {std::move(points), std::min(2 * squares / static_cast<double>(neighbours.size()), maximum_variance)};
}

}  // namespace

Prediction predict_by_kriging(const PointTree& tree, std::span<const PointIndex> neighbours, Point point,
                              double noise) {
    // What leaving out a neighbour must gain in cost.
    constexpr double decisive = 40;
    Neighbourhood nearby = neighbourhood_of(tree, neighbours, point, noise);
    Kriged best = nearby.likeliest();
    nearby.remove(nearby.worst_neighbour(best.correlation));
    if (const Kriged without = nearby.likeliest(); without.cost + decisive < best.cost) best = without;
    return {best.prediction.miss * noise, best.prediction.deviation * noise};
}

}  // namespace fairing
