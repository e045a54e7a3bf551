// Surfaces are faired from made-up measurements of shapes whose heights, normals and curvatures are known.
#include "fairing/surface.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "clouds.hpp"

namespace fairing::test {
namespace {

double dish(double x, double y) { return 80 - std::sqrt(80 * 80 - x * x - y * y); }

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

TEST(Surface, RejectsExactlyTheOutliers) {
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

TEST(Surface, KeepsANarrowBeadThatCoarseKnotsWouldMiss) {
    const Height bead = [](double x, double y) { return x / 10 + 1.5 * std::exp(-y * y / 4); };
    const FairedSurface faired = fair_surface(strewn(bead, 6000, 0.02));
    EXPECT_NEAR(faired.surface.height(0, 0), 1.5, 0.03);
    EXPECT_LE(faired.summary.rejected, 3U);
}

TEST(Surface, FindsRipplesThatAreShorterThanTheFirstKnots) {
    const Height ripples = [](double x, double /*y*/) { return 0.3 * std::sin(0.7 * x); };
    EXPECT_LT(rms_error(fair_surface(strewn(ripples, 3000, 0.03)).surface, ripples), 0.03 / 2.5);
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

TEST(Surface, ACrownHasNoHollow) { EXPECT_FALSE(fair_surface(strewn(crown, 2000, 0.02)).summary.tightest_hollow); }

TEST(Surface, SpansSectionLinesHoweverFew) {
    const Height vault = [](double x, double y) { return 5 * std::cos(x / 20) + y / 8; };
    for (const int gaps : {1, 2, 3, 4, 8}) {
        const FairedSurface faired = fair_surface(gridded(vault, 300, gaps, 0.02));
        EXPECT_LT(rms_error(faired.surface, vault), 0.01) << gaps;
        EXPECT_GT(faired.surface.covered_fraction(), 0.99) << gaps;
    }
}

TEST(Surface, TakesNinePoints) {
    const Height plane = [](double x, double y) { return 1 + x / 5 - y / 7; };
    EXPECT_LT(rms_error(fair_surface(gridded(plane, 2, 2, 0)).surface, plane), 1e-5);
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
    const Surface surface = fair_surface(gridded(beaded, 50, 40, 0.02)).surface;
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

TEST(Triangles, OfManySizesMeetWithoutCracks) {
    const Triangles mesh = fair_surface(gridded(beaded, 50, 40, 0.02)).surface.triangles(0.01);
    std::map<std::pair<std::uint32_t, std::uint32_t>, int> uses;
    for (const auto& face : mesh.faces)
        for (std::size_t i = 0; i < 3; ++i) ++uses[std::minmax(face[i], face[(i + 1) % 3])];
    double open_length = 0;
    for (const auto& [edge, count] : uses) {
        const Point a = mesh.vertices[edge.first];
        const Point b = mesh.vertices[edge.second];
        if (count != 2) open_length += std::hypot(a.x - b.x, a.y - b.y);
    }
    EXPECT_NEAR(open_length, 2 * (100 + 80), 1e-6);
}

/// By the recursion of Cox and de Boor.
double b_spline(const std::vector<double>& knots, std::size_t first, std::size_t degree, double at) {
    if (degree == 0) return knots[first] <= at && at < knots[first + 1] ? 1 : 0;
    const double rise = knots[first + degree] - knots[first];
    const double fall = knots[first + degree + 1] - knots[first + 1];
    return (rise > 0 ? (at - knots[first]) / rise * b_spline(knots, first, degree - 1, at) : 0) +
           (fall > 0 ? (knots[first + degree + 1] - at) / fall * b_spline(knots, first + 1, degree - 1, at) : 0);
}

Point point_of(const SplineSurface& spline, Point place) {
    const auto first_at = [](const std::vector<double>& knots, double at) {
        return static_cast<std::size_t>(std::ranges::upper_bound(knots, at) - knots.begin()) - 4;
    };
    const std::size_t first_i = first_at(spline.knots_x, place.x);
    const std::size_t first_j = first_at(spline.knots_y, place.y);
    Point sum;
    for (std::size_t i = first_i; i < first_i + 4; ++i) {
        for (std::size_t j = first_j; j < first_j + 4; ++j) {
            const double weight = b_spline(spline.knots_x, i, 3, place.x) * b_spline(spline.knots_y, j, 3, place.y);
            const Point pole = spline.poles.at(i).at(j);
            sum = {sum.x + weight * pole.x, sum.y + weight * pole.y, sum.z + weight * pole.z};
        }
    }
    return sum;
}

TEST(SplineSurface, IsTheSameSurfaceOnClampedKnots) {
    const Surface surface = fair_surface(gridded(beaded, 50, 40, 0.02)).surface;
    const SplineSurface spline = surface.spline();
    std::vector<Point> places = strewn(beaded, 500, 0);
    places.push_back({-50, -40});
    for (const Point place : places) {
        const Point found = point_of(spline, place);
        ASSERT_NEAR(found.x, place.x, 1e-9);
        ASSERT_NEAR(found.y, place.y, 1e-9);
        ASSERT_NEAR(found.z, surface.height(place.x, place.y), 1e-9);
    }
}

TEST(SplineSurface, WithinAnErrorHasFewerPoles) {
    const Surface surface = fair_surface(gridded(beaded, 50, 40, 0.02)).surface;
    const SplineSurface lean = surface.spline(0.01);
    const SplineSurface exact = surface.spline();
    EXPECT_LT(lean.poles.size() * lean.poles[0].size(), exact.poles.size() * exact.poles[0].size());
    for (const Point place : strewn(beaded, 5000, 0)) {
        const SurfacePoint here = surface.at(place.x, place.y);
        ASSERT_LT(std::abs(point_of(lean, place).z - here.position.z) * here.normal.z, 0.01);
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
}  // namespace fairing::test
