// Whole jobs through the library, with no command line.
#include "pipeline/convert.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <filesystem>

#include "pipeline/check.hpp"
#include "support/scratch.hpp"

namespace tapecam::pipeline {
namespace {

class Pipeline : public ::testing::Test {
protected:
    /// A 40 x 20 mm plate, profiled 2 mm deep with a 6 mm cutter. With `stray`, a line that does not close lies by it.
    [[nodiscard]] ConvertRequest plate(bool stray = false) const {
        const std::string drawing =
            std::string(R"(<svg xmlns="http://www.w3.org/2000/svg" width="90mm" height="20mm" viewBox="0 0 90 20">)") +
            R"(<rect width="40" height="20"/>)" + (stray ? R"(<path d="M60 5H80" stroke="red"/>)" : "") + "</svg>";
        ConvertRequest request{.inputs = {folder.write("plate.svg", drawing)},
                               .machine = {"linuxcnc"},
                               .output = folder.path("plate.ngc")};
        request.job.settings.set("tool", "6").set("depth", "2").set("start", "20,10,5");
        return request;
    }

    [[nodiscard]] std::ptrdiff_t files() const {
        return std::distance(std::filesystem::directory_iterator(folder.path("")), {});
    }

    const test::Scratch folder;
};

TEST_F(Pipeline, ADrawingBecomesAProgramThatPassesItsCheck) {
    const ConvertRequest request = plate();
    const ConvertResult made = convert(request);
    ASSERT_TRUE(made.ok());
    EXPECT_EQ(folder.read("plate.ngc"), made.tape.bytes);
    EXPECT_LT(distance(made.checked.verdict.extents.low, {-3, -3, -2}), 0.05);
    EXPECT_LT(distance(made.checked.verdict.extents.high, {43, 23, 5}), 0.05);

    CheckRequest again{
        .inputs = {request.output}, .machine = request.machine, .against = request.inputs[0], .job = request.job};
    EXPECT_TRUE(check(again).ok());
    again.job.settings.set("tool", "7");
    const verify::Verdict larger = check(again).deciding().verdict;
    EXPECT_EQ(larger.alarms().at(0).code, Code::gouge);
    EXPECT_NEAR(larger.gouge->size, 0.5, 0.03);
}

TEST_F(Pipeline, WithNoOutputTheTapeIsOnlyReturned) {
    ConvertRequest request = plate();
    request.output.clear();
    const std::ptrdiff_t before = files();
    EXPECT_CONTAINS(convert(request).tape.bytes, "Z-2");
    EXPECT_EQ(files(), before);
}

TEST_F(Pipeline, TheObserverGetsSizeFindingsAndProgress) {
    std::string messages;
    Findings seen;
    std::atomic<int> reports = 0;
    const ConvertResult made =
        convert(plate(true), {.on_finding = [&](const Finding& finding) { seen.push_back(finding); },
                              .on_message = [&](const std::string& line) { messages += line; },
                              .on_progress = [&](std::string_view, double) { ++reports; }});
    EXPECT_CONTAINS(messages, "the part is 80.000 x 20.000 mm");
    ASSERT_FALSE(seen.empty());
    EXPECT_EQ(seen[0].code, Code::open_contour);
    EXPECT_EQ(made.checked.verdict.findings.at(0), seen[0]);
    EXPECT_GT(reports, 0);
}

TEST_F(Pipeline, UnderStrictACautionKeepsTheTapeBackButNotItsReport) {
    ConvertRequest request = plate(true);
    request.verifying = {.strict = true, .views = {.report = folder.path("plate.html")}};
    const ConvertResult made = convert(request);
    EXPECT_FALSE(made.ok());
    EXPECT_TRUE(made.checked.verdict.alarms().empty());
    EXPECT_EQ(made.tape.size(), 0U);
    EXPECT_FALSE(folder.exists("plate.ngc"));
    EXPECT_TRUE(folder.exists("plate.html"));
}

TEST_F(Pipeline, CancellingAtAnyReportOfProgressLeavesNoFile) {
    ConvertRequest request = plate();
    request.machine.name = "hidam-402";
    request.job.settings.set("feed", "300");
    request.output = folder.path("plate.wav");
    request.verifying.views.path = folder.path("plate.csv");
    const std::ptrdiff_t before = files();
    int cancelled = 0;
    for (int allowed = 0;; allowed = 2 * allowed + 1) {
        std::stop_source stop;
        std::atomic<int> reports = 0;
        const auto count = [&](std::string_view, double) {
            if (reports++ == allowed) stop.request_stop();
        };
        try {
            EXPECT_TRUE(convert(request, {.on_progress = count, .stop = stop.get_token()}).ok());
            EXPECT_FALSE(stop.stop_requested());
            break;
        } catch (const Error& error) {
            ASSERT_EQ(error.failure(), Failure::cancelled) << error.what();
            EXPECT_EQ(files(), before) << allowed;
            ++cancelled;
        }
    }
    EXPECT_GT(cancelled, 2);
}

TEST_F(Pipeline, FindingsReachTheObserverWhenAnErrorFollows) {
    ConvertRequest request = plate(true);
    request.job.settings.set("safe-z", "-1");
    Findings seen;
    const Observer observer{.on_finding = [&](const Finding& finding) { seen.push_back(finding); }};
    EXPECT_CONTAINS(test::error_of([&] { convert(request, observer); }), "is not above the top");
    EXPECT_EQ(seen.at(0).code, Code::open_contour);
}

TEST_F(Pipeline, AFindingInATextProgramHasItsLineWhateverTheLineEnds) {
    for (const std::string end : {"\n", "\r\n", "\r"}) {
        std::string text;
        for (const char* line :
             {"(a rapid through the stock)", "", "G21 G90 G64 P0.01", "S900 M3", "G0 Z5", "X9 Y9", "Z-1", "Z5", "M2"})
            text += line + end;
        CheckRequest request{.inputs = {folder.write("a.ngc", text)}, .machine = {"linuxcnc"}};
        request.job.settings.set("stock", "0,0,-5,20,20,0").set("tool", "6").set("safe-z", "5");
        const Finding alarm = check(request).deciding().verdict.alarms().at(0);
        EXPECT_EQ(alarm.code, Code::rapid_in_stock);
        EXPECT_EQ(alarm.line, 7U);
    }
}

TEST_F(Pipeline, ASpikeAmongMeasuredPointsIsNotTheTop) {
    std::string table;
    for (int i = 0; i < 400; ++i)
        table += fmt::format("{} {} {}\n", i % 20, i / 20, 7 + 0.002 * (i * 7 % 5) + (i == 210 ? 3 : 0));
    ConvertRequest request{.inputs = {folder.write("flat.xyz", table)}, .machine = {"linuxcnc"}};
    request.job.settings.set("tool", "8").set("zero", "top");
    EXPECT_NEAR(convert(request).checked.verdict.extents.low.z, 0, 0.05);
}

TEST_F(Pipeline, ZeroPutsTheTopOrTheBottomAtZ0) {
    ConvertRequest request = plate();
    request.job.settings.set("zero", "bottom").set("start", "0,0,20");
    EXPECT_CONTAINS(test::error_of([&] { convert(request); }), "needs the stock's thickness");
    request.job.settings.set("stock", "-9,-9,-8,50,30,0");
    EXPECT_CONTAINS(test::error_of([&] { convert(request); }), "does not stand on Z 0");
    request.job.settings.set("stock", "60,40,8");
    EXPECT_NEAR(convert(request).checked.verdict.extents.low.z, 8 - 2, 1e-3);

    // A pyramid from Z 10 to 14.
    request.inputs = {
        folder.write("tip.obj", "v 0 0 10\nv 9 0 10\nv 0 9 10\nv 3 3 14\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n")};
    for (const auto& [zero, top] : {std::pair{"model", 14}, {"top", 0}, {"bottom", 4}}) {
        request.job.settings = options::OptionValues().set("tool", "4").set("scallop", "0.2").set("zero", zero);
        const ConvertResult made = convert(request);
        EXPECT_TRUE(made.ok()) << zero;
        EXPECT_NEAR(made.checked.verdict.start.z, top + 5, 1e-3) << zero;
    }
}

}  // namespace
}  // namespace tapecam::pipeline
