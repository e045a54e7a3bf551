#include "import/tool_table.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "support/scratch.hpp"

namespace tapecam::input {
namespace {

TEST(ToolTable, ReadsNumberDiameterAndLengthInAnyOrderCaseAndEnding) {
    for (const std::string ending : {"\n", "\r\n", "\r"}) {
        const std::string text = fmt::format(
            "\xEF\xBB\xBF;carousel{0}T1 P1 D6.000 Z+41.5 ;end mill; 2 flutes{0}{0}p2\tz-3 t12d2.5 X0.1 Q2{0}T3 P3",
            ending);
        const std::vector<TableTool> tools = parse_tool_table(text, "a.tbl");
        ASSERT_EQ(tools.size(), 3U);
        EXPECT_EQ(std::tuple(tools[0].number, tools[0].diameter, tools[0].length), std::tuple(1, 6.0, 41.5));
        EXPECT_EQ(tools[0].name, "end mill; 2 flutes");
        EXPECT_EQ(std::tuple(tools[1].number, tools[1].diameter, tools[1].length), std::tuple(12, 2.5, -3.0));
        EXPECT_EQ(tools[1].line, 4U);
        EXPECT_EQ(tools[2].diameter, 0);
    }
}

TEST(ToolTable, AFaultIsAnErrorWithItsLine) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"P2 D3", "the line has no tool number"},
        {"T2 D3,5", "'D3,5' is not a letter and a number"},
        {"T2 D", "'D' is not a letter and a number"},
        {"T2 D3 (drill)", "'D3 (' is not a letter and a number"},
        {"T2 H2", "'H2' is no word"},
        {"2 2 0 3", "'2 2 0 3' is no word"},
        {"T2 D3 T3", "the word T is given twice"},
        {"T2.5", "T2.5 is no tool's number"},
        {"T2 D-0.02", "the diameter D-0.02 is negative"},
        {"T2 D1e9", "D1e+09 is over the limit"},
        {"T1 D3", "tool 1 is also on line 1"}};
    for (const auto& fault : cases)
        EXPECT_CONTAINS(test::error_of([&] { parse_tool_table("T1 D6\n" + fault.first, "a.tbl"); }),
                        "a.tbl: line 2: " + fault.second);
    EXPECT_CONTAINS(test::error_of([] { parse_tool_table(";empty\n", "a.tbl"); }), "holds no tool");
}

}  // namespace
}  // namespace tapecam::input
