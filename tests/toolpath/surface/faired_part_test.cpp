// Cutters on faired surfaces. The fit leaves a quadric as it is, so the right positions come from its normal.
#include <gtest/gtest.h>

#include "fairing/surface.hpp"
#include "parts.hpp"
#include "support/dice.hpp"
#include "toolpath/surface/cl_surface.hpp"

namespace tapecam::toolpath::surface {
namespace {

constexpr double facet_error = 0.03;

/// The surface z = (bends.x x^2 + bends.y y^2) / 2.
struct Quadric {
    Vec2 bends;

    [[nodiscard]] Vec3 at(Vec2 place) const {
        return at_height(place, (bends.x * place.x * place.x + bends.y * place.y * place.y) / 2);
    }
    [[nodiscard]] Vec3 normal(Vec2 place) const { return unit(Vec3{-bends.x * place.x, -bends.y * place.y, 1}); }
    [[nodiscard]] Vec3 tip_touching(Vec2 place, const Cutter& cutter, double allowance) const {
        const Vec3 corner_centre = at(place) + normal(place) * (cutter.corner + allowance);
        return corner_centre + at_height(unit(normal(place).xy()) * cutter.flat_radius(), -cutter.corner);
    }
    /// From a point near the surface, along the normal.
    [[nodiscard]] double distance_to(Vec3 point) const {
        Vec2 foot = point.xy();
        for (int step = 0; step < 60; ++step) {
            const Vec3 way = normal(foot);
            foot = (point - way * dot(point - at(foot), way)).xy();
        }
        return dot(point - at(foot), normal(foot));
    }
};

/// A finish of a surface that was measured without noise over 24 by 24 mm, and meshed coarsely.
Planned finish_of(const std::function<double(Vec2)>& height, Cutter cutter) {
    std::vector<fairing::Point> points;
    for (int x = -20; x <= 20; ++x)
        for (int y = -20; y <= 20; ++y) points.push_back({0.6 * x, 0.6 * y, height({0.6 * x, 0.6 * y})});
    const auto surface = std::make_shared<fairing::Surface>(fairing::fair_surface(points).surface);
    // The library's own mesh follows the outline finely, and would be too good to show its facets.
    Mesh mesh{.error = facet_error};
    const auto at = [&](int x, int y) { return Vec3{0.75 * x, 0.75 * y, surface->height(0.75 * x, 0.75 * y)}; };
    for (int x = -16; x < 16; ++x)
        for (int y = -16; y < 16; ++y) add_quad(mesh, at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1));
    Planned planned({}, cutter);
    planned.operation.feature.model = std::make_shared<Model>(Model{std::move(mesh), surface, "part.xyz"});
    planned.job.operations = {planned.operation};
    return planned;
}

Planned finish_of(Quadric quadric, Cutter cutter) {
    return finish_of([&](Vec2 place) { return quadric.at(place).z; }, cutter);
}

TEST(FairedPart, EachCutterStandsWhereTheNormalPutsIt) {
    test::Dice dice(3);
    const Quadric crown{{-0.3, -0.08}};
    for (const Cutter& cutter : {ball_end, flat_end, bull_nose}) {
        Planned planned = finish_of(crown, cutter);
        for (const double allowance : {0.0, 0.4}) {
            planned.operation.feature.allowance = allowance;
            const ClSurface cl_surface(planned.job.specification(), planned.operation.feature,
                                       planned.operation.strategy.angle);
            double facets_miss_by = 0;
            for (int trial = 0; trial < 100; ++trial) {
                const Vec2 place = dice.flat(7);
                const Vec3 tip = crown.tip_touching(place, cutter, allowance);
                const ClPoint cl = cl_surface.cl_point(tip.xy(), no_face);
                ASSERT_NEAR(cl.tip.z, tip.z, 1e-4) << cutter.corner << " at " << place_text(place);
                ASSERT_LT(distance(cl.normal, crown.normal(place)), 0.01);
                facets_miss_by = std::max(
                    facets_miss_by, tip.z - cl_surface.part().drop(cl_surface.cutter(), tip.xy(), -99).contact.tip);
            }
            EXPECT_GT(facets_miss_by, 0.01);
        }
    }
}

TEST(FairedPart, ABallReachesBelowTheFacetsOfAHollowThatItFits) {
    test::Dice dice(4);
    const Quadric bowl{{0.25, 0.1}};
    const Planned planned = finish_of(bowl, ball_end);
    const ClSurface cl_surface(planned.job.specification(), planned.operation.feature,
                               planned.operation.strategy.angle);
    for (int trial = 0; trial < 200; ++trial) {
        const Vec3 tip = bowl.tip_touching(dice.flat(7), ball_end, 0);
        ASSERT_NEAR(cl_surface.cl_point(tip.xy(), no_face).tip.z, tip.z, 1e-4) << place_text(tip);
    }
}

TEST(FairedPart, ABallRidesOnBothFlanksOfATroughThatItDoesNotFit) {
    // A circle of radius R in a parabola of radius r has its centre (R^2 + r^2) / 2r above the bottom.
    const Quadric trough{{0, 0.4}};
    const Planned planned = finish_of(trough, ball_end);
    const ClSurface cl_surface(planned.job.specification(), planned.operation.feature,
                               planned.operation.strategy.angle);
    const double lowest = (9 + 2.5 * 2.5) / 5 - 3;
    EXPECT_NEAR(cl_surface.cl_point({1, 0}, no_face).tip.z, lowest, 1e-4);
    for (int step = -50; step <= 50; ++step)
        EXPECT_GT(cl_surface.cl_point({1, 0.003 * step}, no_face).tip.z, lowest - 1e-4) << step;
}

TEST(FairedPart, OnAnyWavesTheCutterTouchesAndDoesNotCutIn) {
    test::Dice dice(5);
    for (const Cutter& cutter : {ball_end, flat_end, bull_nose}) {
        const std::array waves{dice.flat(0.4), dice.flat(0.4), dice.flat(0.4)};
        const auto height = [&](Vec2 at) {
            return std::sin(dot(at, waves[0])) + std::cos(dot(at, waves[1])) + std::sin(dot(at, waves[2]) + 1);
        };
        Planned planned = finish_of(height, cutter);
        planned.operation.strategy.angle = dice.real(0, pi);
        const ClSurface cl_surface(planned.job.specification(), planned.operation.feature,
                                   planned.operation.strategy.angle);
        for (int trial = 0; trial < 25; ++trial) {
            const Vec3 tip = cl_surface.in_job(cl_surface.cl_point(dice.flat(6), no_face).tip);
            double minimum = infinity;
            for (int ring = 0; ring <= 30; ++ring) {
                for (int ray = 0; ray < 6 * ring + 1; ++ray) {
                    const Vec2 at = tip.xy() + direction(2 * pi * ray / (6 * ring + 1)) * (0.1 * ring);
                    const Vec3 point = at_height(at, planned.operation.feature.model->surface->height(at.x, at.y));
                    minimum = std::min(minimum, point.z > tip.z && cutter.is_flat() ? tip.z - point.z
                                                                                    : clearance_of(cutter, tip, point));
                }
            }
            ASSERT_GT(minimum, -1e-3) << cutter.corner << " " << trial;
            ASSERT_LT(minimum, 5e-3) << cutter.corner << " " << trial;
        }
    }
}

TEST(FairedPart, NoFacetShowsInPassesOrWaterlines) {
    const Quadric crown{{-0.3, -0.2}};
    for (const Passes kind : {Passes::parallel, Passes::waterline}) {
        Planned planned = finish_of(crown, ball_end);
        planned.operation.feature.stepover = 1.5;
        planned.operation.strategy.angle = 0.4;
        planned.operation.feature.passes = kind;
        int touching = 0;
        for_each_move(planned.path(), [&](Vec3, const program::Move& move) {
            if (!move.feed || length(move.to.xy()) > 10) return;
            const double gap = crown.distance_to(move.to + Vec3{0, 0, 3}) - 3;
            if (gap > 0.1) return;  // a link
            // A waterline stops within a fiftieth of the tolerance of the part.
            EXPECT_NEAR(gap, 0, kind == Passes::parallel ? 1e-4 : 1.1e-3) << place_text(move.to);
            ++touching;
        });
        EXPECT_GT(touching, 100);
    }
}

}  // namespace
}  // namespace tapecam::toolpath::surface
