// A part and a tool table, with no operation.
#include "bench.hpp"
#include "support/scratch.hpp"

namespace tapecam::test {
namespace {

constexpr Box2 outline{{10, 10}, {50, 40}};
constexpr Box2 recess{{22, 19}, {38, 31}};

/// A block 6 thick with a recess 2 deep.
std::shared_ptr<const Model> recessed_block(const Box2& hollow = recess, double depth = 2) {
    Model model;
    const auto add_ring = [&](const Box2& box, double z) {
        const auto first = static_cast<std::uint32_t>(model.mesh.vertices.size());
        for (std::uint32_t i = 0; i < 4; ++i) {
            model.mesh.vertices.push_back(at_height(frame(box, 0)[i], z));
            if (first == 0) continue;
            model.mesh.faces.push_back({first - 4 + i, first - 4 + (i + 1) % 4, first + (i + 1) % 4});
            model.mesh.faces.push_back({first - 4 + i, first + (i + 1) % 4, first + i});
        }
    };
    add_ring(outline, -6);
    add_ring(outline, 0);
    add_ring(hollow, 0);
    add_ring(hollow, -depth);
    model.mesh.faces.insert(model.mesh.faces.end(), {{0, 2, 1}, {0, 3, 2}, {12, 13, 14}, {12, 14, 15}});
    return std::make_shared<Model>(model);
}

Specification block_with(double diameter) {
    return {.setup = {.solid = recessed_block()}, .tools = {{1, {diameter / 2}}}};
}

Moves pocketed(double z = -2) { return Moves().tool(1).cut(frame(recess, -3), z).cut({{25, 25}, {35, 25}}, z); }

TEST(ToolTable, ASolidIsComparedWithWhatTheToolsLeave) {
    const Moves moves = pocketed().cut(frame(outline, 3), -6.3);
    const verify::Verdict sound = judge(moves, block_with(6));
    EXPECT_EQ(codes(sound) + cautions(sound), "");
    EXPECT_NEAR(judge(moves, block_with(6.4)).gouge->size, 0.2, tolerance::measuring);
    EXPECT_NEAR(judge(moves, block_with(5.6)).excess->size, 0.2, 0.01);
    EXPECT_EQ(codes(judge(pocketed(-1.8).cut(frame(outline, 3), -6), block_with(6))), "excess");
    EXPECT_EQ(codes(judge(Moves().tool(1).cut(frame(outline, 3), -6), block_with(6))), "excess");
    EXPECT_EQ(codes(judge(pocketed().cut(frame(outline, 3), -5), block_with(6))), "excess");
    EXPECT_CONTAINS(codes(judge(pocketed().tool(4).cut(frame(outline, 3), -6), block_with(6))), "format");
}

TEST(ToolTable, ABlockThatIsAlreadyToSizeNeedsNoOutline) {
    const verify::Verdict verdict = judge(pocketed(), block_with(6));
    EXPECT_EQ(codes(verdict) + cautions(verdict), "");
    EXPECT_CONTAINS(with_code(verdict, Code::stock).at(0).message, "the part's box");
}

TEST(ToolTable, ASlotThatNoToolMakesIsACaution) {
    Specification job = block_with(6);
    job.setup.solid = recessed_block({{20, 24}, {40, 27}}, 5);
    const verify::Verdict verdict = judge(Moves().tool(1).cut(frame(outline, 3), -6), job);
    EXPECT_EQ(codes(verdict), "");
    EXPECT_EQ(cautions(verdict), "not-cut");
}

TEST(ToolTable, TabsMayBeLeftOnASolid) {
    Moves moves = pocketed().cut(frame(outline, 3), -4.5);
    moves.cut({{35, 7}, {53, 7}, {53, 43}, {7, 43}, {7, 7}, {25, 7}}, -6);
    EXPECT_EQ(codes(judge(moves, block_with(6))), "");
}

TEST(ToolTable, ADrawingNeedsEveryLoopAndHoleButGivesNoDepth) {
    const Feature drawn =
        flat_operation(OperationKind::profile, {rectangle(outline), rectangle(recess), circle({15, 15}, 2)});
    Specification job{.setup = {.flat_part = FlatPart{drawn.drawing}}, .tools = {{1, {3}}, {2, {2}}}};
    const Moves hole = Moves().tool(2).cut({{15, 15}}, -7);
    const auto milled = [](Moves moves, double offset) {
        return moves.tool(1).cut(frame(recess, -3), -2).cut(frame(outline, offset), -6);
    };
    const verify::Verdict sound = judge(milled(hole, 3), job);
    EXPECT_EQ(codes(sound) + cautions(sound), "");
    EXPECT_CONTAINS(with_code(sound, Code::stock).at(0).message, "depths are taken from the tape");
    EXPECT_EQ(codes(judge(milled({}, 3), job)), "excess");
    EXPECT_EQ(codes(judge(milled(hole, 2.8), job)), "gouge");
    EXPECT_EQ(codes(judge(Moves(hole).tool(1).cut(frame(outline, 3), -6), job)), "excess");
    job.setup.flat_part->depth = 6;
    EXPECT_CONTAINS(codes(judge(milled(hole, 3), job)), "excess");
}

}  // namespace
}  // namespace tapecam::test
