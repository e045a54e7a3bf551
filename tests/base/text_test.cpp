#include "base/text.hpp"
#include "base/output_file.hpp"

#include <gtest/gtest.h>

#include <atomic>

#include "base/encoding.hpp"
#include "base/files.hpp"
#include "base/parallel.hpp"
#include "base/settings.hpp"
#include "base/units.hpp"
#include "support/scratch.hpp"

namespace tapecam {
namespace {

using namespace std::string_literals;

TEST(Numbers, AreWholeFiniteTextsOrNothing) {
    EXPECT_EQ(parse_number(" +2.5e1\t"), 25);
    for (const char* bad : {"", "nan", "inf", "1e999", "2,5", "2 5", "+-1", "0x10"})
        EXPECT_FALSE(parse_number(bad)) << bad;
}

TEST(Numbers, PrintWithNoNegativeZero) {
    EXPECT_EQ(fixed(-0.0004, 3), "0.000");
    EXPECT_EQ(fixed(-12.3456, 3), "-12.346");
    EXPECT_EQ(fixed(99.96, 1), "100.0");
    EXPECT_EQ(fixed(7, 0), "7");
}

TEST(Lengths, TakeAUnit) {
    EXPECT_EQ(parse_length("0.25in"), 6.35);
    EXPECT_EQ(parse_length("2 CM"), 20);
    EXPECT_EQ(parse_length("6"), 6);
    EXPECT_FALSE(parse_length("6 furlongs"));
    EXPECT_FALSE(parse_length("mm"));
}

TEST(Lines, EndInAnyConvention) {
    Lines lines("a\r\nb\rc\n\nd");
    for (const char* expected : {"a", "b", "c", "", "d"}) EXPECT_EQ(lines.next(), expected);
    EXPECT_EQ(lines.number(), 5U);
    EXPECT_FALSE(lines.next());
}

TEST(Encodings, AllGiveTheSameText) {
    EXPECT_EQ(decoded_text("\xEF\xBB\xBFx=1"), "x=1");
    EXPECT_EQ(decoded_text("\xFF\xFEx\0=\0001\0"s), "x=1");
    EXPECT_EQ(decoded_text("\0x\0=\0001"s), "x=1");
    EXPECT_EQ(decoded_text("f\xFCr"), "für");
    EXPECT_EQ(decoded_text("\x94\xD4\x8D\x86,X"), "番号,X");
}

TEST(Markup, KeepsTextAsText) { EXPECT_EQ(escaped_markup("<a b=\"&'\">"), "&lt;a b=&quot;&amp;&#39;&quot;&gt;"); }

TEST(OutputFile, HarmsNothingUntilItIsKept) {
    const test::Scratch folder;
    const std::string path = folder.write("a.tape", "old");
    OutputFile(path).write("abandoned");
    EXPECT_EQ(folder.read("a.tape"), "old");
    EXPECT_EQ(folder.shell("ls -A | grep -c tapecam").out, "0\n");
    write_file(path, "new");
    EXPECT_EQ(folder.read("a.tape"), "new");
}

TEST(Files, SayWhyTheyCannotBeUsed) {
    const test::Scratch folder;
    EXPECT_CONTAINS(test::error_of([&] { read_file(folder.path("gone")); }), "gone: cannot be read: no such file");
    EXPECT_CONTAINS(test::error_of([&] { read_file(folder.write("void", "")); }), "void: the file is empty");
    EXPECT_CONTAINS(test::error_of([&] { write_file(folder.path("no/such"), "x"); }), "cannot be written");
}

TEST(Settings, NameTheLineAndTheNearestKey) {
    const Setting top = Setting::parse("a = 1\r\ndepht = \"0.5in\"\r\n", "job.toml");
    EXPECT_EQ(top.require("depht").length(0, 100), 12.7);
    EXPECT_EQ(test::error_of([&] {
                  top.allow_only({"a", "depth"});
              }),
              "job.toml: line 2: unknown key 'depht'. The nearest valid key is 'depth'.");
    EXPECT_CONTAINS(test::error_of([&] { return top.require("a").number(2, 3); }),
                    "line 1: 'a' is 1, which is out of range");
    EXPECT_CONTAINS(test::error_of([] { Setting::parse("a = 1\nb = \n", "job.toml"); }), "line 2: not valid TOML");
}

TEST(ParallelFor, DoesEachItemOnceAndRethrowsTheFirstFault) {
    std::atomic<std::size_t> sum = 0;
    parallel_for(1000, [&](std::size_t i) { sum += i; });
    EXPECT_EQ(sum, 499500U);
    const auto fail_late = [](std::size_t i) {
        if (i >= 40) throw Error({}, std::to_string(i), "");
    };
    EXPECT_EQ(test::error_of([&] { parallel_for(100, fail_late); }), "40.");
}

}  // namespace
}  // namespace tapecam
