// Curves are faired from made-up measurements of circles, helices, polygons and wing sections.
#include "fairing/curve.hpp"

#include <gtest/gtest.h>

#include <functional>

#include "support/dice.hpp"

namespace fairing {
namespace {

using tapecam::pi;

/// `count` points of `shape` at shares from 0 up to, but not at, 1. The noise is in X and Y.
std::vector<Point> measured_along(const std::function<Point(double)>& shape, int count, double noise,
                                  std::uint64_t seed = 1) {
    tapecam::test::Dice dice(seed);
    std::vector<Point> points;
    for (int i = 0; i < count; ++i) {
        const Point point = shape(static_cast<double>(i) / count);
        points.push_back({point.x + dice.normal(noise), point.y + dice.normal(noise), point.z});
    }
    return points;
}

Point on_circle(double share) { return {30 * std::cos(2 * pi * share), 30 * std::sin(2 * pi * share), 0}; }

/// Anticlockwise round a square of side 40, from a place on its lower side.
Point on_square(double share) {
    const double sides = 4 * share + 0.313;
    const tapecam::Vec2 point =
        tapecam::rotated({40 * (sides - std::floor(sides)) - 20, -20}, std::floor(sides) * pi / 2);
    return {point.x, point.y, 0};
}

/// The NACA 0015 section with a chord of 100, from its trailing edge over the top and back.
Point on_wing(double share) {
    const double x = (1 + std::cos(2 * pi * share)) / 2;
    const double half = 75 * (0.2969 * std::sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - x * 0.1036))));
    return {100 * x, share < 0.5 ? half : -half, 0};
}

double apart(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y, a.z - b.z); }

double worst_radius_error(const Curve& curve, double radius) {
    double worst = 0;
    for (const Point point : curve.polyline(0.001))
        worst = std::max(worst, std::abs(std::hypot(point.x, point.y) - radius));
    return worst;
}

TEST(Curve, ClosesANoisyCircleSmoothly) {
    for (const int count : {60, 400, 20'000}) {
        const FairedCurve faired = fair_curve(measured_along(on_circle, count, 0.05));
        const Curve& curve = faired.curve;
        ASSERT_TRUE(curve.closed()) << count;
        EXPECT_TRUE(curve.corners().empty()) << count;
        EXPECT_LT(worst_radius_error(curve, 30), 0.6 / std::sqrt(count)) << count;
        EXPECT_NEAR(faired.summary.noise, 0.05, 0.012) << count;
        EXPECT_LT(apart(curve.at(0).tangent, curve.at(curve.last_station()).tangent), 1e-9);
        EXPECT_NEAR(1 / curve.at(50).curvature, 30, 1.5) << count;
        EXPECT_FALSE(faired.summary.tightest_hollow);
    }
}

TEST(Curve, MakesNoCornersOfNoiseAmongPointsThatLieCloserThanIt) {
    tapecam::test::Dice dice(1);
    const auto rough_circle = [&](double share) {
        const double scale = 1 + dice.normal(0.1) / 30;
        return Point{on_circle(share).x * scale, on_circle(share).y * scale, 0};
    };
    const FairedCurve faired = fair_curve(measured_along(rough_circle, 20'000, 0));
    EXPECT_TRUE(faired.curve.corners().empty());
    EXPECT_NEAR(faired.summary.noise, 0.1, 0.005);
    EXPECT_LT(worst_radius_error(faired.curve, 30), 0.01);
}

TEST(Curve, EndsAreAsTheCallerSays) {
    std::vector<Point> points = measured_along(on_circle, 100, 0.01);
    EXPECT_FALSE(fair_curve(points, {.closed = false}).curve.closed());
    points.resize(92);
    EXPECT_FALSE(fair_curve(points).curve.closed());
    EXPECT_LT(worst_radius_error(fair_curve(points, {.closed = true}).curve, 30), 0.1);
}

TEST(Curve, GivesTheTangentAndCurvatureOfAHelix) {
    const auto helix = [](double share) {
        return Point{20 * std::cos(12 * share), 20 * std::sin(12 * share), 60 * share};
    };
    const FairedCurve faired = fair_curve(measured_along(helix, 400, 0.01));
    const CurvePoint here = faired.curve.at(faired.stations[200]);
    const double speed = std::hypot(20, 5);
    EXPECT_LT(apart(here.tangent, {-20 * std::sin(6) / speed, 20 * std::cos(6) / speed, 5 / speed}), 0.003);
    EXPECT_LT(apart(here.normal, {-std::cos(6), -std::sin(6), 0}), 0.02);
    EXPECT_NEAR(here.curvature, 20 / (speed * speed), 0.001);
}

TEST(Curve, RejectsOutliersAndMakesNoCornersOfThem) {
    for (std::uint64_t seed = 1; seed <= 10; ++seed) {
        std::vector<Point> points = measured_along(on_circle, 200, 0.03, seed);
        const auto is_false = [](std::size_t i) { return i == 0 || i == 41 || i == 42 || i == 130; };
        for (std::size_t i = 0; i < points.size(); ++i)
            if (is_false(i)) points[i] = {points[i].x * 1.06, points[i].y * 1.06, 0};
        const FairedCurve faired = fair_curve(points, {.closed = true});
        for (std::size_t i = 0; i < points.size(); ++i) EXPECT_EQ(faired.rejected[i], is_false(i)) << seed << " " << i;
        EXPECT_TRUE(faired.curve.corners().empty()) << seed;
        EXPECT_LT(worst_radius_error(faired.curve, 30), 0.03) << seed;
    }
}

TEST(Curve, FindsCornersThatFallBetweenThePoints) {
    for (std::uint64_t seed = 1; seed <= 12; ++seed) {
        const FairedCurve faired = fair_curve(measured_along(on_square, seed % 2 == 0 ? 90 : 1001, 0.03, seed));
        ASSERT_EQ(faired.curve.corners().size(), 4U) << seed;
        for (const Point corner : faired.curve.corners())
            EXPECT_LT(apart({std::abs(corner.x), std::abs(corner.y), 0}, {20, 20, 0}), 0.12) << seed;
        for (const Point point : faired.curve.polyline(0.001))
            ASSERT_NEAR(std::max(std::abs(point.x), std::abs(point.y)), 20, 0.1) << seed;
    }
}

TEST(Curve, KeepsATrailingEdgeSharpAndALeadingEdgeRound) {
    for (const double noise : {0.0, 0.01}) {
        std::vector<Point> points = measured_along(on_wing, 120, noise);
        points.push_back(points.front());
        const FairedCurve faired = fair_curve(points);
        ASSERT_EQ(faired.curve.corners().size(), 1U) << noise;
        EXPECT_LT(apart(faired.curve.corners()[0], {100, 0, 0}), 0.002 + 8 * noise);
        // The radius of the nose is 1.1019 times the square of the thickness, over the chord.
        EXPECT_NEAR(1 / faired.curve.at(faired.stations[60]).curvature, 2.479, 0.1 + 40 * noise);
        EXPECT_LT(faired.summary.largest_move, 0.005 + 5 * noise);
        EXPECT_EQ(faired.summary.rejected, 0U);
    }
}

TEST(Curve, FollowsATightFilletAndStillSmoothsTheStraightsBesideIt) {
    constexpr double radius = 4;
    const auto bracket = [](double share) {
        const double along = 200 * share - 100;
        const double turn = std::clamp(along / radius, 0.0, pi / 2);
        return Point{std::min(along, 0.0) + radius * std::sin(turn),
                     std::max(along - radius * pi / 2, 0.0) - radius * std::cos(turn), 0};
    };
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
        const FairedCurve faired = fair_curve(measured_along(bracket, 400, 0.02, seed));
        EXPECT_TRUE(faired.curve.corners().empty()) << seed;
        double squares = 0;
        for (const Point point : faired.points) {
            const double off = std::hypot(std::max(point.x, 0.0), std::min(point.y, 0.0)) - radius;
            ASSERT_LT(std::abs(off), 0.05) << seed;
            squares += off * off;
        }
        EXPECT_LT(std::sqrt(squares / 400), 0.007) << seed;
    }
}

TEST(Curve, AStraightLineStaysStraight) {
    const FairedCurve faired = fair_curve(measured_along(
        [](double share) {
            return Point{100 * share, 0, 0};
        },
        200, 0.05));
    EXPECT_FALSE(faired.curve.closed());
    for (const Point point : faired.points) EXPECT_NEAR(point.y, 0, 0.04);
}

TEST(Curve, TakesTheStylusOffABossOrABore) {
    const std::vector<Point> centres = measured_along(on_circle, 200, 0.005);
    const std::vector<Point> backwards(centres.rbegin(), centres.rend());
    EXPECT_LT(worst_radius_error(fair_curve(centres, {.probe_radius = 2}).curve, 28), 0.005);
    EXPECT_LT(worst_radius_error(fair_curve(backwards, {.probe_radius = 2}).curve, 28), 0.005);
    const FairedCurve bore = fair_curve(centres, {.probe_radius = -2});
    EXPECT_LT(worst_radius_error(bore.curve, 32), 0.005);
    EXPECT_NEAR(bore.summary.tightest_hollow.value().radius, 32, 1);
}

TEST(Curve, AnUprightSectionIsProbedFromAbove) {
    for (const double way : {1.0, -1.0}) {
        const auto trough = [&](double share) {
            return Point{way * 30 * std::sin(2 * share - 1), 5, -30 * std::cos(2 * share - 1)};
        };
        for (const Point point : fair_curve(measured_along(trough, 50, 0), {.probe_radius = 2}).points)
            EXPECT_NEAR(std::hypot(point.x, point.z), 32, 0.001);
    }
}

TEST(Curve, MaxMoveBindsEveryKeptPoint) {
    const std::vector<Point> points = measured_along(on_wing, 120, 0.005);
    ASSERT_GT(fair_curve(points, {.smoothness = 20}).summary.largest_move, 0.1);
    const FairedCurve faired = fair_curve(points, {.smoothness = 20, .max_move = 0.05});
    for (std::size_t i = 0; i < points.size(); ++i)
        EXPECT_TRUE(faired.rejected[i] || apart(faired.points[i], points[i]) < 0.050001);
    EXPECT_LT(faired.summary.farthest_held, 0.06);
}

TEST(Curve, ItsSplinesRunFromCornerToCorner) {
    const Curve curve = fair_curve(measured_along(on_square, 200, 0.01)).curve;
    const std::vector<SplineCurve> splines = curve.splines();
    ASSERT_EQ(splines.size(), 4U);
    for (std::size_t i = 0; i < splines.size(); ++i) {
        EXPECT_EQ(splines[i].knots.size(), splines[i].poles.size() + 4);
        EXPECT_LT(apart(splines[i].poles.front(), curve.corners()[i]), 1e-9);
        EXPECT_LT(apart(splines[i].poles.back(), curve.corners()[(i + 1) % 4]), 1e-9);
    }
}

TEST(Curve, AnyJumbleOfPointsGivesFiniteNumbersOrAnError) {
    for (std::uint64_t seed = 1; seed <= 300; ++seed) {
        tapecam::test::Dice dice(seed);
        std::vector<Point> points(static_cast<std::size_t>(dice.whole(3, 30)));
        const int reach = dice.whole(1, 4);
        for (Point& point : points) point = {1.0 * dice.whole(0, reach), 1.0 * dice.whole(0, reach), 0};
        try {
            for (const Point point : fair_curve(points).points) ASSERT_TRUE(std::isfinite(point.x + point.y)) << seed;
        } catch (const Error& error) {
            EXPECT_EQ(error.fault(), Fault::too_few) << seed;
        }
    }
}

TEST(Curve, NeedsThreeDifferentPoints) {
    EXPECT_THROW(fair_curve(std::vector<Point>{{0, 0, 0}, {1, 0, 0}, {1, 0, 0}}), Error);
    EXPECT_LT(fair_curve(std::vector<Point>{{0, 0, 0}, {1, 1, 0}, {2, 2, 0}}).summary.largest_move, 1e-6);
}

}  // namespace
}  // namespace fairing
