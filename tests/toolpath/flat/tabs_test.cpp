// Tabs, judged by what stands in the cut.
#include "planned.hpp"
#include "stock/stock.hpp"
#include "toolpath/tabs/plan_tabs.hpp"

namespace tapecam::toolpath::flat {
namespace {

TEST(Tabs, StandAtTheirWidthOnTheSidesOfARectangle) {
    Job job = job_of(OperationKind::profile, {plate, circle({45, 20}, 8)});
    job.operations[0].feature.tabs = {.count = 4, .width = 5, .height = 0.5};
    job.operations[0].feature.limits.step_down = 1;
    const Planned planned(job);
    EXPECT_NEAR(planned.length_at(-1.5), 4 * (5 + 6), 1e-6);
    EXPECT_NEAR(planned.length_at(-2), 200 + 16 * pi - 4 * (5 + 6), 1e-6);
    EXPECT_NEAR(planned.length_at(-1), 200 + 16 * pi, 1e-6);
}

TEST(Tabs, SurviveEveryEntryOnACurve) {
    for (const Entry entry : {Entry::plunge, Entry::ramp, Entry::helix}) {
        Job job = job_of(OperationKind::profile, {circle({}, 20)});
        job.operations[0].feature.tabs.at = {{30, 0}, {-5, 0}};
        job.operations[0].strategy.entry = entry;
        std::vector<Span> low;
        for (const Stroke& stroke : Planned(job).strokes)
            if (std::min(stroke.from_z, stroke.to_z) < -1) low.push_back(stroke.flat);
        for (const Vec2 tab : {Vec2{23, 0}, Vec2{-23, 0}}) EXPECT_NEAR(distance_to(low, tab), 2 + 3, 1e-6);
    }
}

TEST(Tabs, DoNotLiftTheCutterOnTheOtherSideOfAThinWall) {
    Job job = job_of(OperationKind::profile, {plate, rectangle({{1.5, 1.5}, {58.5, 38.5}})});
    job.operations[0].feature.tool.cutter.radius = 1;
    job.operations[0].feature.tabs = {.count = 4, .width = 8};
    EXPECT_NEAR(Planned(job).length_at(-1), 4 * (8 + 2), 1e-6);
}

TEST(Tabs, AreFewerOnASmallPartWithAWarning) {
    Job job = job_of(OperationKind::profile, {circle({}, 3)});
    job.operations[0].feature.tabs.count = 6;
    Findings findings;
    EXPECT_EQ(plan_tabs(job, findings).tabs.size(), 2);
    EXPECT_CONTAINS(Planned(job).said(), "has room for 2 tabs, not 6");
}

TEST(Tabs, OnAWallThatIsNotCutGetAWarning) {
    Job job = job_of(OperationKind::profile, {plate, circle({30, 20}, 1)});
    job.operations[0].feature.tabs.at = {{32, 20}};
    EXPECT_CONTAINS(Planned(job).said(), "the tab at X 31.000 Y 20.000 holds nothing");
}

/// With three tabs on each part, through a sheet whose top is at Z 0.
Job tabbed_job(const Contours& loops, const Box2& sheet) {
    Job job = job_of(OperationKind::profile, loops);
    job.operations[0].feature.tabs.count = 3;
    job.setup.stock = Box3{at_height(sheet.low, -2), at_height(sheet.high, 0)};
    return job;
}

/// Floods the cut stock from its corner, through all that is at least half a millimetre thick.
class HeldStock {
public:
    HeldStock(const Job& job, const Planned& planned) : box_(*job.setup.stock) {
        stock::Stock stock(box_, cell / 2, 0.01);
        for (const Stroke& stroke : planned.strokes) {
            const int chords = stroke.flat.is_arc() ? 12 : 1;
            const auto point = [&](int i) {
                return at_height(stroke.flat.point(1.0 * i / chords),
                                 std::lerp(stroke.from_z, stroke.to_z, 1.0 * i / chords));
            };
            for (int i = 0; i < chords; ++i) stock.cut({point(i), point(i + 1), {stroke.radius}});
        }
        held_.resize(index_of(box_.high.xy()) + 1);
        for (std::vector<Vec2> open{box_.low.xy() + Vec2{cell, cell} / 2}; !open.empty();) {
            const Vec2 place = open.back();
            open.pop_back();
            if (stock.height_at(place) < box_.low.z + 0.5 || held_[index_of(place)]) continue;
            held_[index_of(place)] = true;
            for (const Vec2 step : {Vec2{cell, 0}, Vec2{-cell, 0}, Vec2{0, cell}, Vec2{0, -cell}})
                open.push_back(place + step);
        }
    }

    [[nodiscard]] bool holds(Vec2 place) const { return held_[index_of(place)]; }

private:
    static constexpr double cell = 1;

    [[nodiscard]] std::size_t index_of(Vec2 place) const {
        const Vec2 cells = (place - box_.low.xy()) / cell;
        return static_cast<std::size_t>(cells.y) * static_cast<std::size_t>(box_.size().x / cell + 1) +
               static_cast<std::size_t>(cells.x);
    }

    Box3 box_;
    std::vector<bool> held_;
};

TEST(Tabs, StandOnTheStocksBottomWhenTheCutGoesBelowIt) {
    Job job = tabbed_job({plate}, {{-15, -15}, {75, 55}});
    job.operations[0].feature.depth = 3;
    EXPECT_NEAR(Planned(job).length_at(-2 + 1), 3 * (4 + 6), 1e-6);
}

TEST(Tabs, AreKeptByEveryPassWhicheverAsksForThem) {
    for (int seed = 0; seed < 9; ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Job job = tabbed_job({seed % 2 == 0 ? plate : circle({30, 20}, 20)}, {{-20, -20}, {80, 60}});
        job.operations.push_back(job.operations[0]);
        for (Operation& pass : job.operations) pass.feature.tool = {dice.whole(1, 1000), {dice.real(1, 5)}};
        job.operations[0].feature.allowance = dice.real(0.1, 3);
        job.operations[1].strategy = {Feed(200), Feed(50), Milling::climb, static_cast<Entry>(dice.whole(0, 2)), 2};
        job.operations[static_cast<std::size_t>(seed % 3 % 2)].feature.tabs.count = seed % 3 == 2 ? 2 : 0;
        Findings findings;
        EXPECT_EQ(plan_tabs(job, findings).tabs.size(), 3);
        const Planned planned(job);
        EXPECT_TRUE(HeldStock(job, planned).holds({30, 20}));
        EXPECT_EQ(planned.said(), "");
    }
}

TEST(Tabs, HoldEveryPartOfANestHoweverTight) {
    for (const double gap : {6.0, 9.0, 11.5, 12.5, 15.0}) {
        SCOPED_TRACE(gap);
        Contours bricks;
        for (int row = 0; row < 3; ++row)
            for (int column = 0; column < 3; ++column) {
                const Vec2 corner{(column + 0.5 * (row % 2)) * (30 + gap), row * (20 + gap)};
                bricks.push_back(rectangle({corner, corner + Vec2{30, 20}}));
            }
        const Job job = tabbed_job(bricks, {{-15, -15}, {160, 110}});
        const Planned planned(job);
        const HeldStock stock(job, planned);
        for (const Contour& brick : bricks) EXPECT_TRUE(stock.holds(brick.bounds().centre()));
        EXPECT_EQ(planned.said(), "");
    }
}

TEST(Tabs, HoldAPartInAWindowByTabbingItsSlugAndNoOther) {
    const Job job = tabbed_job({rectangle({{0, 0}, {120, 70}}), rectangle({{8, 8}, {78, 62}}),
                                rectangle({{30, 27}, {56, 43}}), circle({100, 35}, 14)},
                               {{-15, -15}, {135, 85}});
    const Planned planned(job);
    const HeldStock stock(job, planned);
    EXPECT_TRUE(stock.holds({43, 35}));
    EXPECT_FALSE(stock.holds({100, 35}));
    EXPECT_EQ(planned.said(), "");
}

TEST(Tabs, MoveToTheOnlySideThatHasStockAndSayIfNoneHas) {
    Job job = tabbed_job({plate}, {{-4, -15}, {64, 44}});
    const Planned planned(job);
    EXPECT_TRUE(HeldStock(job, planned).holds({30, 20}));
    Findings findings;
    for (const Tab& tab : plan_tabs(job, findings).tabs) EXPECT_EQ(tab.at.y, 0);

    job.setup.stock->low.y = -4;
    const Planned loose(job);
    ASSERT_EQ(loose.findings.size(), 1);
    EXPECT_EQ(loose.findings[0].code, Code::loose_part);
}

TEST(Tabs, KeepAwayFromAPocketBesideThePart) {
    Job job = tabbed_job({plate}, {{-30, -15}, {75, 55}});
    job.operations[0].feature.tabs.count = 4;
    job.operations.push_back(job_of(OperationKind::pocket, {rectangle({{-25, -5}, {-2, 45}})}).operations[0]);
    Findings findings;
    const std::vector<Tab> tabs = plan_tabs(job, findings).tabs;
    EXPECT_EQ(tabs.size(), 4);
    for (const Tab& tab : tabs) EXPECT_GT(tab.at.x, 0);
    EXPECT_TRUE(HeldStock(job, Planned(job)).holds({30, 20}));
}

}  // namespace
}  // namespace tapecam::toolpath::flat
