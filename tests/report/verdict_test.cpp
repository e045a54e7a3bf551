// A verdict as text and as JSON.
#include "report/verdict.hpp"

#include <gtest/gtest.h>

#include "support/scratch.hpp"

namespace tapecam::report {
namespace {

verify::Verdict gouged_verdict() {
    return {.findings = {{.code = Code::gouge,
                          .message = "too deep",
                          .block = 4,
                          .row = 61,
                          .time = Seconds(2.5),
                          .place = Vec3{1, 2, -3}},
                         note(Code::unreachable, "", "a corner is left")},
            .blocks = 9,
            .seconds = Seconds(185),
            .end = {0, 0, 1},
            .extents = {{0, 0, -3}, {1, 2, 1}},
            .gouge =
                verify::Deviation{
                    0.25, {1, 2, -3}, control::TapeLocation{4, 61, 70}, Seconds(2.5), verify::FeatureElement::floor},
            .excess = verify::Deviation{}};
}

TEST(VerdictText, OpensWithTheOutcomeAndSaysWhereEachAlarmIs) {
    const std::string text = verdict_text(gouged_verdict());
    EXPECT_TRUE(text.starts_with("FAIL: 1 alarm\n"));
    EXPECT_CONTAINS(text, "gouge: too deep (block 4, row 61, 2.50 s, X 1.000 Y 2.000 Z -3.000)");
    EXPECT_CONTAINS(text, "a corner is left");
    EXPECT_TRUE(verdict_text({}).starts_with("PASS: no cautions\nchecked  control; not checked: stock, part\n"));
}

TEST(VerdictText, CountsCautionsWhichFailOnlyUnderStrict) {
    verify::Verdict verdict{.findings = {caution(Code::units, "a.dxf", "no unit")}, .checked = {true, true}};
    EXPECT_TRUE(verdict_text(verdict).starts_with(
        "PASS: 1 caution\nchecked  control, stock, part; not checked: holder, clamps\n"));
    verdict.strict = true;
    EXPECT_TRUE(verdict_text(verdict).starts_with("FAIL: 1 caution under --strict\n"));
    Json object;
    add_verdict(object, verdict);
    const test::Outcome printed{.out = object.text()};
    EXPECT_EQ(printed.text("/ok"), "false");
    EXPECT_EQ(printed.text("/findings"),
              R"([{"code":"units","file":"a.dxf","message":"no unit","severity":"caution"}])");
    EXPECT_EQ(printed.text("/warnings"), R"(["a.dxf: no unit"])");
    EXPECT_EQ(printed.text("/checked"), R"(["control","stock","part"])");
}

TEST(VerdictText, DurationsCarryWhenRounded) {
    EXPECT_EQ(duration_text(Seconds(12.34)), "12.3 s");
    EXPECT_EQ(duration_text(Seconds(119.7)), "2 min 00 s");
    EXPECT_EQ(duration_text(Seconds(3725)), "1 h 02 min 05 s");
}

TEST(VerdictText, GivesWallAndDepthApartAsDoesTheJson) {
    verify::Verdict verdict = gouged_verdict();
    verdict.gouges = {{0.125, {5, 6, -3}, control::TapeLocation{7}}, *verdict.gouge};
    verdict.excesses.emplace();
    const std::string text = verdict_text(verdict);
    EXPECT_CONTAINS(text, "\n  wall   0.125 mm, wall (block 7,");
    EXPECT_CONTAINS(text, "\n  depth  0.250 mm, floor (block 4,");
    EXPECT_CONTAINS(text, "\nexcess   none\nnote");

    Json object;
    add_verdict(object, verdict);
    const test::Outcome printed{.out = object.text()};
    EXPECT_EQ(printed.number("/gouge_wall"), 0.125);
    EXPECT_EQ(printed.number("/gouge_wall_at/block"), 7);
    EXPECT_EQ(printed.number("/gouge_depth"), 0.25);
    EXPECT_EQ(printed.number("/excess_depth"), 0);
}

TEST(VerdictJson, HasTheDocumentedKeys) {
    Json object;
    add_verdict(object, gouged_verdict());
    const test::Outcome printed{.out = object.text()};
    EXPECT_EQ(printed.alarm_codes(), std::vector<std::string>{"gouge"});
    EXPECT_EQ(printed.number("/alarms/0/row"), 61);
    EXPECT_EQ(printed.number("/gouge"), 0.25);
    EXPECT_EQ(printed.text("/gouge_at/feature"), "floor");
    EXPECT_EQ(printed.number("/gouge_at/block"), 4);
    EXPECT_EQ(printed.number("/extents/2"), -3);
    EXPECT_EQ(printed.number("/excess"), 0);
    EXPECT_FALSE(test::contains(printed.out, "excess_at"));
}

}  // namespace
}  // namespace tapecam::report
