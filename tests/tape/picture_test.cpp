// Pictures of tape against the paper's dimensions, and lettering against the rows that a control must not meet.
#include "tape/picture.hpp"

#include <gtest/gtest.h>

#include <set>

#include "base/text.hpp"
#include "support/scratch.hpp"
#include "tape/codes.hpp"
#include "tape/lettering.hpp"

namespace tapecam::tape {
namespace {

using Attributes = std::vector<std::vector<double>>;

/// The numbers in the attributes of each element of a kind, in their order.
Attributes elements_of(const std::string& svg, const std::string& kind) {
    Attributes elements;
    for (const std::string_view line : split(svg, '\n')) {
        if (!line.starts_with("<" + kind + " ")) continue;
        std::vector<double>& numbers = elements.emplace_back();
        for (const std::string_view piece : split(line, '"'))
            if (const auto number = parse_number(piece)) numbers.push_back(*number);
    }
    return elements;
}

TEST(Picture, HolesLieWhereTheStandardPutsThem) {
    const std::string svg = svg_picture({std::string("\x00\x8C\x01", 3)}, {});
    const std::vector<double> paper = elements_of(svg, "rect").at(0);
    EXPECT_NEAR(paper[2], 3 * 2.54, 1e-9);
    EXPECT_NEAR(paper[3], 25.4, 1e-9);
    const Attributes expected{{1.27, 9.96, 1.17},  {3.81, 9.96, 1.17}, {3.81, 7.42, 1.83}, {3.81, 12.5, 1.83},
                              {3.81, 22.66, 1.83}, {6.35, 9.96, 1.17}, {6.35, 2.34, 1.83}};
    const Attributes holes = elements_of(svg, "circle");
    ASSERT_EQ(holes.size(), expected.size());
    for (std::size_t hole = 0; hole < holes.size(); ++hole) {
        EXPECT_NEAR(holes[hole][0] - paper[0], expected[hole][0], 1e-9);
        EXPECT_NEAR(holes[hole][1] - paper[1], expected[hole][1], 1e-9);
        EXPECT_NEAR(2 * holes[hole][2], expected[hole][2], 1e-9);
    }
    EXPECT_CONTAINS(svg, "width=\"17.62mm\" height=\"42.40mm\" viewBox=\"0 0 17.62 42.40\"");
}

TEST(Picture, StripsAreWholeRowsAndAsWideAsTheCodeNeeds) {
    const Tape tape{std::string(250, '\x07')};
    const Attributes strips = elements_of(svg_picture(tape, {.channels = 6}), "rect");
    ASSERT_EQ(strips.size(), 3U);
    EXPECT_NEAR(strips[0][2], 254, 1e-9);
    EXPECT_NEAR(strips[2][2], 127, 1e-9);
    EXPECT_NEAR(strips[0][3], 22.23, 1e-9);
    EXPECT_GT(strips[1][1], strips[0][1] + strips[0][3]);
    EXPECT_NEAR(elements_of(svg_picture(tape, {.length = 100}), "rect")[0][2], 39 * 2.54, 1e-9);
    EXPECT_NEAR(elements_of(svg_picture({"\x80"}, {.channels = 6}), "rect")[0][3], 25.4, 1e-9);
    EXPECT_CONTAINS(test::error_of([] { dxf_picture({std::string(200001, 'a')}, {}); }), "too long to draw");
}

TEST(Lettering, ReadsUprightWithChannelOneAtTheTop) {
    const Tape tape = lettering("lT");
    std::string picture;
    for (int channel = 0; channel < 8; ++channel, picture += '|')
        for (std::size_t row = 0; row < tape.size(); ++row) picture += (tape[row] >> channel & 1) != 0 ? '#' : ' ';
    EXPECT_EQ(picture,
              "#     #####|"
              "#       #  |"
              "#       #  |"
              "#       #  |"
              "#       #  |"
              "#       #  |"
              "#####   #  |"
              "           |");
}

TEST(Lettering, NoRowEndsABlockStopsARewindOrWorksTheLine) {
    const std::string characters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-+.,:/()_=# ";
    std::set<std::string> shapes;
    for (const char character : characters) {
        const Tape tape = lettering(std::string(1, character));
        shapes.insert(tape.bytes);
        for (std::size_t row = 0; row < tape.size(); ++row) {
            EXPECT_EQ(std::string_view("\n\r%;\x11\x12\x13\x14").find(static_cast<char>(tape[row] & 0x7F)),
                      std::string_view::npos)
                << character;
            EXPECT_NE(character_of(Code::eia, tape[row]), mark::end_of_block) << character;
            EXPECT_NE(character_of(Code::eia, tape[row]), mark::rewind_stop) << character;
        }
    }
    EXPECT_EQ(shapes.size(), characters.size());
    EXPECT_CONTAINS(test::error_of([] { lettering("50%"); }), "cannot be punched as lettering");
}

}  // namespace
}  // namespace tapecam::tape
