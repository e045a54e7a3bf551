#include "stock/stock.hpp"

#include <gtest/gtest.h>

#include "support/dice.hpp"

namespace tapecam::stock {
namespace {

constexpr Box3 block{{0, 0, -10}, {60, 40, 0}};
constexpr Cutter flat{3};
constexpr Cutter ball{3, 3};
constexpr Cutter bull{3, 1};

Stock fresh() { return {block, 3.0 / 8, 0.01}; }

TEST(Sweep, BottomAgreesWithTheCutterSetDownAtManyPlaces) {
    test::Dice dice(1);
    for (int trial = 0; trial < 400; ++trial) {
        const Cutter cutter =
            std::array{flat, ball, bull, Cutter::cone(3, pi / 2)}[static_cast<std::size_t>(trial % 4)];
        const Sweep sweep{dice.point(4), dice.point(4), cutter};
        const Vec2 place = between(sweep.from, sweep.to, dice.real(0, 1)).xy() + dice.flat(2);
        double lowest = infinity;
        for (int step = 0; step <= 4000; ++step) {
            const Vec3 tip = between(sweep.from, sweep.to, step / 4000.0);
            const double out = distance(tip.xy(), place);
            if (out <= cutter.radius) lowest = std::min(lowest, tip.z + cutter.height_at(out));
        }
        EXPECT_NEAR(sweep.bottom_over(place), lowest, 0.003) << trial;
    }
}

TEST(Stock, SlotTakesItsCrossSectionTimesItsLength) {
    const double depth = 4;
    const std::array<std::pair<Cutter, double>, 4> sections{{{flat, 6 * depth},
                                                             {ball, 6 * (depth - 3) + pi * 9 / 2},
                                                             {bull, 6 * depth - 2 * (1 - pi / 4)},
                                                             {Cutter::cone(3, pi / 2), 6 * depth - 9}}};
    for (const auto& [cutter, section] : sections)
        for (const double slant : {0.0, 17.0}) {
            Stock stock = fresh();
            const Removal taken = stock.cut({{-10, 10.1, -depth}, {70, 10.1 + slant, -depth}, cutter});
            const double length = 60 * std::hypot(80, slant) / 80;
            EXPECT_NEAR(taken.volume, section * length, 0.005 * section * length);
            EXPECT_NEAR(taken.depth, depth, 0.01);
            EXPECT_NEAR(taken.axial_depth, depth, 1e-5);
            EXPECT_NEAR(taken.width, 6, 0.4);
            EXPECT_NEAR(taken.entry, 7.0 / 80, 0.01);
        }
}

TEST(Stock, HoleTakesACylinderAndNothingBelowTheBottom) {
    Stock stock = fresh();
    const Removal taken = stock.cut({{20, 20, 8}, {20, 20, -12}, flat});
    EXPECT_NEAR(taken.volume, pi * 9 * 10, 0.03 * pi * 90);
    EXPECT_NEAR(taken.depth, 10, 1e-5);
    EXPECT_EQ(taken.width, 0);
    EXPECT_EQ(stock.height_at({20, 20}), -10);
    EXPECT_EQ(stock.height_at({24, 20}), 0);
    EXPECT_EQ(stock.cut({{20, 20, -12}, {20, 20, 8}, flat}).volume, 0);
}

TEST(Stock, RampTakesAWedge) {
    Stock stock = fresh();
    // Each strip along the move is a wedge 30 long and 3 deep, and then full depth for the chord of the cutter.
    const double volume = 6 * 30 * 3 / 2.0 + pi * 9 * 3;
    EXPECT_NEAR(stock.cut({{10, 20, 0}, {40, 20, -3}, flat}).volume, volume, 0.01 * volume);
}

TEST(Stock, SideCutIsAsWideAsTheStepoverAndAsDeepAsTheStep) {
    for (const double stepover : {0.3, 1.2, 3.0, 5.0}) {
        Stock stock = fresh();
        stock.cut({{-10, 10, -2}, {70, 10, -2}, flat});
        stock.cut({{-10, 10 + stepover, -2}, {10, 10 + stepover, -2}, flat});
        const Removal taken = stock.cut({{10, 10 + stepover, -2}, {50, 10 + stepover, -2}, flat});
        EXPECT_NEAR(taken.width, stepover, 0.05);
        EXPECT_NEAR(taken.depth, 2, 1e-5);
        EXPECT_NEAR(taken.area_deeper_than(1.9), 40 * stepover, 1);
        EXPECT_EQ(taken.area_deeper_than(2.1), 0);
    }
}

TEST(Stock, VolumeDoesNotDependOnHowAMoveIsDivided) {
    test::Dice dice(2);
    for (int trial = 0; trial < 30; ++trial) {
        const Vec3 middle{30, 20, -4};
        const Sweep sweep{middle + dice.point(9), middle + dice.point(9),
                          std::array{flat, ball, bull}[static_cast<std::size_t>(trial % 3)]};
        Stock divided = fresh();
        double volume = 0;
        for (int part = 0; part < 20; ++part) volume += divided.cut(sweep.part(part / 20.0, (part + 1) / 20.0)).volume;
        EXPECT_NEAR(fresh().cut(sweep).volume, volume, 0.01);
        EXPECT_EQ(divided.interference(sweep.shrunk(0.01)), 0);
    }
}

TEST(Stock, StripFarThinnerThanACellIsFoundAlongEitherAxis) {
    test::Dice dice(3);
    for (int trial = 0; trial < 40; ++trial) {
        const Vec3 along = trial % 2 == 0 ? Vec3{10, 0, 0} : Vec3{0, 10, 0};
        const Vec3 aside = at_height(left_of(along.xy()), 0) * 0.005;
        const Vec3 start = at_height(Vec2{20, 20} + dice.flat(5), -5);
        Stock stock = fresh();
        stock.cut({start, start + along, flat});
        EXPECT_NEAR(stock.interference({start + aside, start + along + aside, flat}), 5, 1e-5);
    }
}

TEST(Stock, MemoryFollowsTheAreaCut) {
    Stock sheet({{0, 0, -18}, {2440, 1220, 0}}, 1.5 / 8, 0.05);
    sheet.cut({{10, 10, -3}, {2430, 1210, -3}, {1.5}});
    const double cells = std::hypot(2420, 1200) * 3 / sheet.grid().cell_area();
    EXPECT_LT(static_cast<double>(sheet.bytes()), 3 * cells * sizeof(float));
}

TEST(Stock, HighestFallsOnceAllIsFaced) {
    Stock stock = fresh();
    stock.cut({{-30, 10, -1}, {90, 10, -1}, {15}});
    EXPECT_EQ(stock.highest(), 0);
    stock.cut({{-30, 30, -2}, {90, 30, -2}, {15}});
    EXPECT_EQ(stock.highest(), -1);
}

TEST(CellSizer, CellsGrowOnlyWhenAWholeSheetIsCut) {
    const Box3 sheet{{0, 0, -18}, {2440, 1220, 0}};
    CellSizer sizer(sheet);
    sizer.add({{0, 0, -1}, {2440, 1220, -1}, {1.5}});
    sizer.add({{0, 0, 1}, {2440, 1220, 1}, {0.1}});
    EXPECT_EQ(sizer.cell(), 1.5 / 6);
    for (int pass = 0; pass < 500; ++pass) sizer.add({{0, 2.44 * pass, -1}, {2440, 2.44 * pass, -1}, {1.5}});
    EXPECT_LT(2440 * 1220 / (sizer.cell() * sizer.cell()) * sizeof(float), 200e6);
    EXPECT_LT(sizer.cell(), 0.3);
}

/// Four moves round the rectangle from 13, 13 to 47, 27. The last stops `short_by` before the start.
void cut_round(Stock& stock, double height, double short_by = 0) {
    const std::array<Vec2, 5> corners{{{10, 10}, {50, 10}, {50, 30}, {10, 30}, {10, 10 + short_by}}};
    for (std::size_t i = 0; i < 4; ++i)
        stock.cut({at_height(corners[i], height), at_height(corners[i + 1], height), flat});
}

TEST(Pieces, PartIsFreedByTheMoveThatClosesTheCutAtTheBottom) {
    Stock stock = fresh();
    cut_round(stock, -9.8);
    EXPECT_FALSE(stock.pieces({}).loose_at({30, 20}));
    cut_round(stock, -10);
    stock.cut({{30, 20, 5}, {30, 20, -10}, flat});
    const Pieces pieces = stock.pieces({});
    for (const Vec2 place : {Vec2{20, 20}, Vec2{30, 20}}) {
        const LoosePiece piece = pieces.loose_at(place).value();
        EXPECT_EQ(piece.freed_by, 7U);
        EXPECT_GT(piece.area, 34 * 14);
        EXPECT_LT(piece.area, (34 + 8 * stock.cell()) * (14 + 8 * stock.cell()));
    }
    EXPECT_FALSE(pieces.loose_at({3, 20}));
    EXPECT_FALSE(pieces.has_stock_at({30, 20}));
    EXPECT_FALSE(stock.pieces(std::array{Box2{{18, 18}, {22, 22}}}).loose_at({40, 20}));
}

TEST(Pieces, BridgeHoldsOnlyIfHighAndWideEnough) {
    Stock stock = fresh();
    cut_round(stock, -9);
    cut_round(stock, -10, 6 + 2);
    EXPECT_FALSE(stock.pieces({}).loose_at({30, 20}));
    EXPECT_FALSE(stock.pieces_held_by({0.9, 1}, {}).loose_at({30, 20}));
    EXPECT_TRUE(stock.pieces_held_by({1.1, 1}, {}).loose_at({30, 20}));
    EXPECT_TRUE(stock.pieces_held_by({0.9, 3}, {}).loose_at({30, 20}));
}

TEST(Pieces, NothingIsHeldOnceTheWholeEdgeIsCutAway) {
    Stock stock({{8, 8, -10}, {52, 32, 0}}, 3.0 / 8, 0.01);
    cut_round(stock, -10);
    stock.cut({{8, 8, -10}, {8, 8, -10}, flat});
    EXPECT_EQ(stock.pieces({}).held_area(), 0);
    EXPECT_TRUE(stock.pieces({}).loose_at({30, 20}));
}

}  // namespace
}  // namespace tapecam::stock
