// Leads, helices and traverses against other parts, uncut stock and clamps.
#include "planned.hpp"

namespace tapecam::toolpath::flat {
namespace {

TEST(Clearance, LeadsAndHelicesSpareThePartsOfOtherOperations) {
    const Contours neighbours{rectangle({{-67, 0}, {-7, 40}}), rectangle({{0, -47}, {60, -7}})};
    for (const double lead : {0.0, 5.0}) {
        Job job = job_of(OperationKind::profile, {plate});
        job.operations.push_back(job_of(OperationKind::profile, neighbours).operations[0]);
        for (Operation& operation : job.operations)
            operation.strategy = {Feed(200), Feed(50), Milling::climb, Entry::helix, lead};
        const Planned planned(job);
        EXPECT_GT(planned.minimum_clearance({plate, neighbours[0], neighbours[1]}, false), 3 - 2 * slack);
        EXPECT_LE(planned.steepest_entry(), 5);
    }
}

/// The thickest layer that a cutter of 6 takes, tried on circles round its axis. It may skim a wall.
double thickest_layer(const Planned& planned) {
    double thickest = 0;
    for (std::size_t i = 0; i < planned.strokes.size(); ++i) {
        for (const double fraction : {0.5, 1.0}) {
            const Stroke& stroke = planned.strokes[i];
            for (int bearing = 0; bearing < 12; ++bearing) {
                const Vec2 spot = stroke.flat.point(fraction) + direction(bearing * pi / 6) * 2.6;
                double top = 0;
                for (std::size_t earlier = 0; earlier < i; ++earlier)
                    if (planned.strokes[earlier].flat.distance(spot) <= 3)
                        top = std::min(top, planned.strokes[earlier].to_z);
                thickest = std::max(thickest, top - std::lerp(stroke.from_z, stroke.to_z, fraction));
            }
        }
    }
    return thickest;
}

TEST(Clearance, NoLeadTakesMoreThanAStepDown) {
    for (const bool goes_deeper : {false, true}) {
        Job job = job_of(OperationKind::profile, {plate});
        job.operations[0].feature.depth = 6;
        job.operations[0].feature.limits.step_down = 2;
        job.operations.push_back(job.operations[0]);
        Operation& second = job.operations[1];
        second.strategy.lead = 8;
        if (goes_deeper) {
            second.feature.top = -6;
        } else {
            job.operations[0].feature.allowance = 0.3;
            second.feature.limits.step_down = 0;
        }
        const Planned planned(job);
        EXPECT_NEAR(thickest_layer(planned), 2, 1e-9);
        EXPECT_GT(planned.minimum_clearance({plate}, false), 3 - slack);
    }
}

TEST(Clearance, CutterAndHolderKeepClearOfClamps) {
    for (int seed = 0; seed < 12; ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Job job = job_of(OperationKind::profile, {plate});
        Cutter& cutter = job.operations[0].feature.tool.cutter;
        cutter.stick_out = 9;
        cutter.holder_radius = seed % 2 == 0 ? 0 : 8;
        job.operations[0].strategy = {Feed(200), Feed(50), Milling::climb, Entry::helix, dice.real(0, 8)};
        job.setup.start = {-60, dice.real(-60, 60), 5};
        const double edge = -3 - std::max(cutter.holder_radius, 3.0) - dice.real(0.1, 3);
        job.setup.clamps = {{{-30, -30, 0}, {edge, 70, 12}}, {{-30, -30, 0}, {90, edge, 12}}};
        for (const Stroke& stroke : Planned(job).strokes) {
            for (int i = 0; i <= 40; ++i) {
                const double z = std::lerp(stroke.from_z, stroke.to_z, i / 40.0);
                const double radius = z >= 12 ? 0 : z + 9 < 12 ? std::max(cutter.holder_radius, 3.0) : 3;
                for (const Box3& clamp : job.setup.clamps)
                    ASSERT_GE(Box2({clamp.low.xy(), clamp.high.xy()}).squared_distance(stroke.flat.point(i / 40.0)),
                              radius * radius);
            }
        }
    }
}

}  // namespace
}  // namespace tapecam::toolpath::flat
