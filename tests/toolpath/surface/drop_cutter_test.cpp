// The drop-cutter against closed forms and against brute force.
#include "toolpath/surface/drop_cutter.hpp"

#include <gtest/gtest.h>

#include "parts.hpp"
#include "support/dice.hpp"

namespace tapecam::toolpath::surface {
namespace {

TEST(DropCutter, RestsOnASlopeAsTrigonometrySays) {
    const DropCutter part(sloping_sheet(0.75));
    // The slope's sine is 0.6 and its cosine 0.8.
    EXPECT_NEAR(part.drop(ball_end, {1, 0}, -99).contact.tip, 3 / 0.8 - 3, 1e-12);
    EXPECT_NEAR(part.drop(flat_end, {1, 0}, -99).contact.tip, 3 * 0.75, 1e-12);
    EXPECT_NEAR(part.drop(bull_nose, {1, 0}, -99).contact.tip, 2 * 0.75 + 1 / 0.8 - 1, 1e-12);
    EXPECT_FALSE(part.drop(ball_end, {23.001, 0}, -99).touches());
}

TEST(DropCutter, NoPointOfATriangleIsInsideTheCutterAndOneIsOnIt) {
    test::Dice dice(1);
    for (int trial = 0; trial < 600; ++trial) {
        Triangle corners{dice.point(5), dice.point(5), dice.point(5)};
        if (trial % 5 == 0) corners[1] = at_height(corners[0].xy(), corners[1].z);
        if (trial % 7 == 0) corners[2].z = corners[0].z;
        const Cutter cutter = std::array{ball_end, flat_end, bull_nose}[static_cast<std::size_t>(trial % 3)];
        const Vec2 axis = dice.flat(4);
        Contact contact{-99};
        const bool touches = raise_contact(cutter, axis, facet_of(corners), contact);
        const Vec3 tip = at_height(axis, contact.tip);
        for (int i = 0; i <= 24; ++i)
            for (int j = 0; i + j <= 24; ++j)
                ASSERT_GT(clearance_of(cutter, tip, (corners[0] * i + corners[1] * j + corners[2] * (24 - i - j)) / 24),
                          -1e-7)
                    << trial;
        if (!touches) continue;
        ASSERT_NEAR(clearance_of(cutter, tip, contact.point), 0, 1e-7) << trial;
        ASSERT_LT(distance(nearest_on_triangle(contact.point, corners), contact.point), 1e-7) << trial;
    }
}

TEST(DropCutter, TheIndexAndTheHintChangeNothing) {
    test::Dice dice(2);
    Mesh mesh;
    for (int i = 0; i < 300; ++i) {
        const Vec3 place = at_height(dice.flat(20), 0);
        add_triangle(mesh, place + dice.point(2), place + dice.point(2), place + dice.point(2));
    }
    const DropCutter part(mesh);
    for (int trial = 0; trial < 100; ++trial) {
        for (const Cutter& cutter : {ball_end, flat_end, bull_nose}) {
            const Vec2 axis = dice.flat(22);
            double highest = -9;
            for (std::size_t face = 0; face < mesh.faces.size(); ++face)
                highest = std::max(highest, part.drop_on(face, cutter, axis, -9).contact.tip);
            ASSERT_NEAR(part.drop(cutter, axis, -9, static_cast<std::size_t>(trial)).contact.tip, highest, 1e-9);
        }
    }
}

}  // namespace
}  // namespace tapecam::toolpath::surface
