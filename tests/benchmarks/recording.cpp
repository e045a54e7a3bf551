// Recording (which includes reading back) and playback, for a tape of one hour and of ten. The ten hours take 8 GB in
// the temporary folder.
#include <benchmark/benchmark.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "control/replay.hpp"
#include "dpm/recorder.hpp"
#include "machine/machine_file.hpp"

namespace tapecam {
namespace {

/// To and fro on three axes at the top feed, in blocks of 8 s.
control::Motion shuttling(const machine::Machine& machine, std::int64_t minutes) {
    constexpr unsigned time_row = 3;
    tape::Tape tape;
    for (std::int64_t block = 0; block < minutes * 60 >> time_row; ++block) {
        tape.punch(tape::hidam::function_row(tape::hidam::Function::block));
        for (int digit = 8 + time_row; digit >= 0; --digit)
            tape.punch(
                tape::hidam::data_row((2801U >> digit & 1) | (2533U >> digit & 1) << 1 | (97U >> digit & 1) << 2));
        tape.punch(tape::hidam::data_row(block % 2 == 0 ? 0 : 0b111));
        tape.punch(tape::hidam::data_row(time_row));
    }
    tape.punch(tape::hidam::function_row(tape::hidam::Function::stop));
    return [tape, &machine](control::MotionSink& sink) { control::replay(tape, machine, {}, sink); };
}

/// A recording that lasts as long as this does.
class Take {
public:
    explicit Take(std::int64_t minutes) {
        const char* const folder = std::getenv("TMPDIR");
        path = std::string(folder != nullptr ? folder : P_tmpdir) + "/tapecam-benchmark-" + std::to_string(getpid()) +
               ".wav";
        dpm::record({shuttling(machine, minutes)}, machine, path, {.reel = dpm::longest_recording});
    }
    ~Take() { std::remove(path.c_str()); }
    Take(const Take&) = delete;
    Take& operator=(const Take&) = delete;

    machine::Machine machine = machine::load("hidam-402");
    std::string path;
};

void record_minutes(benchmark::State& state) {
    while (state.KeepRunning()) const Take take(state.range(0));
}

void play_minutes(benchmark::State& state) {
    const Take take(state.range(0));
    while (state.KeepRunning()) {
        const dpm::Playback playback = dpm::play({take.path}, take.machine);
        control::MotionSink nobody;
        dpm::motion_of(playback, take.machine, {})(nobody);
    }
}

BENCHMARK(record_minutes)->Arg(60)->Arg(600)->Iterations(1)->Unit(benchmark::kSecond)->MeasureProcessCPUTime();
BENCHMARK(play_minutes)->Arg(60)->Arg(600)->Iterations(1)->Unit(benchmark::kSecond)->MeasureProcessCPUTime();

}  // namespace
}  // namespace tapecam
