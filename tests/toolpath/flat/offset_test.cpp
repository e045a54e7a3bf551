// The cutter offset against lengths known from geometry, and against brute-force distances.
#include "toolpath/offset/offset.hpp"

#include <gtest/gtest.h>

#include "shapes.hpp"
#include "toolpath/flat/tour.hpp"
#include "toolpath/offset/contours.hpp"
#include "toolpath/offset/unreached.hpp"

namespace tapecam::toolpath::flat {
namespace {

using namespace test;

constexpr double allowed = 0.0025;

Offset offset_of(const Contours& loops, Region region, double distance) {
    return Offsetter(loops, region, allowed).fitted(distance);
}

Unreached unreached_of(const Contours& loops, Region region, double distance) {
    const Offsetter offsetter(loops, region, allowed);
    return unreached_by(offsetter.fitted(distance), offsetter.loops(), 0.05);
}

TEST(Offset, OutsideARectangleIsFourLinesAndFourQuarterCirclesClockwise) {
    const Offset offset = offset_of({rectangle({{0, 0}, {40, 20}})}, Region::outside, 3);
    ASSERT_EQ(offset.paths.size(), 1);
    EXPECT_EQ(offset.paths[0].span_count(), 8);
    EXPECT_NEAR(offset.paths[0].length(), 120 + 6 * pi, 1e-9);
    EXPECT_NEAR(offset.paths[0].area(), -(800 + 3 * 120 + 9 * pi), 1e-9);
    EXPECT_LT(offset.error, allowed / 5);
}

TEST(Offset, KeepsHolesAndIslandsAsExactCircles) {
    const Offset offset = offset_of({circle({}, 30), circle({}, 20), circle({}, 5)}, Region::outside, 3);
    EXPECT_EQ(spans_of(offset.paths).size(), 6);
    EXPECT_NEAR(length_of(offset.paths), 2 * pi * (33 + 17 + 8), 1e-9);
}

TEST(Offset, SplitsAtANeckAndSaysWhere) {
    const Offset offset = offset_of({dumbbell(4)}, Region::inside, 3);
    ASSERT_EQ(offset.paths.size(), 2);
    EXPECT_NEAR(offset.paths[0].bounds().size().x, 17 - std::sqrt(5), 1e-6);
    const Unreached unreached = unreached_of({dumbbell(4)}, Region::inside, 3);
    ASSERT_EQ(unreached.necks.size(), 1);
    EXPECT_NEAR(unreached.necks[0].at.x, 25, 1e-6);
}

TEST(Offset, PassesANeckOfExactlyTheCuttersWidth) {
    const Offset offset = offset_of({dumbbell(6)}, Region::inside, 3);
    EXPECT_LT(distance_to(spans_of(offset.paths), {25, 10}), 1e-9);
    EXPECT_TRUE(unreached_of({dumbbell(6)}, Region::inside, 3).necks.empty());
}

TEST(Offset, FollowsTheCentreLineOfASlotOfTheCuttersWidth) {
    for (const double width : {6.0, 6 - 1e-7, 6 + 1e-7, 5.998}) {
        const Offset offset = offset_of({slot(30, width)}, Region::inside, 3);
        ASSERT_EQ(offset.paths.size(), 1) << width;
        EXPECT_NEAR(offset.paths[0].bounds().size().x, 30, 2 * allowed) << width;
        EXPECT_LE(offset.paths[0].bounds().size().y, 2 * offset.error) << width;
    }
    EXPECT_TRUE(offset_of({slot(30, 5.99)}, Region::inside, 3).paths.empty());
}

TEST(Offset, TurnsSharplyInAFilletOfTheCuttersRadius) {
    const double quarter = bulge_of_sweep(pi / 2);
    const Contour pocket{{{{0, 0}}, {{17, 0}, quarter}, {{20, 3}}, {{20, 20}}, {{0, 20}}}, true};
    const Offset offset = offset_of({pocket}, Region::inside, 3);
    EXPECT_EQ(spans_of(offset.paths).size(), 4);
    EXPECT_NEAR(length_of(offset.paths), 4 * 14, 1e-4);
}

TEST(Offset, AHoleIsACircleAPointOrLostAsItShrinks) {
    const auto in_hole = [](double radius) { return offset_of({circle({7, 9}, radius)}, Region::inside, 3).paths; };
    EXPECT_NEAR(length_of(in_hole(3.01)), 2 * pi * 0.01, 1e-9);
    ASSERT_EQ(in_hole(3).size(), 1);
    EXPECT_EQ(in_hole(3)[0].vertices.size(), 1);
    EXPECT_LT(distance(in_hole(3)[0].vertices[0].at, {7, 9}), 1e-9);
    EXPECT_TRUE(in_hole(2.99).empty());
    EXPECT_EQ(unreached_of({circle({}, 20), circle({7, 9}, 2.99)}, Region::outside, 3).loops,
              std::vector<std::size_t>{1});
}

TEST(Offset, AHoleOfManySidesBarelyLargerThanTheCutterIsOneLoop) {
    Contour hole{{}, true};
    for (int i = 0; i < 1000; ++i) hole.vertices.push_back({direction(2 * pi * i / 1000) * 3.004});
    const Offset offset = offset_of({hole}, Region::inside, 3);
    ASSERT_EQ(offset.paths.size(), 1);
    EXPECT_TRUE(offset.paths[0].closed);
    EXPECT_NEAR(offset.paths[0].bounds().size().x, 0.008, 0.001);
}

TEST(Offset, IgnoresAnArcShorterThanAnyMachineResolves) {
    const Contour plate{{{{0, 0}}, {{40, 0}}, {{40, 20}}, {{20.0002, 20}, 2e-5}, {{19.9998, 20}}, {{0, 20}}}, true};
    EXPECT_EQ(spans_of(offset_of({plate}, Region::outside, 3).paths).size(), 8);
}

TEST(Offset, IsExactForAnArcOfEnormousRadiusAndFarFromTheOrigin) {
    for (const double far : {0.0, 5e8}) {
        Contour plate = rectangle({{far, far}, {far + 1000, far + 20}});
        plate.vertices[0].bulge = 1e-8;
        const Offset offset = offset_of({plate}, Region::inside, 3);
        ASSERT_EQ(offset.paths.size(), 1);
        EXPECT_TRUE(offset.paths[0].closed);
        EXPECT_NEAR(offset.paths[0].length(), 2 * (994 + 14), 1e-4);
    }
}

TEST(Offset, GoesAroundLoopsThatTouchOrShareAnEdge) {
    const Contour square = rectangle({{0, 0}, {10, 10}});
    EXPECT_NEAR(length_of(offset_of({square, rectangle({{10, 0}, {20, 10}})}, Region::outside, 1).paths), 60 + 2 * pi,
                1e-4);
    EXPECT_NEAR(length_of(offset_of({square, rectangle({{10, 10}, {20, 20}})}, Region::outside, 1).paths), 76 + 3 * pi,
                1e-4);
}

TEST(Offset, CutsBothHalvesOfAFigureOfEight) {
    const Offset offset = offset_of({polygon({{-20, -20}, {20, 20}, {20, -20}, {-20, 20}})}, Region::inside, 1);
    ASSERT_EQ(offset.paths.size(), 2);
    EXPECT_NEAR(offset.paths[0].length(), offset.paths[1].length(), 1e-6);
}

TEST(Offset, ReportsANarrowSlotButNotOrdinaryCornersOrSmallFillets) {
    const Contour comb = polygon({{0, 0}, {40, 0}, {40, 20}, {22, 20}, {22, 8}, {18, 8}, {18, 20}, {0, 20}});
    const Unreached unreached = unreached_of({comb}, Region::outside, 3);
    ASSERT_EQ(unreached.necks.size(), 1);
    EXPECT_NEAR(unreached.necks[0].at.y, 8, 1e-6);
    EXPECT_TRUE(unreached_of({polygon({{0, 0}, {60, 0}, {0, 40}})}, Region::inside, 3).necks.empty());
    const Contour filleted{{{{0, 0}}, {{19, 0}, bulge_of_sweep(pi / 2)}, {{20, 1}}, {{20, 20}}, {{0, 20}}}, true};
    EXPECT_TRUE(unreached_of({filleted}, Region::inside, 3).necks.empty());
}

TEST(Offset, ReportsATaperedGrooveWhoseBottomIsOutOfReach) {
    const Contour rack = polygon({{0, 0}, {40, 0}, {40, 20}, {24, 20}, {21.5, 10}, {18.5, 10}, {16, 20}, {0, 20}});
    const Unreached unreached = unreached_of({rack}, Region::outside, 3);
    ASSERT_EQ(unreached.necks.size(), 1);
    EXPECT_NEAR(unreached.necks[0].at.y, 10, 1e-6);
}

/// Every point of the paths is at the distance, on the right side; and every such point is on a path.
void expect_true_offset(const Contours& loops, Region region, double radius, Dice& dice) {
    const Offset offset = offset_of(loops, region, radius);
    const std::vector<Span> walls = spans_of(loops);
    const std::vector<Span> paths = spans_of(offset.paths);
    ASSERT_LE(offset.error, allowed);
    for (const Contour& path : offset.paths) ASSERT_TRUE(path.closed);
    for (const Span& span : paths) {
        const Vec2 point = span.point(dice.real(0, 1));
        ASSERT_NEAR(distance_to(walls, point), radius, offset.error) << place_text(point);
        ASSERT_EQ(is_inside(loops, point), region == Region::inside) << place_text(point);
    }
    for (const Span& wall : walls) {
        const double fraction = dice.real(0, 1);
        const Vec2 beside = left_of(wall.tangent(fraction)) * radius;
        for (const Vec2 axis : {wall.point(fraction) + beside, wall.point(fraction) - beside,
                                wall.to + direction(dice.real(0, 7)) * radius}) {
            if (distance_to(walls, axis) < radius - 1e-9 || is_inside(loops, axis) != (region == Region::inside))
                continue;
            ASSERT_LT(distance_to(paths, axis), 2 * allowed) << place_text(axis);
        }
    }
}

TEST(Offset, MatchesBruteForceOnRandomShapesEitherWayRound) {
    for (int seed = 0; seed < 48 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Contours loops = random_loops(dice, seed);
        const double radius = seed % 4 == 3 ? 1 : dice.real(0.2, 4);
        for (const Region region : {Region::inside, Region::outside, Region::outside, Region::inside}) {
            expect_true_offset(loops, region, radius, dice);
            for (Contour& loop : loops) loop = loop.reversed();
        }
    }
}

TEST(Simplifying, KeepsArcsAndStaysWithinItsError) {
    Dice dice(1);
    Contour dense = noisy_ring(dice, 3000, 7, 1e-5);
    dense.vertices[5].bulge = 0.3;
    const Simplified simple = simplified(dense, 0.002);
    EXPECT_LT(simple.contour.vertices.size(), 500);
    EXPECT_EQ(std::ranges::count(simple.contour.vertices, 0.3, &Vertex::bulge), 1);
    EXPECT_LE(simple.error, 0.002);
    const std::vector<Span> kept = spans_of({simple.contour});
    for (const Vertex& vertex : dense.vertices) ASSERT_LE(distance_to(kept, vertex.at), simple.error + 1e-12);
}

TEST(Tour, VisitsRandomPlacesOnceEachAndNearlyAsShortlyAsCanBe) {
    Dice dice(3);
    std::vector<Vec2> places(3000);
    for (Vec2& place : places) place = dice.flat(50);
    std::vector<std::size_t> order = short_tour(places, {});
    double length = 0;
    for (std::size_t i = 1; i < order.size(); ++i) length += distance(places[order[i - 1]], places[order[i]]);
    // The best tour of n random places in an area A is about 0.72 sqrt(n A); nearest neighbour alone is 25% longer.
    EXPECT_LT(length, 1.13 * 0.72 * std::sqrt(3000 * 100 * 100));
    std::ranges::sort(order);
    ASSERT_EQ(order.size(), places.size());
    for (std::size_t i = 0; i < order.size(); ++i) ASSERT_EQ(order[i], i);
}

TEST(Tour, TakesHigherRanksFirst) {
    EXPECT_EQ(ranked_tour({{1, 0}, {9, 0}, {5, 0}, {8, 0}}, {0, 1, 1, 0}, {}), (std::vector<std::size_t>{2, 1, 3, 0}));
}

}  // namespace
}  // namespace tapecam::toolpath::flat
