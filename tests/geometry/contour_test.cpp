#include <gtest/gtest.h>

#include "geometry/box_tree.hpp"
#include "geometry/contour_index.hpp"
#include "geometry/drawing.hpp"
#include "geometry/mesh.hpp"
#include "support/dice.hpp"

namespace tapecam {
namespace {

TEST(Contour, CircleHasItsAreaLengthAndBounds) {
    const Contour ring = circle({3, 4}, 2);
    EXPECT_NEAR(ring.area(), 4 * pi, 1e-12);
    EXPECT_NEAR(ring.reversed().area(), -4 * pi, 1e-12);
    EXPECT_NEAR(ring.length(), 4 * pi, 1e-12);
    EXPECT_NEAR(distance(ring.bounds().low, Vec2{1, 2}) + distance(ring.bounds().high, Vec2{5, 6}), 0, 1e-12);
}

TEST(Contour, EnclosesPointsOnTheChordsOfItsArcs) {
    for (const Contour& ring : {circle({0, 0}, 2), circle({0, 0}, 2).reversed()}) {
        EXPECT_TRUE(ring.encloses({0, 0}));
        EXPECT_TRUE(ring.encloses({1, -1}));
        EXPECT_FALSE(ring.encloses({-3, 0}));
        EXPECT_FALSE(ring.encloses({1.5, 1.5}));
    }
}

TEST(Span, DistanceAndBoundsAgreeWithDenseSamples) {
    test::Dice dice(1);
    for (int trial = 0; trial < 200; ++trial) {
        const Span span{dice.flat(5), dice.flat(5), dice.real(-2, 2) * (trial % 4 == 0 ? 1e-9 : 1)};
        const Vec2 point = dice.flat(12);
        double minimum = infinity;
        Box2 box;
        for (int i = 0; i <= 2000; ++i) {
            minimum = std::min(minimum, distance(point, span.point(i / 2000.0)));
            box.add(span.point(i / 2000.0));
        }
        EXPECT_NEAR(span.distance(point), minimum, 2e-3);
        EXPECT_NEAR(distance(span.point(span.nearest_fraction(point)), point), span.distance(point), 1e-9);
        EXPECT_NEAR(distance(span.bounds().low, box.low) + distance(span.bounds().high, box.high), 0, 1e-3);
    }
}

TEST(Nesting, GivesDepthsAndTurnsHolesClockwise) {
    std::vector<Loop> loops{{circle({0, 0}, 1).reversed()}, {rectangle({{-9, -9}, {9, 9}})}, {circle({0, 0}, 5)}};
    nest(loops);
    EXPECT_EQ(loops[0].depth, 2);
    EXPECT_EQ(loops[1].depth, 0);
    EXPECT_EQ(loops[2].depth, 1);
    EXPECT_GT(loops[0].contour.area(), 0);
    EXPECT_LT(loops[2].contour.area(), 0);
}

TEST(ContourIndex, AnswersLikeTheContourItself) {
    test::Dice dice(3);
    Contour star{{}, true};
    for (int i = 0; i < 40; ++i)
        star.vertices.push_back({direction(i * pi / 20) * dice.real(10, 30), i % 2 * dice.real(-1.5, 1.5)});
    const ContourIndex index(std::vector{star});
    for (int trial = 0; trial < 300; ++trial) {
        const Vec2 point = dice.flat(35);
        double minimum = infinity;
        for (std::size_t i = 0; i < star.span_count(); ++i) minimum = std::min(minimum, star.span(i).distance(point));
        EXPECT_NEAR(index.distance(point), minimum, 1e-9);
        EXPECT_EQ(index.encloses(point), star.encloses(point));
    }
}

TEST(Curve, IntersectsACircleOrSaysWhereItJustMissesIt) {
    const Curve line(Span{{-9, 3}, {9, 3}});
    std::vector<double> found;
    const auto add = [&](double t) { found.push_back(line.point(t).x); };
    EXPECT_FALSE(line.intersect(ImplicitCircle::around({1, 0}, 5), add));
    std::ranges::sort(found);
    EXPECT_EQ(found, (std::vector<double>{1 - 4, 1 + 4}));
    EXPECT_NEAR(line.point(line.intersect(ImplicitCircle::around({1, 0}, 2.999), add).value_or(0)).x, 1, 1e-9);
}

TEST(BoxTree, FindsTheNearestTriangleLikeAFullSearch) {
    test::Dice dice(2);
    std::vector<Triangle> triangles;
    std::vector<Box3> boxes(300);
    for (Box3& box : boxes) {
        const Vec3 corner = dice.point(50);
        triangles.push_back({corner, corner + dice.point(5), corner + dice.point(5)});
        for (const Vec3 point : triangles.back()) box.add(point);
    }
    const BoxTree<Vec3> tree(boxes);
    for (int trial = 0; trial < 50; ++trial) {
        const Vec3 point = dice.point(60);
        const auto gap = [&](std::size_t i) { return distance(point, nearest_on_triangle(point, triangles[i])); };
        double minimum = infinity;
        for (std::size_t i = 0; i < triangles.size(); ++i) minimum = std::min(minimum, gap(i));
        EXPECT_EQ(tree.nearest(point, gap).distance, minimum);
    }
}

TEST(Triangle, NearestPointLiesOnFaceEdgeOrCorner) {
    const Triangle flat{{{0, 0, 0}, {4, 0, 0}, {0, 4, 0}}};
    EXPECT_EQ(nearest_on_triangle({1, 1, 7}, flat), (Vec3{1, 1, 0}));
    EXPECT_EQ(nearest_on_triangle({3, 3, 1}, flat), (Vec3{2, 2, 0}));
    EXPECT_EQ(nearest_on_triangle({-1, -2, 0}, flat), (Vec3{0, 0, 0}));
}

}  // namespace
}  // namespace tapecam
