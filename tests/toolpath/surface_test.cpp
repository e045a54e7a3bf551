// The drop-cutter against closed forms and against brute force, and 3D passes against the shapes that they cut.
#include <gtest/gtest.h>

#include <functional>

#include "support/dice.hpp"
#include "support/scratch.hpp"
#include "toolpath/surface/drop_cutter.hpp"
#include "toolpath/surface/surface_steps.hpp"

namespace tapecam::toolpath::surface {
namespace {

constexpr Cutter ball_end{3, 3};
constexpr Cutter flat_end{3, 0};
constexpr Cutter bull_nose{3, 1};

void add_triangle(Mesh& mesh, Vec3 a, Vec3 b, Vec3 c) {
    const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
    mesh.vertices.insert(mesh.vertices.end(), {a, b, c});
    mesh.faces.push_back({first, first + 1, first + 2});
}

void add_quad(Mesh& mesh, Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
    add_triangle(mesh, a, b, c);
    add_triangle(mesh, a, c, d);
}

/// A closed frustum on a square, centred on the origin.
void add_frustum(Mesh& mesh, double low_half, double high_half, double bottom, double top) {
    const auto corner = [](int i, double half, double z) {
        return Vec3{i % 4 == 0 || i % 4 == 3 ? half : -half, i % 4 < 2 ? half : -half, z};
    };
    const auto low = [&](int i) { return corner(i, low_half, bottom); };
    const auto high = [&](int i) { return corner(i, high_half, top); };
    for (int i = 0; i < 4; ++i) add_quad(mesh, low(i), low(i + 1), high(i + 1), high(i));
    add_quad(mesh, high(0), high(1), high(2), high(3));
    add_quad(mesh, low(3), low(2), low(1), low(0));
}

/// A boss, 16 wide and 8 high, on a plate 40 wide whose top is at Z 0.
Mesh boss_on_plate() {
    Mesh mesh;
    add_frustum(mesh, 20, 20, -1, 0);
    add_frustum(mesh, 8, 8, 0, 8);
    return mesh;
}

/// A sheet 40 wide that rises along Y, with a square hole of the given width.
Mesh sloping_sheet(double slope, double hole = 0) {
    Mesh mesh;
    const auto at = [&](int x, int y) { return Vec3{1.0 * x, 1.0 * y, slope * y}; };
    for (int x = -20; x < 20; x += 4)
        for (int y = -20; y < 20; y += 4)
            if (std::max(std::abs(x + 2), std::abs(y + 2)) > hole / 2)
                add_quad(mesh, at(x, y), at(x + 4, y), at(x + 4, y + 4), at(x, y + 4));
    return mesh;
}

struct Planned {
    Job job;
    Operation operation;
    Warnings warnings;

    Planned(Mesh mesh, Cutter cutter, OperationKind kind = OperationKind::finish) {
        operation.kind = kind;
        operation.tool.cutter = cutter;
        operation.feed = Feed(600);
        operation.plunge_feed = Feed(100);
        operation.model = std::make_shared<Model>(Model{std::move(mesh), {}, "part.stl"});
        job.safe_z = 30;
    }

    Toolpath path() {
        job.operations = {operation};
        return plan_surface(job, operation, warnings);
    }
};

void for_each_move(const Toolpath& path, const std::function<void(Vec3 from, const Move& move)>& visit) {
    Vec3 from = path.start;
    for (const Step& step : path.steps) {
        visit(from, std::get<Move>(step));
        from = std::get<Move>(step).to;
    }
}

std::vector<Vec3> fed_tips(const Toolpath& path, double pitch) {
    std::vector<Vec3> tips;
    for_each_move(path, [&](Vec3 from, const Move& move) {
        const int steps = static_cast<int>(distance(from, move.to) / pitch) + 1;
        for (int i = 0; i <= steps && move.feed; ++i) tips.push_back(between(from, move.to, 1.0 * i / steps));
    });
    return tips;
}

/// From a point to the cutter and its shank; negative inside.
double clearance_of(const Cutter& cutter, Vec3 tip, Vec3 point) {
    const double out = distance(tip.xy(), point.xy()) - cutter.flat_radius();
    const double below = tip.z + cutter.corner - point.z;
    const double outside = std::hypot(std::max(out, 0.0), std::max(below, 0.0));
    return (outside > 0 ? outside : std::max(out, below)) - cutter.corner;
}

double stock_left_on(const Cutter& cutter, const std::vector<Vec3>& tips, Vec3 point) {
    double least = infinity;
    for (const Vec3 tip : tips)
        if (std::abs(tip.x - point.x) < 4 && std::abs(tip.y - point.y) < 4)
            least = std::min(least, clearance_of(cutter, tip, point));
    return least;
}

double least_clearance_of_boss(const Cutter& cutter, const std::vector<Vec3>& tips) {
    double least = infinity;
    for (const Vec3 tip : tips)
        for (const auto& [half, top] : {std::pair{8.0, 8.0}, std::pair{20.0, 0.0}})
            least = std::min(
                least,
                clearance_of(cutter, tip, {std::clamp(tip.x, -half, half), std::clamp(tip.y, -half, half), top}));
    return least;
}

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

TEST(Finish, NeverCutsIntoVerticalWallsBetweenPointsAndTouchesThemAllOver) {
    for (const Cutter& cutter : {ball_end, flat_end, bull_nose}) {
        for (const double angle : {0.0, 0.5}) {
            Planned planned(boss_on_plate(), cutter);
            planned.operation.stepover = 1;
            planned.operation.angle = angle;
            const Toolpath path = planned.path();
            const std::vector<Vec3> tips = fed_tips(path, 0.05);
            EXPECT_GT(least_clearance_of_boss(cutter, tips), -path.spent) << cutter.corner;
            for (const Vec3 point :
                 {Vec3{8, 3, 5}, Vec3{-2, -8, 3.4}, Vec3{0, 8, 7.9}, Vec3{1, 1, 8}, Vec3{15, 19.9, 0}})
                EXPECT_LT(stock_left_on(cutter, tips, point), cutter.height_at(0.5) + path.spent) << place_text(point);
        }
    }
}

TEST(Finish, LeavesTheScallopAskedForOnASlopeOutToTheRim) {
    for (const Cutter& cutter : {ball_end, flat_end, bull_nose}) {
        for (const double slope : {0.3, 0.9, 1.6}) {
            Planned planned(sloping_sheet(slope), cutter);
            planned.operation.scallop = 0.1;
            planned.job.safe_z = 40;
            const std::vector<Vec3> tips = fed_tips(planned.path(), 0.4);
            double highest = 0;
            for (int step = -50; step <= 50; ++step)
                highest = std::max(highest,
                                   stock_left_on(cutter, tips, {step == 0 ? 20 : 0.0, 0.4 * step, slope * 0.4 * step}));
            EXPECT_LT(highest, 0.14) << cutter.corner << " " << slope;
            EXPECT_GT(highest, 0.05) << "passes are needlessly close: " << cutter.corner << " " << slope;
        }
    }
}

TEST(Finish, APlaneTakesTwoPointsAPassAtTheAngleAskedFor) {
    Planned planned(sloping_sheet(0), flat_end);
    planned.operation.stepover = 2;
    planned.operation.angle = pi / 2;
    int passes = 0;
    for_each_move(planned.path(), [&](Vec3 from, const Move& move) {
        if (!move.feed || distance(from.xy(), move.to.xy()) < 10) return;
        EXPECT_NEAR(move.to.x, from.x, 1e-9);
        EXPECT_GT(std::abs(move.to.y - from.y), 40);
        ++passes;
    });
    EXPECT_NEAR(passes, 22, 2);
}

TEST(Finish, DoesNotSinkIntoAHoleInASheet) {
    Planned planned(sloping_sheet(0.2, 16), ball_end);
    planned.operation.scallop = 0.05;
    const std::vector<Vec3> tips = fed_tips(planned.path(), 0.1);
    for (int x = -8; x <= 8; ++x)
        for (int y = -8; y <= 8; ++y) ASSERT_GT(stock_left_on(ball_end, tips, {1.0 * x, 1.0 * y, 0.2 * y}), -0.08);
    EXPECT_GT(stock_left_on(ball_end, tips, {0, 0, 0}), 3);
    EXPECT_LT(stock_left_on(ball_end, tips, {0, 8, 1.6}), 0.08);
}

TEST(Finish, WaterlinesClimbFromTheTopDown) {
    for (const Milling milling : {Milling::climb, Milling::conventional}) {
        Planned planned(boss_on_plate(), flat_end);
        planned.operation.stepover = 2;
        planned.operation.passes = Passes::waterline;
        planned.operation.milling = milling;
        double level = 8;
        for_each_move(planned.path(), [&](Vec3 from, const Move& move) {
            if (!move.feed || distance(from.xy(), move.to.xy()) < 5) return;
            EXPECT_EQ(cross(from.xy(), move.to.xy()) < 0, milling == Milling::climb);
            EXPECT_LE(move.to.z, level);
            level = move.to.z;
        });
        EXPECT_EQ(level, -1);
        EXPECT_CONTAINS(planned.warnings.at(0), "slopes under 45 degrees");
    }
}

TEST(Rough, TakesOneLevelAtATimeAndLeavesTheAllowance) {
    for (const Entry entry : {Entry::plunge, Entry::ramp}) {
        Planned planned(boss_on_plate(), flat_end, OperationKind::rough);
        planned.operation.allowance = 0.5;
        planned.operation.step_down = 3;
        planned.operation.entry = entry;
        planned.job.stock = Box3{{-20, -20, -1}, {20, 20, 10}};
        const Toolpath path = planned.path();
        const std::vector<Vec3> tips = fed_tips(path, 0.1);
        EXPECT_NEAR(least_clearance_of_boss(flat_end, tips), 0.5, path.spent);
        for (const Vec3 point : {Vec3{8, 3, 5}, Vec3{0, 0, 8}, Vec3{0, 9, 0}, Vec3{20, 20, 0}})
            EXPECT_NEAR(stock_left_on(flat_end, tips, point), 0.5, 0.02) << place_text(point);
        double lowest = 10;
        for_each_move(path, [&](Vec3 from, const Move& move) {
            const bool sideways = distance(from.xy(), move.to.xy()) > 0;
            if (!move.feed) {
                EXPECT_TRUE(sideways ? from.z == 30 && move.to.z == 30 : move.to.z > 10);
                return;
            }
            EXPECT_GE(move.to.z, lowest - 3 - 1e-9);
            const bool plunges = !sideways && move.to.z < from.z;
            EXPECT_TRUE(!plunges || move.feed == Feed(100));
            EXPECT_FALSE(plunges && entry == Entry::ramp && move.to.z < lowest - 1e-9);
            lowest = std::min(lowest, move.to.z);
        });
    }
}

TEST(SurfacePlan, RefusesWhatCannotBeCut) {
    Planned planned(boss_on_plate(), ball_end);
    const auto error = [&] { return test::error_of([&] { planned.path(); }); };
    planned.operation.stepover = 7;
    EXPECT_CONTAINS(error(), "wider than the cutter");
    planned.operation.stepover = 1e-5;
    EXPECT_CONTAINS(error(), "the passes would take over");
    planned.job.safe_z = 8;
    EXPECT_CONTAINS(error(), "not above the part");
}

}  // namespace
}  // namespace tapecam::toolpath::surface
