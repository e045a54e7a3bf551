#include <gtest/gtest.h>

#include "control/conversions.hpp"
#include "import/program_file.hpp"
#include "support/scratch.hpp"

namespace tapecam::input {
namespace {

template <class Kind>
std::vector<Kind> steps_in(const std::string& program) {
    Findings findings;
    std::vector<Kind> found;
    for (const program::Instruction& step : parse_program(program, "a.apt", {}, findings).instructions)
        if (const Kind* kind = std::get_if<Kind>(&step)) found.push_back(*kind);
    return found;
}

std::string program_error(const std::string& program) {
    return test::error_of([&] { steps_in<program::Move>(program); });
}

TEST(Apt, ReadsCreosRecords) {
    const std::string file =
        "$$-> CSYS / 1, 0, $\r\n 0, 0\r\nUNITS / INCHES\r\nLOADTL / 3\r\nSPINDL / RPM, 900, CCLW\r\nRAPID\r\nGOTO / 1, "
        "0, 0\r\n"
        "FEDRAT / 10, IPM $$ slow\r\nCIRCLE / 0, 0, 0,  $\r\n0, 0, -1, 1\r\ngoto / 0, 1, 0\r\nCOOLNT / ON\r\nFINI\r\n";
    const std::vector<program::Move> moves = steps_in<program::Move>(file);
    ASSERT_EQ(moves.size(), 2U);
    EXPECT_FALSE(moves[0].feed);
    EXPECT_EQ(moves[1].to, (Vec3{0, 25.4, 0}));
    EXPECT_EQ(moves[1].feed, Feed(254));
    EXPECT_NEAR(moves[1].arc->sweep, -1.5 * pi, 1e-9);
    EXPECT_EQ(steps_in<program::ToolChange>(file).at(0).number, 3);
    EXPECT_EQ(steps_in<program::Spindle>(file).at(0).rotation, program::Rotation::anticlockwise);
    EXPECT_TRUE(steps_in<program::Coolant>(file).at(0).on);
}

TEST(Apt, DrillsEachPointOfACycleFromItsOwnHeight) {
    const std::vector<program::Drill> holes = steps_in<program::Drill>(
        "UNIT/MM\nRAPID/\nGOTO/0,0,20.\nCYCLE/INIT\nCYCLE/"
        "DEEP2,FEDTO,9.,1STPECK,4.,SUBPECK,2.,MMPM,80.,RAPTO,3.,RTRCTO,20.\n"
        "GOTO/5.,0,0\nGOTO/9.,0,-1.\nCYCLE/OFF\nFINI\n");
    ASSERT_EQ(holes.size(), 2U);
    EXPECT_EQ(holes[1].clear, 2);
    EXPECT_EQ(holes[1].bottom, -10);
    EXPECT_EQ(holes[1].peck, 2);
    EXPECT_EQ(holes[1].feed, Feed(80));
}

TEST(Apt, WhatIsNotSupportedIsAnErrorWithItsLine) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"GOTO/1,2,3,0,0,0", "the tool's axis needs three numbers"},
        {"GOTO/1,2,x", "GOTO needs a number where it has 'X'"},
        {"GOTO/1,2,3", "a cutting move comes before any FEDRAT"},
        {"CYCLE/TAP,FEDTO,5", "only the drilling cycles"},
        {"CIRCLE/10,0,0,0,0,1,12", "the tool is 10.0000 mm from the centre"},
        {"CUTCOM/LEFT", "cutter compensation"},
        {"ROTABL/90", "'ROTABL' is not supported"},
        {"GOTO/1,$", "the file ends inside a record"}};
    for (const auto& [line, message] : cases)
        EXPECT_CONTAINS(program_error("RAPID\nGOTO/0,0,1\n" + line), "a.apt: line 3: " + message);
}

TEST(Apt, KeepsPosesCommentsAndLines) {
    Findings findings;
    const program::Program read = parse_program(
        "PPRINT/Rough, then finish\nRAPID\nGOTO/0,0,1,0,3,4\nRAPID\nGOTO/1,0,1\nFINI\n", "a.apt", {}, findings);
    EXPECT_EQ(std::get<program::Comment>(read.instructions.at(0)).text, "Rough, then finish");
    EXPECT_EQ(read.instructions.at(2).line, 5U);
    EXPECT_LT(distance(std::get<program::Move>(read.instructions.at(2)).tool_axis, Vec3{0, 0.6, 0.8}), 1e-12);
    EXPECT_CONTAINS(test::error_of([&] { control::motion_of(read); }),
                    "a.apt: line 3: the tool's axis is not Z: it leans 36.9");
}

TEST(Programs, NeedNoEndButMustMove) {
    EXPECT_EQ(steps_in<program::Move>("\xEF\xBB\xBF(f\xC3\xBCr)\nG0 X1").at(0).to, (Vec3{1, 0, 0}));
    EXPECT_CONTAINS(program_error("G21\nM2\n"), "never moves");
    EXPECT_CONTAINS(program_error("G0 X1\nG0 B5\n"), "a.apt: line 2: the word B is not supported");
}

TEST(Programs, HaveBoundsThatHoldTheirArcs) {
    Findings findings;
    const Box3 bounds = control::bounds_of(parse_program("G2 I5 F100", "a.ngc", {}, findings));
    EXPECT_NEAR(distance(bounds.low, Vec3{0, -5, 0}) + distance(bounds.high, Vec3{10, 5, 0}), 0, 0.002);
}

}  // namespace
}  // namespace tapecam::input
