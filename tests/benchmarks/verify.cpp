// The verifier on a profile and on a die, from a tape of 0.01 mm pulses; and its stock alone, on a die and on a whole
// sheet. The times include the replay.
#include "verify/verify.hpp"

#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <ctime>

#include "control/replay.hpp"
#include "machine/machine_file.hpp"
#include "postprocessors/post.hpp"
#include "toolpath/plan.hpp"

namespace tapecam {
namespace {

Job job_of(const Feature& feature) { return {{{feature, {Feed(600), Feed(200)}}}}; }

Job wavy_plate(std::int64_t vertices) {
    Contour outline{{}, true};
    for (std::int64_t i = 0; i < vertices; ++i) {
        const double angle = 2 * pi * static_cast<double>(i) / static_cast<double>(vertices);
        outline.vertices.push_back({direction(angle) * (100 + 5 * std::sin(24 * angle))});
    }
    return job_of({.tool = {.cutter = {3}}, .drawing = std::make_shared<Drawing>(Drawing{{{outline}}}), .depth = 3});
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
    return job_of({.kind = OperationKind::finish,
                   .tool = {.cutter = {5, 5}},
                   .model = std::make_shared<Model>(model),
                   .scallop = 0.1});
}

control::Motion motion_of(const Job& job, const program::Program& program, const machine::Machine& machine) {
    Findings findings;
    return [tape = post::post(program, machine, {}, findings), &machine, start = job.setup.start](
               control::MotionSink& sink) { control::replay(tape, machine, {.start = start}, sink); };
}

void verify_own_tape(benchmark::State& state, Job (*job_of_size)(std::int64_t)) {
    const Job job = job_of_size(state.range(0));
    const Specification specification = job.specification();
    const machine::Machine machine = machine::load("hidam-tdm");
    Findings findings;
    const control::Motion motion = motion_of(job, toolpath::plan(job, findings), machine);
    while (state.KeepRunning())
        if (!verify::verify(motion, machine, {.job = &specification}).ok()) state.SkipWithError("the tape fails");
}

/// With no part, nothing but the stock is measured. Its time should not be more than `planning_ms`.
void stock_of_finish(benchmark::State& state, Cutter cutter, double scallop) {
    Job job = rippled_die(120'000);
    job.operations[0].feature.tool.cutter = cutter;
    job.operations[0].feature.scallop = scallop;
    const machine::Machine machine = machine::load("linuxcnc");
    Findings findings;
    const std::clock_t start = std::clock();
    const program::Program program = toolpath::plan(job, findings);
    state.counters["planning_ms"] = 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    const control::Motion motion = motion_of(job, program, machine);
    const verify::Blank blank{job.specification().stock_bounds(), cutter};
    while (state.KeepRunning()) benchmark::DoNotOptimize(verify::verify(motion, machine, {.blank = blank}));
}

/// A 3 mm cutter clears all of a sheet of 2,440 by 1,220 mm. `peak_MB` is the process's, so this runs first.
void stock_of_sheet(benchmark::State& state) {
    const Box3 sheet{{0, 0, -18}, {2440, 1220, 0}};
    const Drawing area{{{rectangle({sheet.low.xy(), sheet.high.xy()})}}};
    const Job job = job_of({.kind = OperationKind::pocket,
                            .tool = {.cutter = {1.5}},
                            .drawing = std::make_shared<Drawing>(area),
                            .depth = 1});
    const machine::Machine machine = machine::load("linuxcnc");
    Findings findings;
    const control::Motion motion = motion_of(job, toolpath::plan(job, findings), machine);
    while (state.KeepRunning())
        benchmark::DoNotOptimize(verify::verify(motion, machine, {.blank = verify::Blank{sheet, {1.5}}}));
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    state.counters["peak_MB"] = static_cast<double>(usage.ru_maxrss) / 1024;
}

void in_cpu_time(benchmark::internal::Benchmark* run) { run->Unit(benchmark::kMillisecond)->MeasureProcessCPUTime(); }

BENCHMARK(stock_of_sheet)->Apply(in_cpu_time);
BENCHMARK_CAPTURE(stock_of_finish, ball_10, Cutter{5, 5}, 0.1)->Apply(in_cpu_time);
BENCHMARK_CAPTURE(stock_of_finish, ball_3, Cutter{1.5, 1.5}, 0.01)->Apply(in_cpu_time);
BENCHMARK_CAPTURE(stock_of_finish, bull_10, Cutter{5, 2}, 0.05)->Apply(in_cpu_time);
BENCHMARK_CAPTURE(verify_own_tape, profile_vertices, wavy_plate)->Arg(20'000)->Arg(200'000)->Apply(in_cpu_time);
BENCHMARK_CAPTURE(verify_own_tape, die_triangles, rippled_die)->Arg(120'000)->Arg(1'200'000)->Apply(in_cpu_time);

}  // namespace
}  // namespace tapecam
