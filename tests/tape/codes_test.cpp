#include "tape/codes.hpp"

#include <gtest/gtest.h>

#include <bit>

namespace tapecam::tape {
namespace {

Tape punched_in(Code code, std::string_view text) {
    Tape tape;
    for (const char character : text) tape.punch(row_of(code, character).value());
    return tape;
}

TEST(Eia, MatchesThePublishedTable) {
    EXPECT_EQ(punched_in(Code::eia, "0123456789").bytes, "\x20\x01\x02\x13\x04\x15\x16\x07\x08\x19");
    EXPECT_EQ(
        punched_in(Code::eia, "ABCDEFGHIJKLMNOPQRSTUVWXYZ").bytes,
        "\x61\x62\x73\x64\x75\x76\x67\x68\x79\x51\x52\x43\x54\x45\x46\x57\x58\x49\x32\x23\x34\x25\x26\x37\x38\x29");
    EXPECT_EQ(punched_in(Code::eia, "+-.,/ \t\x7f\n%()").bytes, "\x70\x40\x6B\x3B\x31\x10\x3E\x7F\x80\x0B\x1A\x4A");
}

TEST(Iso, IsAsciiWithEvenParity) { EXPECT_EQ(punched_in(Code::iso, "\n\r%\x7fX0").bytes, "\x0A\x8D\xA5\xFF\xD8\x30"); }

TEST(Codes, CatchEverySingleWrongHole) {
    for (const Code code : {Code::eia, Code::iso, Code::binary})
        for (const char character : std::string_view("0123456789XYZFGM+-\n"))
            for (int channel = 0; channel < 8; ++channel) {
                const auto row = static_cast<Row>(row_of(code, character).value() ^ 1 << channel);
                EXPECT_EQ(character_of(code, row), row == 0 ? mark::blank : mark::bad_parity);
            }
}

TEST(Hidam, WordsAreAsFarApartAsThePaperSays) {
    const auto apart = [](Row a, Row b) { return std::popcount(static_cast<unsigned>(a ^ b)); };
    int across = 6;
    for (unsigned a = 0; a < 8; ++a)
        for (unsigned b = 0; b < 8; ++b) {
            const Row function = hidam::function_row(static_cast<hidam::Function>(b));
            across = std::min(across, apart(hidam::data_row(a), function));
            if (a == b) continue;
            EXPECT_GE(apart(hidam::data_row(a), hidam::data_row(b)), 3);
            EXPECT_GE(apart(hidam::function_row(static_cast<hidam::Function>(a)), function), 3);
        }
    EXPECT_EQ(across, 2);
    EXPECT_EQ(hidam::function_row(hidam::Function::blank), 0);
}

TEST(Codes, AreRecognisedFromTheTape) {
    for (const Code code : {Code::eia, Code::iso, Code::text})
        EXPECT_EQ(likeliest_code(punched_in(code, "\nG01X+1234Y-567F89\nM02\n")), code);
    EXPECT_EQ(likeliest_code(punched_in(Code::binary, "\nG1X1abcY-defF89\nM2\n")), Code::binary);
    EXPECT_EQ(likeliest_code({"\x07\x38\x38\x38\x38\x38\x38\x09\x12\x23\x12\x38\x31"}), Code::hidam);
}

}  // namespace
}  // namespace tapecam::tape
