// Surfaces are faired from made-up measurements of shapes whose heights, normals and curvatures are known.
#include "fairing/surface.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

#include "support/dice.hpp"

namespace fairing {
namespace {

using tapecam::test::Dice;
using Height = std::function<double(double, double)>;
using Region = std::function<bool(double, double)>;

double swell(double x, double y) { return 4 * std::sin(x / 15) * std::cos(y / 20) + x * x / 400; }
double dish(double x, double y) { return 80 - std::sqrt(80 * 80 - x * x - y * y); }
bool anywhere(double /*x*/, double /*y*/) { return true; }

/// Strewn over 100 by 80 around the origin.
std::vector<Point> strewn(const Height& height, std::size_t count, double noise, const Region& region = anywhere,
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

std::vector<Point> gridded(const Height& height, int steps_x, int steps_y, double noise) {
    Dice dice(2);
    std::vector<Point> points;
    for (int i = 0; i <= steps_x; ++i) {
        for (int j = 0; j <= steps_y; ++j) {
            const double x = -50 + 100.0 * i / steps_x;
            const double y = -40 + 80.0 * j / steps_y;
            points.push_back({x, y, height(x, y) + dice.normal(noise)});
        }
    }
    return points;
}

double rms_error(const Surface& surface, const Height& truth) {
    double squares = 0;
    const std::vector<Point> trials = strewn(truth, 500, 0, anywhere, 99);
    for (const Point point : trials)
        squares += std::pow(surface.height(0.95 * point.x, 0.95 * point.y) - truth(0.95 * point.x, 0.95 * point.y), 2);
    return std::sqrt(squares / static_cast<double>(trials.size()));
}

double plan_area(const Triangles& mesh) {
    double area = 0;
    for (const auto& [i, j, k] : mesh.faces) {
        const Point a = mesh.vertices[i];
        const Point b = mesh.vertices[j];
        const Point c = mesh.vertices[k];
        area += ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) / 2;
    }
    return area;
}

std::optional<Fault> surface_fault(const std::vector<Point>& points, const Options& options = {}) {
    try {
        fair_surface(points, options);
    } catch (const Error& error) {
        return error.fault();
    }
    return std::nullopt;
}

TEST(Surface, FindsTheNoiseAndComesFarNearerToTheTruthThanThePoints) {
    for (const double noise : {0.005, 0.05, 0.5}) {
        const FairedSurface faired = fair_surface(strewn(swell, 3000, noise));
        EXPECT_NEAR(faired.summary.noise, noise, 0.06 * noise);
        EXPECT_NEAR(faired.summary.rms_move, noise, 0.08 * noise);
        EXPECT_LT(rms_error(faired.surface, swell), noise / 4);
        EXPECT_LE(faired.summary.rejected, 1U);
        EXPECT_FALSE(faired.summary.detail_lost);
    }
}

TEST(Surface, RejectsExactlyTheFalseTouches) {
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
        std::vector<Point> points = strewn(swell, 2000, 0.05, anywhere, seed);
        Dice dice(seed + 10);
        for (std::size_t i = 0; i < points.size(); i += 25) points[i].z += dice.real(1, 3);
        points[50].z = -9999;
        points[75].x = 1e5;
        const FairedSurface faired = fair_surface(points);
        for (std::size_t i = 0; i < points.size(); ++i) {
            const bool in_doubt = i % 25 != 0 && std::abs(points[i].z - swell(points[i].x, points[i].y)) > 4 * 0.05;
            EXPECT_TRUE(in_doubt || faired.rejected[i] == (i % 25 == 0)) << seed << " " << i;
        }
        EXPECT_LT(rms_error(faired.surface, swell), 0.015);
    }
}

TEST(Surface, KeepsANarrowBeadThatCoarseKnotsWouldCallFalse) {
    const Height bead = [](double x, double y) { return x / 10 + 1.5 * std::exp(-y * y / 4); };
    const FairedSurface faired = fair_surface(strewn(bead, 6000, 0.02));
    EXPECT_NEAR(faired.surface.height(0, 0), 1.5, 0.03);
    EXPECT_LE(faired.summary.rejected, 3U);
}

TEST(Surface, FindsRipplesThatAreShorterThanTheFirstKnots) {
    const Height ripples = [](double x, double /*y*/) { return 0.3 * std::sin(0.7 * x); };
    EXPECT_LT(rms_error(fair_surface(strewn(ripples, 3000, 0.03)).surface, ripples), 0.01);
}

TEST(Surface, GivesTheTangentsNormalAndCurvatureOfASphere) {
    const FairedSurface faired = fair_surface(gridded(dish, 40, 32, 0));
    const SurfacePoint here = faired.surface.at(30, -20);
    const double below_centre = 80 - dish(30, -20);
    EXPECT_NEAR(here.normal.x, -30.0 / 80, 1e-4);
    EXPECT_NEAR(here.normal.y, 20.0 / 80, 1e-4);
    EXPECT_NEAR(here.along_x.z / here.along_x.x, 30 / below_centre, 2e-4);
    EXPECT_NEAR(here.along_y.z / here.along_y.y, -20 / below_centre, 2e-4);
    EXPECT_NEAR(1 / here.least_curvature, 80, 0.5);
    EXPECT_NEAR(1 / here.greatest_curvature, 80, 0.5);
    EXPECT_NEAR(faired.summary.tightest_hollow.value().radius, 80, 3);
}

TEST(Surface, ACrownHasNoHollow) {
    const Height crown = [](double x, double y) { return -(x * x + y * y) / 300; };
    EXPECT_FALSE(fair_surface(strewn(crown, 2000, 0.02)).summary.tightest_hollow);
}

TEST(Surface, SpansSectionLinesHoweverFew) {
    const Height vault = [](double x, double y) { return 5 * std::cos(x / 20) + y / 8; };
    for (const int gaps : {1, 2, 3, 4, 8}) {
        const FairedSurface faired = fair_surface(gridded(vault, 300, gaps, 0.02));
        EXPECT_LT(rms_error(faired.surface, vault), 0.01) << gaps;
        EXPECT_GT(faired.surface.covered_share(), 0.99) << gaps;
    }
}

TEST(Surface, TakesNinePoints) {
    const Height plane = [](double x, double y) { return 1 + x / 5 - y / 7; };
    EXPECT_LT(rms_error(fair_surface(gridded(plane, 2, 2, 0)).surface, plane), 1e-6);
}

TEST(Surface, IsTheSameAtSurveyCoordinates) {
    std::vector<Point> points = strewn(swell, 1500, 0.05);
    const double near_origin = fair_surface(points).surface.height(7, 9);
    for (Point& point : points) point = {point.x + 6e8, point.y + 5e9, point.z + 2e5};
    EXPECT_NEAR(fair_surface(points).surface.height(7 + 6e8, 9 + 5e9) - 2e5, near_origin, 1e-4);
}

TEST(Surface, SmoothnessHalvesWavesOfThatLength) {
    const Height wave = [](double x, double /*y*/) { return std::cos(2 * tapecam::pi * x / 12); };
    const std::vector<Point> points = gridded(wave, 100, 20, 0);
    EXPECT_NEAR(fair_surface(points, {.smoothness = 12}).surface.height(0, 0), 0.5, 0.1);
    EXPECT_NEAR(fair_surface(points, {.smoothness = 24}).surface.height(0, 0), 0, 0.02);
    EXPECT_NEAR(fair_surface(points, {.smoothness = 6}).surface.height(0, 0), 1, 0.02);
}

TEST(Surface, MaxMoveDrawsTheSurfaceItselfToThePoints) {
    const std::vector<Point> points = gridded(swell, 25, 20, 0.01);
    ASSERT_GT(fair_surface(points, {.smoothness = 70}).summary.largest_move, 0.3);
    const FairedSurface faired = fair_surface(points, {.smoothness = 70, .max_move = 0.15});
    for (const Point point : points) EXPECT_NEAR(faired.surface.height(point.x, point.y), point.z, 0.1501);
}

TEST(Surface, PointsThatNoFairSurfaceReachesStopAtMaxMoveAndAreCounted) {
    const std::vector<Point> points = strewn(swell, 1000, 0.05);
    const FairedSurface faired = fair_surface(points, {.max_move = 0.02});
    for (std::size_t i = 0; i < points.size(); ++i) EXPECT_NEAR(faired.points[i].z, points[i].z, 0.020001);
    EXPECT_GT(faired.summary.held, 100U);
    EXPECT_GT(faired.summary.farthest_held, 0.05);
}

TEST(Surface, TakesTheStylusOffAlongTheNormal) {
    // The centres of a ball of radius 3 in a dish of radius 83 lie on a sphere of radius 80.
    const FairedSurface faired = fair_surface(strewn(dish, 3000, 0.01), {.probe_radius = 3});
    EXPECT_LT(rms_error(faired.surface, [](double x, double y) { return 80 - std::sqrt(83 * 83 - x * x - y * y); }),
              0.004);
}

TEST(Coverage, LeavesOutHolesAndWhatLiesPastARaggedOutline) {
    const Region ring = [](double x, double y) { return std::hypot(x, y) > 12 && std::hypot(x, y) < 40; };
    const Surface surface = fair_surface(strewn(swell, 5000, 0.02, ring)).surface;
    EXPECT_FALSE(surface.covers(0, 0));
    EXPECT_FALSE(surface.covers(35, 35));
    EXPECT_TRUE(surface.covers(0, 25));
    ASSERT_EQ(surface.holes().size(), 1U);
    EXPECT_LT(std::hypot(surface.holes()[0].x, surface.holes()[0].y), 0.5);
    EXPECT_NEAR(surface.holes()[0].area, tapecam::pi * 12 * 12, 50);
    const Triangles mesh = surface.triangles(0.01);
    for (const Point vertex : mesh.vertices) ASSERT_NEAR(std::hypot(vertex.x, vertex.y), 26, 15.5);
    const double area = tapecam::pi * (40 * 40 - 12 * 12);
    EXPECT_NEAR(plan_area(mesh), area, 0.03 * area);
}

TEST(Coverage, ChanceGapsAndSparsePatchesAreNoHoles) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
        std::vector<Point> points = strewn(swell, 300, 0.02, anywhere, seed);
        const auto patch = strewn(
            swell, 4000, 0.02, [](double x, double y) { return std::hypot(x, y) < 15; }, seed + 5);
        points.insert(points.end(), patch.begin(), patch.end());
        const Surface surface = fair_surface(points).surface;
        for (const Point point : gridded(swell, 50, 40, 0))
            ASSERT_TRUE(surface.covers(0.8 * point.x, 0.8 * point.y)) << seed;
    }
}

TEST(Coverage, MaxGapBridgesAHole) {
    const auto points = strewn(swell, 3000, 0.02, [](double x, double y) { return std::hypot(x, y) > 10; });
    EXPECT_FALSE(fair_surface(points).surface.covers(0, 0));
    EXPECT_TRUE(fair_surface(points, {.max_gap = 30}).surface.covers(0, 0));
}

TEST(Triangles, CoverAGridToItsRimAndStayWithinTheError) {
    const Surface surface = fair_surface(gridded(swell, 25, 20, 0)).surface;
    const Triangles mesh = surface.triangles(0.001);
    EXPECT_NEAR(plan_area(mesh), 100 * 80, 1e-6);
    for (const auto& face : mesh.faces) {
        const Point a = mesh.vertices[face[0]];
        for (const Point b : {mesh.vertices[face[1]], mesh.vertices[face[2]]}) {
            const SurfacePoint middle = surface.at((a.x + b.x) / 2, (a.y + b.y) / 2);
            ASSERT_LT(std::abs(middle.position.z - (a.z + b.z) / 2) * middle.normal.z, 0.001);
        }
    }
}

/// By the recursion of Cox and de Boor.
double b_spline(const std::vector<double>& knots, std::size_t first, std::size_t degree, double at) {
    if (degree == 0) return knots[first] <= at && at < knots[first + 1] ? 1 : 0;
    const double rise = knots[first + degree] - knots[first];
    const double fall = knots[first + degree + 1] - knots[first + 1];
    return (rise > 0 ? (at - knots[first]) / rise * b_spline(knots, first, degree - 1, at) : 0) +
           (fall > 0 ? (knots[first + degree + 1] - at) / fall * b_spline(knots, first + 1, degree - 1, at) : 0);
}

TEST(SplineSurface, IsTheSameSurfaceOnClampedKnots) {
    const Surface surface = fair_surface(gridded(swell, 25, 20, 0.01)).surface;
    const SplineSurface spline = surface.spline();
    for (const Point place : {Point{-50, -40}, Point{-48, 39}, Point{3, 7}, Point{49.9, -38}}) {
        Point sum;
        for (std::size_t i = 0; i < spline.poles.size(); ++i) {
            for (std::size_t j = 0; j < spline.poles[i].size(); ++j) {
                const double share = b_spline(spline.knots_x, i, 3, place.x) * b_spline(spline.knots_y, j, 3, place.y);
                const Point pole = spline.poles[i][j];
                sum = {sum.x + share * pole.x, sum.y + share * pole.y, sum.z + share * pole.z};
            }
        }
        EXPECT_NEAR(sum.x, place.x, 1e-9);
        EXPECT_NEAR(sum.y, place.y, 1e-9);
        EXPECT_NEAR(sum.z, surface.height(place.x, place.y), 1e-9);
    }
}

TEST(Surface, SaysWhyPointsCarryNone) {
    EXPECT_EQ(surface_fault({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}), Fault::too_few);
    EXPECT_EQ(surface_fault(std::vector<Point>(100, {1, 2, 3})), Fault::collinear);
    std::vector<Point> points = strewn(swell, 600, 0.01);
    EXPECT_EQ(surface_fault(points, {.smoothness = 0}), Fault::bad_option);
    for (Point& point : points) point.y = 2 * point.x;
    EXPECT_EQ(surface_fault(points), Fault::collinear);
    Dice dice(3);
    for (Point& point : points) {
        const tapecam::Vec3 on_ball = tapecam::unit(dice.point(1)) * 40;
        point = {on_ball.x, on_ball.y, on_ball.z};
    }
    EXPECT_EQ(surface_fault(points), Fault::no_height_field);
    points[7].z = tapecam::infinity;
    EXPECT_EQ(surface_fault(points), Fault::not_finite);
}

}  // namespace
}  // namespace fairing
