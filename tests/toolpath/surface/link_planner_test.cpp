// Links between passes, measured against parts made of planes and boxes.
#include "toolpath/surface/link_planner.hpp"

#include <gtest/gtest.h>

#include "parts.hpp"
#include "support/dice.hpp"

namespace tapecam::toolpath::surface {
namespace {

constexpr double two_tolerances = 2 * tolerance::default_setting;

/// A square pit, 8 deep, with upright walls, in a sheet whose top is at Z 0.
Mesh pit(double half_width) {
    Mesh mesh;
    const auto corner = [](int i, double half, double z) {
        return at_height(direction(pi / 4 + i * pi / 2) * (half * std::numbers::sqrt2), z);
    };
    for (int i = 0; i < 4; ++i) {
        add_quad(mesh, corner(i, 20, 0), corner(i + 1, 20, 0), corner(i + 1, half_width, 0), corner(i, half_width, 0));
        add_quad(mesh, corner(i, half_width, 0), corner(i + 1, half_width, 0), corner(i + 1, half_width, -8),
                 corner(i, half_width, -8));
    }
    add_quad(mesh, corner(0, half_width, -8), corner(1, half_width, -8), corner(2, half_width, -8),
             corner(3, half_width, -8));
    return mesh;
}

/// Of a cutter that is down in the pit.
double clearance_in_pit(double half_width, Vec3 tip) {
    return std::min(half_width - 3 - std::max(std::abs(tip.x), std::abs(tip.y)), tip.z + 8);
}

std::vector<Vec3> points_along(Vec3 from, Vec3 to) {
    std::vector<Vec3> points;
    for (int i = 0; i <= 40; ++i) points.push_back(between(from, to, i / 40.0));
    return points;
}

/// A position against the boss: on the plate, on its top, over its edge or beside its wall.
Vec3 against_boss(const ClSurface& surface, test::Dice& dice, double bearing) {
    const Vec2 way = direction(bearing + dice.real(-0.3, 0.3));
    const Vec2 on_wall = way * (8 / std::max(std::abs(way.x), std::abs(way.y)));
    const Vec2 outwards = std::abs(way.x) > std::abs(way.y) ? Vec2{way.x, 0} : Vec2{0, way.y};
    if (dice.whole(0, 1) == 0) return at_height(on_wall + unit(outwards) * 3.0001, std::max(dice.real(-2, 5), 0.0));
    return surface.cl_point(on_wall + unit(outwards) * dice.real(-1, 5), no_face).tip;
}

TEST(LinkPlanner, AnyLinkLeavesThePartAtOnceAndStaysClearOfIt) {
    test::Dice dice(6);
    for (const Cutter& cutter : {ball_end, flat_end, bull_nose}) {
        Planned planned(boss_on_plate(), cutter);
        planned.job.operations = {planned.operation};
        const ClSurface surface(planned.job.specification(), planned.operation.feature,
                                planned.operation.strategy.angle);
        const LinkPlanner links(surface, 30);
        int linked = 0;
        for (int trial = 0; trial < 120; ++trial) {
            const double bearing = dice.real(0, 2 * pi);
            const std::array ends{against_boss(surface, dice, bearing), against_boss(surface, dice, bearing)};
            for (const Vec3 end : ends)
                for (const Vec3 tip : points_along(end, links.retract_point(end).tip))
                    ASSERT_GE(minimum_clearance_of_boss(cutter, {tip}), 0.3 * distance(tip, end) - 1e-9)
                        << cutter.corner << " " << place_text(end);
            const std::vector<Vec3> way =
                links.link_between(links.retract_point(ends[0]), links.retract_point(ends[1]));
            for (std::size_t i = 1; i < way.size(); ++i)
                ASSERT_GT(minimum_clearance_of_boss(cutter, points_along(way[i - 1], way[i])), two_tolerances)
                    << cutter.corner << " " << trial;
            linked += way.empty() ? 0 : 1;
        }
        EXPECT_GT(linked, 100);
    }
}

TEST(LinkPlanner, BacksOutOfACornerAndKeepsWhatRoomANarrowPitHas) {
    for (const Cutter& cutter : {ball_end, flat_end, bull_nose}) {
        for (const auto& [play, minimum] : {std::pair{5.0, two_tolerances}, std::pair{0.08, 0.02}}) {
            Planned planned(pit(3 + play), cutter);
            planned.job.operations = {planned.operation};
            const ClSurface surface(planned.job.specification(), planned.operation.feature,
                                    planned.operation.strategy.angle);
            const LinkPlanner links(surface, 30);
            const std::vector<Vec3> way =
                links.link_between(links.retract_point({play, play, -5}), links.retract_point({play, play, -8}));
            ASSERT_FALSE(way.empty());
            for (const Vec3 tip : way) {
                EXPECT_GT(clearance_in_pit(3 + play, tip), minimum) << cutter.corner << " " << play;
                EXPECT_LT(tip.z, -4.5) << "it has no need to climb out";
            }
        }
    }
}

TEST(LinkPlanner, LeavesASharpCornerClearOfBothWalls) {
    for (const double half_angle : {0.1, 0.25, 0.6}) {
        Mesh mesh;
        for (const double side : {-1.0, 1.0}) {
            const Vec2 end = direction(side * half_angle) * 60;
            add_quad(mesh, {0, 0, -8}, at_height(end, -8), at_height(end, 0), {0, 0, 0});
        }
        Planned planned(mesh, flat_end);
        planned.job.operations = {planned.operation};
        const ClSurface surface(planned.job.specification(), planned.operation.feature,
                                planned.operation.strategy.angle);
        const Vec3 wedged = Vec3{3.0001 / std::sin(half_angle), 0, -4} - at_height(mesh.bounds().centre().xy(), 0);
        const Vec3 tip = surface.in_job(LinkPlanner(surface, 30).retract_point(wedged).tip);
        EXPECT_GT(tip.x * std::sin(half_angle) - std::abs(tip.y) * std::cos(half_angle) - 3, two_tolerances)
            << half_angle;
    }
}

TEST(LinkPlanner, RisesStraightOutOfAPitThatTheCutterFills) {
    Planned planned(pit(3.0001), flat_end);
    planned.job.operations = {planned.operation};
    const ClSurface surface(planned.job.specification(), planned.operation.feature, planned.operation.strategy.angle);
    const LinkPlanner links(surface, 30);
    for (const Vec3 tip : links.link_between(links.retract_point({0, 0, -4}), links.retract_point({0, 0, -5})))
        EXPECT_EQ(tip.xy(), Vec2{});
}

TEST(Links, LiftOffASlopeBetweenParallelPasses) {
    for (const Cutter& cutter : {ball_end, flat_end, bull_nose}) {
        Planned planned(sloping_sheet(0.3), cutter);
        planned.operation.feature.stepover = 2;
        int links = 0;
        for_each_move(planned.path(), [&](Vec3 from, const program::Move& move) {
            if (!move.feed || std::abs(move.to.y - from.y) < 0.5) return;
            ++links;
            for (const Vec3 tip : {from, (from + move.to) / 2, move.to})
                for (int step = -400; step <= 400; ++step)
                    ASSERT_GT(clearance_of(cutter, tip, {std::clamp(tip.x, -20.0, 20.0), 0.05 * step, 0.015 * step}),
                              two_tolerances);
        });
        EXPECT_GE(links, 18);
    }
}

TEST(Links, NeitherStepDownNorRetractAlongAWall) {
    for (const OperationKind kind : {OperationKind::finish, OperationKind::rough}) {
        Planned planned(pit(10), flat_end, kind);
        planned.operation.feature.stepover = planned.operation.feature.limits.step_down = 2;
        planned.operation.feature.passes = kind == OperationKind::finish ? Passes::waterline : Passes::both;
        int changes = 0;
        for_each_move(planned.path(), [&](Vec3 from, const program::Move& move) {
            if (std::abs(move.to.z - from.z) < 0.5) return;
            ++changes;
            for (const Vec3 tip : points_along(from, move.to))
                EXPECT_TRUE(tip.z > 0 || clearance_in_pit(10, at_height(tip.xy(), 0)) > two_tolerances)
                    << place_text(tip);
        });
        EXPECT_GE(changes, 5);
    }
}

}  // namespace
}  // namespace tapecam::toolpath::surface
