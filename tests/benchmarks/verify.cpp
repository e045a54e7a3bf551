// The verifier on a profile and on a die, from a tape of 0.01 mm pulses. The times include the replay.
#include "verify/verify.hpp"

#include <benchmark/benchmark.h>

#include "control/replay.hpp"
#include "machine/machine_file.hpp"
#include "postprocessors/post.hpp"
#include "toolpath/plan.hpp"

namespace tapecam {
namespace {

Job wavy_plate(std::int64_t vertices) {
    Contour outline{{}, true};
    for (std::int64_t i = 0; i < vertices; ++i) {
        const double angle = 2 * pi * static_cast<double>(i) / static_cast<double>(vertices);
        outline.vertices.push_back({direction(angle) * (100 + 5 * std::sin(24 * angle))});
    }
    return {{{.tool = {.cutter = {3}},
              .feed = Feed(600),
              .plunge_feed = Feed(200),
              .drawing = std::make_shared<Drawing>(Drawing{{{outline}}}),
              .depth = 3}}};
}

/// A crowned and rippled panel of 200 by 150 mm.
Job rippled_die(std::int64_t triangles) {
    const auto side = static_cast<std::uint32_t>(std::sqrt(static_cast<double>(triangles) / 2));
    Model model;
    for (std::uint32_t row = 0; row <= side; ++row)
        for (std::uint32_t column = 0; column <= side; ++column) {
            const Vec2 at{200.0 * column / side, 150.0 * row / side};
            const double crown = -3 - squared_length(at - Vec2{100, 75}) / 700;
            model.mesh.vertices.push_back(at_height(at, crown + 2 * std::sin(at.x / 17) * std::cos(at.y / 13)));
            if (row == 0 || column == 0) continue;
            const std::uint32_t last = row * (side + 1) + column;
            model.mesh.faces.push_back({last, last - 1, last - side - 2});
            model.mesh.faces.push_back({last, last - side - 2, last - side - 1});
        }
    return {{{.kind = OperationKind::finish,
              .tool = {.cutter = {5, 5}},
              .feed = Feed(600),
              .plunge_feed = Feed(200),
              .model = std::make_shared<Model>(model),
              .scallop = 0.1}}};
}

void verify_own_tape(benchmark::State& state, Job (*job_of_size)(std::int64_t)) {
    const Job job = job_of_size(state.range(0));
    const machine::Machine machine = machine::load("hidam-tdm");
    Findings findings;
    const tape::Tape tape = post::post(toolpath::plan(job, findings), machine, {}, findings);
    const control::Motion motion = [&](control::MotionSink& sink) {
        control::replay(tape, machine, {.start = job.setup.start}, sink);
    };
    while (state.KeepRunning())
        if (!verify::verify(motion, machine, {.job = &job}).ok()) state.SkipWithError("the tape fails");
}

BENCHMARK_CAPTURE(verify_own_tape, profile_vertices, wavy_plate)
    ->Arg(20'000)
    ->Arg(200'000)
    ->Unit(benchmark::kMillisecond)
    ->MeasureProcessCPUTime();
BENCHMARK_CAPTURE(verify_own_tape, die_triangles, rippled_die)
    ->Arg(120'000)
    ->Arg(1'200'000)
    ->Unit(benchmark::kMillisecond)
    ->MeasureProcessCPUTime();

}  // namespace
}  // namespace tapecam
