// The HTML reports and the SVG plot, written by the real program and opened in headless Chromium.
#include <fmt/core.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include "import/drawing_file.hpp"
#include "support/dice.hpp"
#include "support/scratch.hpp"

namespace tapecam::test {
namespace {

/// Runs in the page once it has opened. `steps` says things with `tell`, and they come back as "name=value;".
constexpr const char* page_probe = R"(<script>(async () => {
  let told = "";
  const tell = (name, value) => { told += `${name}=${value};`; };
  const settle = () => new Promise((done) => setTimeout(done, 100));
  const pixelsOf = (id) => { const c = find(`#${id} canvas`); return c.getContext("2d").getImageData(0, 0, c.width, c.height).data; };
  const count = (id, wanted) => pixelsOf(id).filter((_, i, p) => i % 4 === 0 && p[i + 3] > 99 && wanted(p[i], p[i + 1], p[i + 2])).length;
  const shows = (id, name) => count(id, (...pixel) => pixel.every((level, k) => Math.abs(level - channelsOf(name)[k]) < 25)) > 9;
  const sum = (id) => pixelsOf(id).reduce((total, level, i) => total + level * (i % 97), 0);
  const click = async (selector) => { find(selector).click(); await settle(); };
  addEventListener("error", (event) => tell("error", event.message));
  for (let i = 0; i < 100 && !document.body.dataset.opened; ++i) await settle();
  await settle();
  try { STEPS } catch (error) { tell("error", error); }
  document.documentElement.textContent = told + find("footer").textContent;
})()</script>)";

class HtmlReport : public testing::Test {
protected:
    void SetUp() override {
        const Outcome found = scratch.shell("command -v chromium || command -v chromium-browser");
        if (found.status != 0) GTEST_SKIP() << "Chromium is not on the path";
        browser_ = found.out.substr(0, found.out.find('\n'));
    }

    std::string open(const std::string& name, const std::string& steps, const std::string& link = "") const {
        std::string probe = page_probe;
        scratch.write("probed.html", scratch.read(name) + probe.replace(probe.find("STEPS"), 5, steps));
        const Outcome shown = scratch.shell(fmt::format(
            "'{}' --headless {} --disable-gpu --disable-quic --no-first-run --disable-background-networking "
            "--disable-component-update --disable-sync --user-data-dir=profile --window-size=1300,1000 "
            "--virtual-time-budget=60000 --dump-dom 'file://{}{}'",
            browser_, geteuid() == 0 ? "--no-sandbox" : "", scratch.path("probed.html"), link));
        std::string told = shown.out.substr(0, 2000);
        EXPECT_CONTAINS(told, "Written by tapecam") << shown.err;
        EXPECT_FALSE(contains(told, "error=")) << told;
        return told;
    }

    Scratch scratch;

private:
    std::string browser_;
};

const std::string report_square =
    "0\nSECTION\n2\nENTITIES\n0\nLWPOLYLINE\n70\n1\n10\n10\n20\n10\n10\n40\n20\n10\n10\n40\n20\n40\n10\n10\n20\n40\n0\n"
    "ENDSEC\n0\nEOF\n";

TEST_F(HtmlReport, AGougeIsShownInEveryViewAndSoIsAChosenBlock) {
    scratch.write("square.dxf", report_square);
    ASSERT_EQ(scratch.tapecam("convert square.dxf -m hidam-402 --tool 5 --depth 2 -o small.tape").status, 0);
    const Outcome verdict = scratch.tapecam(
        "verify small.tape -m hidam-402 --against square.dxf --tool 6 --depth 2 --report r.html --json");
    ASSERT_EQ(verdict.status, 1);
    const std::string told = open("r.html", R"(
        tell("title", find("h1").textContent);
        tell("first", find(".block.on.alarmed .number").textContent);
        tell("red", ["path", "close", "stock", "feed"].every((id) => shows(id, "gouge")));
        tell("band", count("close", (red, green, blue) => green > red + 25 && green > blue) > 99);
        tell("bite", count("close", (red, green) => red > green + 100 && green < 80) > 1200);
        const views = ["path", "close", "stock", "feed"];
        const before = views.map(sum);
        find("#listing input").value = 2;
        find("#listing input").dispatchEvent(new Event("change"));
        await settle();
        tell("second", find(".block.on .number").textContent);
        tell("all moved", views.every((id, i) => sum(id) !== before[i]));
        await click("#close [data-do=pulses]");
        tell("pulses", find("#close canvas").dataset.pulses > 20);
        await click(".alarm");
        tell("back", views.every((id, i) => sum(id) === before[i]));
        find("#stock canvas").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
        await settle();
        tell("turned", sum("stock") !== before[2]);)");
    EXPECT_CONTAINS(told, fmt::format("title=small.tape fails;first={};red=true;band=true;bite=true;second=2;"
                                      "all moved=true;pulses=true;back=true;turned=true;",
                                      verdict.number("/alarms/0/block")));
}

TEST_F(HtmlReport, AHundredThousandBlocksKeepTheirPulsesInUnderTenMegabytes) {
    // By the format: a block row, nine digit rows, a sign row and a time row; then the stop row.
    const std::string data_rows = "\x38\x09\x12\x23\x24\x15\x0E\x3F";
    Dice dice(2);
    std::string tape;
    for (int block = 0; block < 100'000; ++block) {
        tape += '\x07' + std::string(4, data_rows[0]);
        for (int row = 0; row < 6; ++row) tape += data_rows[static_cast<std::size_t>(dice.whole(0, 3))];
        tape += data_rows[0];
    }
    scratch.write("long.tape", tape + '\x31');
    ASSERT_EQ(scratch.tapecam("verify long.tape -m hidam-402 --report r.html").status, 0);
    EXPECT_LT(scratch.read("r.html").size(), 10'000'000U);
    const std::string told = open("r.html", R"(
        tell("block", find(".block.on .number").textContent);
        tell("at", find(".block.on .time").textContent);
        tell("pulses", find("#close canvas").dataset.pulses > 10);
        tell("thinned", find(".thinned").textContent);)",
                                  "#block=99990&view=pulses");
    EXPECT_CONTAINS(told, "block=99990;at=99990.00 s;pulses=true;thinned=;");
}

TEST_F(HtmlReport, NamesAndCommentsStayText) {
    const std::string markup = "<img src=x onerror=alert(1)>{{data}}&amp;";
    scratch.write(markup + ".ngc", "G21 G1 X5 F100 (</script><img src=y>)\nM2\n");
    ASSERT_EQ(scratch.tapecam("verify '" + markup + ".ngc' -m linuxcnc --report r.html --plot p.svg").status, 0);
    EXPECT_FALSE(contains(scratch.read("p.svg"), "<img"));
    const std::string told = open("r.html", R"(
        tell("images", document.images.length);
        tell("name", find("h1 .file").textContent === "<img src=x onerror=alert(1)>{{data}}&amp;.ngc");
        tell("comment", find(".block .text").textContent.includes("(<" + "/script><img src=y>"));)");
    EXPECT_CONTAINS(told, "images=0;name=true;comment=true;");
}

TEST_F(HtmlReport, ARecordingShowsItsSignals) {
    scratch.write("move.ngc", "G21 M3 G1 X5 Y2 F300\nM2\n");
    ASSERT_EQ(scratch.tapecam("convert move.ngc -m hidam-402 -o move.wav").status, 0);
    ASSERT_EQ(scratch.tapecam("verify move.wav -m hidam-402 --servo --report r.html").status, 0);
    EXPECT_CONTAINS(scratch.read("r.html"), "Following error");
    EXPECT_CONTAINS(open("r.html", R"(tell("drawn", ["waves", "phases"].every((id) => shows(id, "cut")));)"),
                    "drawn=true;");
}

TEST_F(HtmlReport, FairingStraightensTheReflectionLines) {
    Dice dice(4);
    std::string points;
    for (int x = 0; x < 40; ++x)
        for (int y = 0; y < 30; ++y)
            points += fmt::format("{} {} {}\n", x, y, x * x / 200.0 + dice.normal(0.02) + (x == 10 && y == 4 ? 2 : 0));
    scratch.write("panel.xyz", points);
    ASSERT_EQ(scratch.tapecam("fair panel.xyz --report r.html").status, 0);
    EXPECT_CONTAINS(scratch.read("r.html"), "<td>305</td><td>X 10.000 Y 4.000");
    // The surface bends along X alone, so true lines run straight up the picture.
    const std::string told = open("r.html", R"(
        const [width, dark] = [find("#after canvas").width, (p, i) => p[i + 3] > 0 && p[i] < 128];
        const breaks = (id) => pixelsOf(id).filter((_, i, p) => i % 4 === 0 && dark(p, i) !== dark(p, i + 4 * width)).length;
        tell("lines", shows("after", "ink") && shows("after", "grid"));
        tell("straighter", breaks("before") > 3 * breaks("after"));
        tell("residuals", shows("residuals", "excess") && shows("residuals", "chosen"));
        tell("guess", shows("support", "gouge"));)");
    EXPECT_CONTAINS(told, "lines=true;straighter=true;residuals=true;guess=false;");
}

TEST_F(HtmlReport, TheMapOfSupportMarksAWallAsAGuess) {
    Dice dice(4);
    std::string points;
    for (int x = 0; x < 20; ++x)
        for (int y = 0; y < 15; ++y) points += fmt::format("{} {} {}\n", x, y, (x > 9 ? 3 : 0) + dice.normal(0.01));
    scratch.write("step.xyz", points);
    ASSERT_EQ(scratch.tapecam("fair step.xyz --report r.html").status, 0);
    EXPECT_CONTAINS(open("r.html", R"(tell("guess", shows("support", "gouge"));)"), "guess=true;");
}

TEST(SetUpSheet, NamesOriginStockToolsTimesAndAssumptionsWithoutTheScript) {
    const Scratch scratch;
    scratch.write("square.dxf", report_square);
    ASSERT_EQ(scratch
                  .tapecam("convert square.dxf -m linuxcnc --tool 6 --depth 2 --feed 60 --origin lower-left -o a.ngc "
                           "--report r.html")
                  .status,
              0);
    const std::string page = scratch.read("r.html");
    // Four sides and four quarter circles are 138.8 mm, at a millimetre a second, and the plunge takes a little more.
    for (const char* words : {"the lower left corner of the part", "48.000 × 48.000 × 2.000 mm", "6.000 mm flat",
                              "<td>2 min 2", "<td>assumed</td>", "declares no unit"})
        EXPECT_CONTAINS(page, words);
    EXPECT_FALSE(contains(page, "://"));
}

TEST(PathPlot, IsTheCutAtTrueSize) {
    const Scratch scratch;
    scratch.write("a.ngc", "G21 G0 Z5\nX10 Y20\nG1 Z-1 F100\nX40\nY30\nX10 Y20\nG0 Z5\nM2\n");
    ASSERT_EQ(scratch.tapecam("verify a.ngc -m linuxcnc --plot p.svg").status, 0);
    Findings findings;
    const Drawing cut = input::read_drawing(scratch.path("p.svg"), {.layers = {"cuts"}}, findings);
    ASSERT_EQ(cut.loops.size(), 1U);
    const Contour& triangle = cut.loops[0].contour;
    EXPECT_NEAR(triangle.area(), 150, 1e-3);
    EXPECT_TRUE(triangle.encloses(triangle.bounds().low + Vec2{28, 1}));
}

}  // namespace
}  // namespace tapecam::test
