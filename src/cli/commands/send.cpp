// tapecam send: a tape to a punch, or drip-fed to a control.
#include <fmt/core.h>

#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/machine_options.hpp"
#include "cli/serial_options.hpp"
#include "dpm/playback.hpp"
#include "report/verdict.hpp"
#include "verify/verify.hpp"

namespace tapecam::cli {
namespace {

bool passes_before_sending(const Arguments& arguments, const tape::Tape& tape, const machine::Machine& machine,
                           report::Json& json) {
    const control::Setup setup = chosen_setup(arguments, machine);
    const verify::Verdict verdict = verify::verify(
        [&](control::MotionSink& sink) { warn(control::replay(tape, machine, setup, sink)); }, machine, {});
    report::add_verdict(json, verdict);
    for (const Finding& alarm : verdict.alarms()) say(report::alarm_text(alarm));
    return verdict.ok();
}

std::string why_sending_stopped(tape::Ending ending) {
    if (ending == tape::Ending::silence) return "the other end held the line for longer than --timeout";
    return ending == tape::Ending::hang_up ? "the line was hung up" : "sending was interrupted";
}

Exit run_send(const Arguments& arguments) {
    const std::string& file = arguments.files[0];
    const std::string device = arguments.required("port");
    const bool verifies = !arguments.has("no-verify");
    if (verifies && !arguments.has("machine"))
        throw Error({"", "--machine"}, "a tape is verified before it is sent", "Name its machine, or give --no-verify");
    if (dpm::is_recording(file)) throw Error({file}, "this is a recording", "Convert it to a tape with --from first");
    const auto machine = arguments.has("machine") ? std::optional(chosen_machine(arguments)) : std::nullopt;
    const tape::Tape tape = verifies ? read_tape(file, *machine) : tape::Tape{read_file(file)};
    const tape::Code code = tape::likeliest_code(tape);
    const tape::LineSettings line = chosen_line(arguments, code, tape::Flow::xon_xoff);
    const tape::SendOptions options{arguments.number("pace", 0.01, 1e6), arguments.has("wait"),
                                    chosen_seconds(arguments, "timeout")};
    const tape::Tape wire = tape::framed(tape, code, line);

    report::Json json;
    if (verifies && !passes_before_sending(arguments, tape, *machine, json)) {
        say(fmt::format("error: {}: the tape raises an alarm, so nothing was sent. Mend it, or give --no-verify.",
                        file));
        if (arguments.has("json")) print_json(json.set("rows", 0).set("warnings", warnings_as_json()));
        return Exit::failed;
    }
    tape::SerialPort port(device, line);
    say(fmt::format("Sending {} to {} at {}{}", counted(wire.size(), "row"), device, tape::settings_text(line),
                    options.wait_for_xon ? "; waiting for XON" : ""));
    const tape::Sent sent = tape::send(port, wire, options, catch_interrupts(), terminal_progress());
    const bool complete = sent.ending == tape::Ending::complete;
    if (!complete)
        say(fmt::format("error: {}: {} after {} of {} rows. The other end has only part of the tape.", device,
                        why_sending_stopped(sent.ending), sent.rows, wire.size()));
    if (arguments.has("json")) {
        json.set("ok", complete).set("rows", sent.rows).set("holds", sent.holds).set("ending", name_of(sent.ending));
        print_json(json.set("warnings", warnings_as_json()));
    } else if (complete) {
        print(fmt::format("Sent {}{}\n", counted(sent.rows, "row"),
                          sent.holds > 0 ? ", held " + counted(sent.holds, "time") + " by XOFF" : ""));
    }
    return complete ? Exit::done : Exit::failed;
}

Command send_command() {
    return {.name = "send",
            .usage = "TAPE -m MACHINE -p DEVICE",
            .summary = "Verify a tape, then send it over a serial line to a punch or a control",
            .example = "tapecam send part.tape -m fanuc -p /dev/ttyUSB0 --baud 4800",
            .groups = {{"Options",
                        {machine_option(),
                         set_option(),
                         {"no-verify", "", "send the tape as it is; no machine need be named"},
                         {"pace", "ROWS", "at most so many rows a second"},
                         {"wait", "", "send nothing until the other end sends XON"},
                         {"timeout", "SECONDS", "give up if the other end holds the line so long; by default never"}}},
                       serial_options("xonxoff")},
            .run = run_send};
}

const Registration send_registration{send_command};

}  // namespace
}  // namespace tapecam::cli
