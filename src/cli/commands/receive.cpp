// tapecam receive: a tape from a reader, or from a control that punches.
#include <fmt/core.h>

#include "base/output_file.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/machine_options.hpp"
#include "cli/serial_options.hpp"
#include "report/verdict.hpp"
#include "verify/verify.hpp"

namespace tapecam::cli {
namespace {

/// What came is kept whatever is wrong with it, since an old tape may not stand a second reading.
void warn_of_alarms(const tape::Tape& tape, const machine::Machine& machine) {
    const verify::Verdict verdict =
        verify::verify([&](control::MotionSink& sink) { control::replay(tape, machine, {}, sink); }, machine, {});
    for (const Finding& alarm : verdict.alarms()) warn({caution(Code::unsupported, "", report::alarm_text(alarm))});
}

Exit run_receive(const Arguments& arguments) {
    const std::string device = arguments.required("port");
    const auto machine = arguments.has("machine") ? std::optional(chosen_machine(arguments)) : std::nullopt;
    const tape::Code code = machine ? machine->tape.code : tape::Code::eia;
    const tape::LineSettings line = chosen_line(arguments, code, tape::Flow::none);
    tape::ReceiveOptions options{.longest_wait = chosen_seconds(arguments, "timeout")};
    options.silence = chosen_seconds(arguments, "idle").value_or(options.silence);
    options.on_rows = [progress = terminal_progress()](std::size_t rows) {
        progress(fmt::format("received {}", counted(rows, "row")), 0);
    };
    OutputFile file(arguments.required("output"));
    tape::SerialPort port(device, line);
    const std::atomic<bool>& interrupted = catch_interrupts();
    say(fmt::format("Listening on {} at {}. Start the reader; Ctrl-C ends and keeps what came.", device,
                    tape::settings_text(line)));

    tape::Received received = tape::receive(port, options, interrupted);
    if (received.tape.size() == 0)
        throw Error({device}, "nothing came", "Check the cable and the line's settings, and start the reader",
                    Failure::refusal);
    if (code == tape::Code::text && line.has_parity_in_channel_8())
        if (const std::size_t wrong = tape::strip_parity(received.tape, line.parity); wrong > 0)
            warn({caution(Code::unsupported, "", counted(wrong, "row") + " came with the wrong parity")});
    file.write(received.tape.bytes);
    file.keep();
    if (received.ending == tape::Ending::interrupt || received.ending == tape::Ending::hang_up)
        warn({caution(
            Code::unsupported, "",
            fmt::format("{}, so {} may hold only part of the tape",
                        received.ending == tape::Ending::hang_up ? "the line was hung up" : "receiving was interrupted",
                        file.path()))});
    if (machine) warn_of_alarms(received.tape, *machine);

    if (arguments.has("json")) {
        report::Json json;
        json.set("ok", true).set("rows", received.tape.size()).set("ending", name_of(received.ending));
        print_json(json.set("warnings", warnings_as_json()));
    } else {
        print(fmt::format("Wrote {}: {}, {:.2f} m\n", file.path(), counted(received.tape.size(), "row"),
                          received.tape.metres()));
    }
    return Exit::done;
}

Command receive_command() {
    return {.name = "receive",
            .usage = "-p DEVICE -o OUT.tape [-m MACHINE]",
            .summary = "Take a tape from a reader or a control over a serial line",
            .example = "tapecam receive -p /dev/ttyUSB0 -o old.tape -m hidam-tdm",
            .minimum_files = 0,
            .maximum_files = 0,
            .groups = {{"Options",
                        {{"output,o", "FILE", "the tape"},
                         machine_option(),
                         set_option(),
                         {"idle", "SECONDS", "the silence that ends the tape; by default 5"},
                         {"timeout", "SECONDS", "give up if nothing has come by then; by default never"}}},
                       serial_options("none")},
            .run = run_receive};
}

const Registration receive_registration{receive_command};

}  // namespace
}  // namespace tapecam::cli
