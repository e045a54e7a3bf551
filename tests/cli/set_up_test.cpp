// Holders, clamps and tool tables, from their flags and keys to the verdict.
#include <gtest/gtest.h>

#include "support/scratch.hpp"

namespace tapecam::cli {
namespace {

class SetUpFlags : public ::testing::Test {
protected:
    void SetUp() override {
        folder.write(
            "plate.svg",
            R"(<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="20mm" viewBox="0 0 40 20"><rect width="40" height="20"/></svg>)");
        ASSERT_EQ(folder.tapecam("convert plate.svg -o a.ngc --strict" + cut).status, 0);
    }
    [[nodiscard]] test::Outcome verify(const std::string& more) const {
        return folder.tapecam("verify a.ngc --against plate.svg --json " + more);
    }

    const test::Scratch folder;
    const std::string cut = " -m linuxcnc --tool 6 --depth 8 --step-down 2 --feed 600 ";
    const std::vector<std::string> none{};
};

TEST_F(SetUpFlags, EachToolsWorkIsReported) {
    const test::Outcome run = verify(cut);
    EXPECT_NEAR(run.number("/tools/0/bite"), 2, 0.1);
    EXPECT_NEAR(run.number("/tools/0/engagement"), 6, 0.3);
    EXPECT_NEAR(run.number("/tools/0/stick_out"), 8, 0.2);
    EXPECT_NEAR(run.number("/tools/0/cutting") + run.number("/tools/0/air") + run.number("/tools/0/rapids"),
                run.number("/seconds"), 0.01);
}

TEST_F(SetUpFlags, FlutesAndHolderMustReachTheDepth) {
    EXPECT_EQ(verify(cut + "--flute 9 --stick-out 10 --holder 20 --strict").status, 0);
    EXPECT_CONTAINS(verify(cut + "--flute 5").text("/findings"), R"("code":"holder")");
    EXPECT_EQ(verify(cut + "--stick-out 7 --holder 20").alarm_codes(), std::vector<std::string>{"holder"});
    EXPECT_CONTAINS(verify(cut + "--flute 12 --stick-out 10").err, "is longer than the stick-out");
    EXPECT_CONTAINS(verify(cut + "--holder 5").err, "is less than the cutter's diameter");
}

TEST_F(SetUpFlags, AJobFileHoldsThemToo) {
    folder.write("job.toml",
                 "format = 1\npart = 'plate.svg'\nclamp = [[-30, 0, 0, -20, 9, 25], [60, 0, 0, 70, 9, 9]]\n"
                 "[tools.mill]\ndiameter = 6\nflute = 9\nstick-out = 10\nholder = 20\n"
                 "[[operations]]\ntool = 'mill'\ndepth = 8\nstep-down = 2\n");
    const std::string convert = "convert --job job.toml -m grbl -o b.nc --strict --json";
    const test::Outcome clear = folder.tapecam(convert);
    EXPECT_EQ(clear.status, 0) << clear.out;
    EXPECT_EQ(clear.number("/extents/5"), 25 + 5) << "the safe height is above the clamps";
    EXPECT_EQ(folder.tapecam(convert + " --clamp=-9,5,0,-1,9,4").alarm_codes(), std::vector<std::string>{"clamp"});
}

TEST_F(SetUpFlags, APartAndAToolTableAreEnough) {
    folder.write("right.tbl", "T1 P1 D6 ;end mill\nT2 P2 D3\n");
    folder.write("large.tbl", "T1 P1 D7\n");
    EXPECT_EQ(verify("-m linuxcnc --tools right.tbl").alarm_codes(), none);
    const test::Outcome large = verify("-m linuxcnc --tools large.tbl --report r.html");
    EXPECT_EQ(large.status, 1);
    EXPECT_NEAR(large.number("/gouge"), 0.5, 0.03);
    const test::Outcome no_part =
        folder.tapecam("verify a.ngc -m linuxcnc --tools large.tbl --stock=-9,-9,-9,50,30,0 --safe-z 5 --json");
    EXPECT_EQ(no_part.text("/checked"), R"(["control","stock"])");
    EXPECT_EQ(no_part.number("/tools/0/diameter"), 7);
}

TEST_F(SetUpFlags, ATapeReachesALowStartFromAboveStockAndClamps) {
    const std::string clamp = cut + "--clamp=-15,5,0,-9,15,20 ";
    for (const char* low : {"--start=-30,10,-4", "--safe-z 3"}) {
        ASSERT_EQ(folder.tapecam("convert plate.svg -o b.ngc" + clamp + low).status, 0) << low;
        const test::Outcome elsewhere =
            folder.tapecam("verify b.ngc --against plate.svg --json --start=-50,10,40" + clamp);
        EXPECT_EQ(elsewhere.alarm_codes(), none) << low;
    }
}

TEST_F(SetUpFlags, AHolderOfUnknownSizeIsNotCheckedAndMustClearEveryClamp) {
    const std::string options = cut + "--stick-out 10 --clamp=-15,5,0,-7,15,25";
    EXPECT_NEAR(verify(options).number("/tools/0/stick_out"), 25 + 8, 0.1);
    EXPECT_CONTAINS(folder.tapecam("verify a.ngc --against plate.svg" + options).out, "not checked: holder\n");
}

TEST_F(SetUpFlags, AToolTableAloneFindsTheBedAndADrillThatMills) {
    folder.write("mill.tbl", "T1 P1 D6\n");
    folder.write("drill.tbl", "T1 P1 D6 ;Twist drill\n");
    EXPECT_CONTAINS(verify("-m linuxcnc --tools mill.tbl --stock=-15,-15,-4,55,35,0").text("/warnings"),
                    "below the stock's bottom");
    EXPECT_CONTAINS(verify("-m linuxcnc --tools drill.tbl").text("/alarms"), "is a drill, and cuts sideways");
    folder.write("air.ngc", "G21 T1 M6\nG43 H1 S900 M3\nG0 Z20\nG1 X9 F100\nM2\n");
    EXPECT_CONTAINS(folder.tapecam("verify air.ngc -m linuxcnc --tools mill.tbl --against examples/clamp.step").err,
                    "takes nothing from the stock");
}

TEST_F(SetUpFlags, CompensationTakesItsDiameterFromTheTable) {
    folder.write("tools.tbl", "T3 P3 D8\n");
    folder.write("b.ngc", "G21 T3 M6\nG0 X-20 Y0\nG41 G1 X0 F100\nX50\nG40 X70\nM2\n");
    EXPECT_EQ(folder.tapecam("verify b.ngc -m linuxcnc --tools tools.tbl --json").number("/extents/4"), 4);
    EXPECT_EQ(folder.tapecam("convert b.ngc -m grbl -o c.nc --tools tools.tbl --json").number("/extents/4"), 4);
}

TEST_F(SetUpFlags, AThroughHoleOfASolidIsDrilledUntilThePointIsOut) {
    // The clamp is 12 mm thick, and a point of 118 degrees is tan(31) radii long.
    const test::Outcome run =
        folder.tapecam("convert examples/clamp.step --op drill --tool 5 --peck 3 -m linuxcnc -o h.ngc --json");
    EXPECT_EQ(run.status, 0) << run.out;
    EXPECT_LT(run.number("/extents/2"), -12 - 2.5 * 0.601);
    EXPECT_GT(run.number("/extents/2"), -12 - 2.5 * 0.601 - 1);
}

TEST_F(SetUpFlags, AListOfHolesWithNoDrillSaysThatTheStockWasNotChecked) {
    folder.write("holes.csv", "x,y\n0,0\n30,0\n");
    const test::Outcome run =
        folder.tapecam("convert holes.csv --op drill --depth 12 -m linuxcnc -o h.ngc --strict --json");
    EXPECT_EQ(run.status, 0) << run.out;
    EXPECT_EQ(run.text("/checked"), R"(["control","part"])");
}

}  // namespace
}  // namespace tapecam::cli
