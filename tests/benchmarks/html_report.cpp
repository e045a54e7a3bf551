// Collecting a tape's motion and writing its report, for tapes of random moves.
#include <benchmark/benchmark.h>

#include "../support/dice.hpp"
#include "control/replay.hpp"
#include "machine/machine_file.hpp"
#include "report/html/report.hpp"

namespace {

using namespace tapecam;

/// One-second HIDAM blocks of up to 255 pulses along X and Y.
tape::Tape random_moves(std::int64_t blocks) {
    const std::string data_rows = "\x38\x09\x12\x23";
    test::Dice dice(1);
    tape::Tape tape;
    for (std::int64_t block = 0; block < blocks; ++block) {
        tape.bytes += {'\x07', data_rows[0]};
        for (int row = 0; row < 9; ++row) tape.bytes += data_rows[static_cast<std::size_t>(dice.whole(0, 3))];
        tape.bytes += data_rows[0];
    }
    tape.bytes += '\x31';
    return tape;
}

void tape_report(benchmark::State& state) {
    const machine::Machine machine = machine::load("hidam-402");
    const tape::Tape tape = random_moves(state.range(0));
    const verify::Verdict verdict;
    for ([[maybe_unused]] auto round : state) {
        report::MotionLog log(machine);
        control::replay(tape, machine, {}, log);
        const std::string page = report::tape_report_html({"moves.tape", machine, verdict, log, nullptr, &tape});
        state.counters["bytes"] = static_cast<double>(page.size());
    }
    state.SetItemsProcessed(state.iterations() * state.range(0));
}

BENCHMARK(tape_report)->Arg(100'000)->Arg(1'000'000)->Unit(benchmark::kMillisecond);

}  // namespace
