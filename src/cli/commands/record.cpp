// tapecam record: one tape, or two on one control, to a DPM recording.
#include <fmt/core.h>

#include "base/output_file.hpp"
#include "cli/console.hpp"
#include "cli/machine_options.hpp"
#include "cli/recording_options.hpp"
#include "report/verdict.hpp"
#include "verify/verify.hpp"

namespace tapecam::cli {
namespace {

Exit refuse_to_record(const Arguments& arguments, const std::string& file, const verify::Verdict& verdict) {
    for (const Finding& alarm : verdict.alarms()) say(fmt::format("{}: {}", file, report::alarm_text(alarm)));
    say(fmt::format("error: {}: the tape raises an alarm, so nothing was recorded. Mend the tape first.", file));
    if (arguments.has("json")) {
        report::Json json;
        report::add_verdict(json, verdict);
        print_json(json.set("warnings", warnings_as_json()));
    }
    return Exit::failed;
}

Exit run_record(const Arguments& arguments) {
    const machine::Machine machine = chosen_machine(arguments);
    dpm::phase_output(machine);
    const control::Setup setup = chosen_setup(arguments, machine);
    const std::string output = arguments.required("output");
    std::vector<control::Motion> motions;
    verify::Verdict longest;
    for (const std::string& file : arguments.files) {
        require_different_files(file, output);
        if (dpm::is_recording(file)) throw Error({file}, "this is a recording already", "Give the punched tape");
        motions.emplace_back([tape = read_tape(file, machine), &machine, &setup](control::MotionSink& sink) {
            control::replay(tape, machine, setup, sink);
        });
        verify::Verdict verdict = verify::verify(motions.back(), machine, {});
        if (!verdict.ok()) return refuse_to_record(arguments, file, verdict);
        if (verdict.seconds >= longest.seconds) longest = std::move(verdict);
    }
    const dpm::Recorded recorded = write_recording(arguments, motions, machine, output);
    if (!arguments.has("json")) {
        print(recorded_text(recorded));
        return Exit::done;
    }
    report::Json json;
    report::add_verdict(json, longest);
    print_json(json.set("recording", recorded_json(recorded)).set("warnings", warnings_as_json()));
    return Exit::done;
}

Command record_command() {
    return {
        .name = "record",
        .usage = "TAPE [TAPE] -m MACHINE -o OUT.wav|.flac",
        .summary = "Write a tape's seven-track DPM recording, and read it back before keeping it",
        .example = "tapecam record part.tape -m hidam-402 -o part.wav",
        .maximum_files = 2,
        .groups = {{"Options", {machine_option(), set_option(), {"output,o", "FILE", "the recording: .wav or .flac"}}},
                   recording_options(),
                   panel_options()},
        .run = run_record};
}

const Registration record_registration{record_command};

}  // namespace
}  // namespace tapecam::cli
