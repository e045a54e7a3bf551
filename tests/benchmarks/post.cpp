// Posting and replaying a wavy 3D path of 100,000 and of a million moves.
#include "postprocessors/post.hpp"

#include <benchmark/benchmark.h>

#include "control/replay.hpp"
#include "machine/machine_file.hpp"

namespace {

using namespace tapecam;

program::Program wavy_path(std::int64_t moves) {
    program::Program path;
    for (std::int64_t i = 0; i < moves; ++i) {
        const auto step = static_cast<double>(i);
        path.instructions.emplace_back(
            program::Move{{40 * std::sin(step / 90), 40 * std::sin(step / 131), std::sin(step / 17)}, Feed(250)});
    }
    return path;
}

tape::Tape tape_of(const program::Program& path, const machine::Machine& machine) {
    Findings findings;
    return post::post(path, machine, {.source = post::Source::program}, findings);
}

void posting(benchmark::State& state, const char* name) {
    const machine::Machine machine = machine::load(name);
    const program::Program path = wavy_path(state.range(0));
    while (state.KeepRunning()) benchmark::DoNotOptimize(tape_of(path, machine));
    state.SetItemsProcessed(state.iterations() * state.range(0));
}

void replaying(benchmark::State& state, const char* name) {
    const machine::Machine machine = machine::load(name);
    const tape::Tape tape = tape_of(wavy_path(state.range(0)), machine);
    control::MotionSink nobody;
    while (state.KeepRunning()) control::replay(tape, machine, {}, nobody);
    state.SetItemsProcessed(state.iterations() * state.range(0));
}

void both_sizes(benchmark::internal::Benchmark* family) {
    family->Arg(100000)->Arg(1000000)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(posting, hidam_tdm, "hidam-tdm")->Apply(both_sizes);
BENCHMARK_CAPTURE(posting, linuxcnc, "linuxcnc")->Apply(both_sizes);
BENCHMARK_CAPTURE(replaying, hidam_tdm, "hidam-tdm")->Apply(both_sizes);
BENCHMARK_CAPTURE(replaying, linuxcnc, "linuxcnc")->Apply(both_sizes);

}  // namespace
