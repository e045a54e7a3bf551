// Dropping the points of a polyline.
#include "base/thinning.hpp"

#include <gtest/gtest.h>

#include "support/dice.hpp"

namespace tapecam {
namespace {

TEST(Thinning, KeepsTheEndsAndTheCornerOfABentLine) {
    const std::vector<Vec2> points{{0, 0}, {1, 0.03}, {2, 0}, {3, 0}, {3, 1}, {3, 2}};
    const auto place = [&](std::size_t index) { return points[index]; };
    const Corners corners = corners_within(0, 5, 0.05, place);
    EXPECT_EQ(corners.kept, (std::vector<std::size_t>{0, 3, 5}));
    EXPECT_NEAR(corners.maximum_off, 0.03, 1e-12);
    EXPECT_EQ(corners_within(2, 2, 0.05, place).kept, std::vector<std::size_t>{2});
}

TEST(Thinning, NoDroppedPointOfAnyWalkIsFartherThanItSays) {
    test::Dice dice(1);
    std::vector<Vec3> points(500);
    for (std::size_t i = 1; i < points.size(); ++i) points[i] = points[i - 1] + dice.point(0.1);
    const Corners corners = corners_within(0, 499, 0.2, [&](std::size_t index) { return points[index]; });
    double maximum = 0;
    for (std::size_t side = 1; side < corners.kept.size(); ++side)
        for (std::size_t i = corners.kept[side - 1]; i < corners.kept[side]; ++i)
            maximum = std::max(
                maximum, distance_to_segment(points[i], points[corners.kept[side - 1]], points[corners.kept[side]]));
    EXPECT_NEAR(corners.maximum_off, maximum, 1e-12);
    EXPECT_LE(maximum, 0.2);
    EXPECT_LT(corners.kept.size(), 250U);
}

}  // namespace
}  // namespace tapecam
