// tapecam dump: a tape row by row, holes beside meaning; or a picture of it at true size.
#include <fmt/core.h>

#include "base/output_file.hpp"
#include "cli/console.hpp"
#include "cli/machine_options.hpp"
#include "cli/picture_options.hpp"
#include "control/listing.hpp"

namespace tapecam::cli {
namespace {

/// The highest channel first; the dot is the feed hole.
std::string holes_of(tape::Row row, int channels) {
    std::string holes = "|";
    for (int channel = row >> channels != 0 ? 8 : channels; channel > 0; --channel) {
        holes += (row >> (channel - 1) & 1) != 0 ? 'o' : ' ';
        if (channel == 4) holes += '.';
    }
    return holes + "|";
}

void print_rows(const tape::Tape& tape, const machine::Machine& machine) {
    constexpr std::size_t print_every = 1 << 16;
    std::string text = fmt::format("{:>7}  {:4}{}  meaning\n", "row", "hex",
                                   machine.tape.channels == 6   ? " 654 321 "
                                   : machine.tape.channels == 7 ? " 7654 321 "
                                                                : " 87654 321 ");
    std::size_t blanks = 0;
    control::list_rows(tape, machine, [&](std::size_t row, const std::string& meaning) {
        blanks = tape[row] == 0 ? blanks + 1 : 0;
        if (blanks > 0 && row + 1 < tape.size() && tape[row + 1] == 0) return;
        text += fmt::format("{:7}  {:02X}  {}  {}{}\n", blanks > 0 ? row + 1 - blanks : row, tape[row],
                            holes_of(tape[row], machine.tape.channels), meaning,
                            blanks > 1 ? fmt::format(", {} rows", blanks) : "");
        if (text.size() > print_every) print(std::exchange(text, {}));
    });
    print(text);
}

Exit run_dump(const Arguments& arguments) {
    const machine::Machine machine = chosen_machine(arguments);
    const tape::Tape tape = read_tape(arguments.files[0], machine);
    report::Json json;
    json.set("rows", tape.size()).set("metres", tape.metres());
    if (const auto output = arguments.text("output")) {
        require_different_files(arguments.files[0], *output);
        write_tape_picture(arguments, tape, machine, *output);
        say("Wrote " + *output);
    } else if (arguments.has(strip_option().name)) {
        arguments.reject(strip_option().name, "is for a picture", "Add -o tape.svg");
    } else if (arguments.has("json")) {
        report::Json listing = report::Json::list();
        control::list_rows(tape, machine, [&](std::size_t row, const std::string& meaning) {
            listing.add(std::move(report::Json().set("row", row).set("holes", tape[row]).set("meaning", meaning)));
        });
        json.set("listing", std::move(listing));
    } else {
        print_rows(tape, machine);
    }
    if (arguments.has("json")) print_json(json);
    return Exit::done;
}

Command dump_command() {
    return {.name = "dump",
            .usage = "TAPE -m MACHINE [-o OUT.svg|.dxf]",
            .summary = "List a tape row by row, or draw it at true size",
            .example = "tapecam dump bracket.tape -m hidam-402",
            .groups = {{"Options",
                        {machine_option(),
                         set_option(),
                         {"output,o", "FILE", "draw the tape as SVG or DXF, in strips"},
                         strip_option()}}},
            .run = run_dump};
}

const Registration dump_registration{dump_command};

}  // namespace
}  // namespace tapecam::cli
