// tapecam receive: a tape from a reader, or from a control that punches.
#include <fmt/core.h>

#include "base/output_file.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/commands/serial_line.hpp"
#include "cli/parsing/requests.hpp"
#include "cli/printing/results.hpp"
#include "pipeline/checking/verification.hpp"
#include "report/verdict.hpp"
#include "verify/verify.hpp"

namespace tapecam::cli {
namespace {

/// What came is kept whatever is wrong with it, since an old tape may not stand a second reading. Its alarms are
/// therefore only cautions.
Findings faults_of(const std::string& file, const tape::Tape& tape, const machine::Machine& machine) {
    Findings faults = pipeline::verify_on_control(file, tape, machine, false).verdict.alarms();
    for (Finding& fault : faults) {
        fault.severity = Severity::caution;
        fault.message.insert(0, fmt::format("{}: ", tapecam::name_of(fault.code)));
    }
    return faults;
}

Exit run_receive(const Arguments& arguments, Console& console) {
    const options::OptionValues& flags = arguments.flags;
    const std::string device = arguments.required("port");
    const auto machine =
        flags.has("machine") ? std::optional(pipeline::load_machine(machine_of(arguments))) : std::nullopt;
    const tape::Code code = machine ? machine->tape.code : tape::Code::eia;
    const tape::LineSettings line = chosen_line(flags, code, tape::Flow::none);
    tape::ReceiveOptions receiving{.longest_wait = chosen_seconds(flags, "timeout")};
    receiving.silence = chosen_seconds(flags, "idle").value_or(receiving.silence);
    receiving.on_rows = [progress = console.progress()](std::size_t rows) {
        progress(fmt::format("received {}", counted(rows, "row")), 0);
    };
    const std::string name = output_name(arguments.required("output"));
    pipeline::Outputs outputs({flags.text("machine")});
    OutputFile* const file = outputs.open(flags.text("output"), "--output");
    tape::SerialPort port(device, line);
    const std::atomic<bool>& interrupted = catch_interrupts();
    console.say(fmt::format("Listening on {} at {}. Start the reader; Ctrl-C ends and keeps what came.", device,
                            tape::settings_text(line)));

    tape::Received received = tape::receive(port, receiving, interrupted);
    if (received.tape.size() == 0)
        throw Error({device}, "nothing came", "Check the cable and the line's settings, and start the reader",
                    Failure::refusal);
    if (code == tape::Code::text && line.has_parity_in_channel_8())
        if (const std::size_t wrong = tape::strip_parity(received.tape, line.parity); wrong > 0)
            console.tell({caution(Code::parity, "", counted(wrong, "row") + " came with the wrong parity")});
    file->write(received.tape.bytes);
    outputs.keep();
    if (received.ending == tape::Ending::interrupt || received.ending == tape::Ending::hang_up) {
        const char* cause =
            received.ending == tape::Ending::hang_up ? "the line was hung up" : "receiving was interrupted";
        console.tell(
            {caution(Code::transmission, "", fmt::format("{}, so {} may hold only part of the tape", cause, name))});
    }
    if (machine) console.tell(faults_of(name, received.tape, *machine));

    report::Json json;
    json.set("ok", true).set("rows", received.tape.size()).set("ending", name_of(received.ending));
    print_result(
        arguments, json,
        fmt::format("Wrote {}: {}, {:.2f} m\n", name, counted(received.tape.size(), "row"), received.tape.metres()),
        console);
    return Exit::done;
}

}  // namespace

Command receive_command() {
    using options::Group;
    return {
        .name = "receive",
        .usage = "-p DEVICE -o OUT.tape [-m MACHINE]",
        .summary = "Take a tape from a reader or a control over a serial line",
        .example = "tapecam receive -p /dev/ttyUSB0 -o old.tape -m hidam-tdm",
        .minimum_files = 0,
        .maximum_files = 0,
        .sections = {section("Options", {Group::receive, Group::machine}), section("The serial line", {Group::serial})},
        .run = run_receive};
}

}  // namespace tapecam::cli
