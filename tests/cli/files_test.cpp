// Pipes, streams, and outputs that must not be written.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "support/scratch.hpp"

namespace tapecam::cli {
namespace {

class Files : public ::testing::Test {
protected:
    const test::Scratch folder;
    const std::string cut = " -m hidam-402 --tool 6 --depth 2 ";
    const std::string convert = "tapecam convert examples/test-piece.dxf" + cut;
};

TEST_F(Files, ADashIsStandardInputOrOutput) {
    ASSERT_EQ(folder.shell(convert + "-o a.tape").status, 0);
    const test::Outcome piped = folder.shell("cat examples/test-piece.dxf | tapecam convert -" + cut + "-o -");
    EXPECT_EQ(piped.out, folder.read("a.tape"));
    EXPECT_CONTAINS(piped.err, "standard input: the part is");
    EXPECT_CONTAINS(piped.err, "PASS");
    EXPECT_FALSE(folder.exists("-"));
    const test::Outcome recorded = folder.shell(
        "tapecam record - -m hidam-402 -o - < a.tape | tapecam verify - --against examples/test-piece.dxf" + cut);
    EXPECT_EQ(recorded.status, 0) << recorded.err;
    EXPECT_CONTAINS(folder.shell("tapecam verify - --against -" + cut + "< a.tape").err, "named for two inputs");
}

TEST_F(Files, EveryKindOfPartReadsFromAPipeAsFromItsFile) {
    for (const std::string name : {"bracket.dxf", "panel.xyz", "hood.obj", "clamp.step"}) {
        const std::string from_file = folder.tapecam("inspect --json examples/" + name).text("/bounds");
        for (const std::string pipe : {"-", "/dev/stdin"})
            EXPECT_EQ(
                folder.shell(fmt::format("cat examples/{} | tapecam inspect --json {}", name, pipe)).text("/bounds"),
                from_file);
    }
}

TEST_F(Files, AStreamIsAppendedToAndNeverReplaced) {
    ASSERT_EQ(folder.shell(convert + "-o a.tape; ln -s /dev/stdout link").status, 0);
    for (const std::string output : {"- >>", "/dev/stdout >>", "link >>", "/dev/fd/3 3>>", "/proc/self/fd/1 >>"}) {
        folder.write("log", "earlier\n");
        ASSERT_EQ(folder.shell(convert + "-o " + output + " log").status, 0) << output;
        EXPECT_EQ(folder.read("log"), "earlier\n" + folder.read("a.tape")) << output;
    }
}

TEST_F(Files, AReadOnlyOutputIsRefused) {
    folder.shell("echo old > a; chmod a-w a");
    for (const std::string& command :
         {convert + "-o a", convert + "-o b --report a", std::string("tapecam machines grbl -o a")}) {
        const test::Outcome refused = folder.shell(command);
        EXPECT_EQ(refused.status, 2);
        EXPECT_CONTAINS(refused.err, "a: the file is read-only");
        EXPECT_EQ(folder.read("a"), "old\n");
    }
}

TEST_F(Files, AMissingFolderIsNoticedBeforeThePartIsRead) {
    for (const std::string& command : {convert + "-o no/a", convert + "-o no/a.wav", convert + "-o a --plot no/a",
                                       std::string("tapecam fair examples/panel.xyz -o no/a.csv"),
                                       std::string("tapecam fair examples/panel.xyz --report no/a"),
                                       std::string("tapecam trace examples/hood.obj --stylus 6 -o no/a")}) {
        const test::Outcome refused = folder.shell(command);
        EXPECT_EQ(refused.status, 2);
        EXPECT_TRUE(refused.err.starts_with("error: no/a")) << refused.err;
    }
}

TEST_F(Files, ARunThatEndsInAnErrorLeavesNoView) {
    for (const std::string output : {"/dev/full", "a.wav --rate 100"}) {
        EXPECT_EQ(folder.shell(convert + "--report a.html --path a.csv --vcd a.vcd -o " + output).status, 2);
        EXPECT_EQ(folder.shell("ls -A | grep -v '^.out$\\|^.err$'").out, "examples\n") << output;
    }
}

TEST_F(Files, TwoOutputsInOnePlaceAreRefusedHoweverSpelled) {
    for (const std::string outputs : {"-o a --plot ./a", "-o - --plot /dev/stdout"})
        EXPECT_CONTAINS(folder.shell(convert + outputs).err, "is already used by this command");
}

TEST_F(Files, AnEmptyNameIsNeverTakenForNone) {
    folder.shell(convert + "-o a.tape");
    EXPECT_CONTAINS(folder.tapecam("verify a.tape -m hidam-402 --against ''").err, "--against");
}

TEST_F(Files, ControlCharactersInANameDoNotReachTheTerminal) {
    const std::string name = "a\x1b]0;b\x07\xc2\x9b\x9b\rc\nPASS";
    folder.write(name, folder.read("examples/test-piece.dxf"));
    const std::string quoted = " '" + name + "'";
    for (const std::string& command :
         {"inspect" + quoted, "inspect" + quoted + "x", "inspect --json" + quoted,
          fmt::format("convert{0}{1}-o{0}.tape", quoted, cut), fmt::format("dump{0} -m{0}.toml", quoted)}) {
        const test::Outcome run = folder.tapecam(command);
        EXPECT_EQ((run.out + run.err).find_first_of("\x1b\x07\x9b\r"), std::string::npos) << run.out << run.err;
        EXPECT_FALSE(test::contains(run.out + run.err, "c\nPASS"));
    }
}

}  // namespace
}  // namespace tapecam::cli
