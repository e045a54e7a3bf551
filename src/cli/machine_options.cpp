#include "cli/machine_options.hpp"

#include <fmt/core.h>

#include "base/encoding.hpp"
#include "base/files.hpp"
#include "base/output_file.hpp"
#include "base/text.hpp"
#include "base/tolerance.hpp"
#include "control/reading/block_splitter.hpp"
#include "dpm/playback.hpp"
#include "machine/machine_file.hpp"

namespace tapecam::cli {
namespace {

void require_switch(const Arguments& arguments, std::string_view name, bool present, const machine::Machine& machine) {
    if (arguments.has(name) && !present)
        throw Error({"", fmt::format("--{}", name)}, machine.name + " has no such switch or circuit",
                    fmt::format("tapecam machines {} shows what it has", machine.name));
}

std::array<bool, 3> mirrored_axes(const Arguments& arguments) {
    const std::string letters = lower_case(arguments.text("mirror").value_or(""));
    if (letters.find_first_not_of("xyz,") != std::string::npos)
        arguments.reject("mirror", "is not a list of axes", "Give x, y or xy");
    const auto named = [&](char letter) { return letters.find(letter) != std::string::npos; };
    return {named('x'), named('y'), named('z')};
}

std::string machines_reading(tape::Code code) {
    std::vector<std::string> names;
    for (const std::string& name : machine::built_in_names()) {
        const machine::TapeFormat format = machine::load(name).tape;
        if (format.code == code || std::ranges::count(format.also_reads, code) > 0) names.push_back(name);
    }
    return joined(names);
}

}  // namespace

Option machine_option() { return {"machine,m", "MACHINE", "a name from 'tapecam machines', or a machine file"}; }

Option set_option() {
    return {"set", "KEY=VALUE", "change a key of the machine file, as in tape.code=eia; may be repeated", true};
}

machine::Machine chosen_machine(const Arguments& arguments) {
    for (const char* source : {"machine", "from"})
        for (const char* result : {"output", "report", "plot", "path", "cut-stock", "vcd"})
            if (arguments.has(source) && arguments.has(result))
                require_different_files(arguments.required(source), arguments.required(result));
    return machine::load(arguments.required("machine"), arguments.all("set"));
}

OptionGroup panel_options() {
    return {"The control's panel, where it had these",
            {{"override", "PERCENT", "feed override"},
             {"mirror", "AXES", "mirror these axes about the start point: x, y or xy"},
             {"tool-size", "D", "the diameter that G41 and G42 compensate for"},
             {"fault", "KIND", "inject a hardware fault: distributor or dpm"}}};
}

control::Setup chosen_setup(const Arguments& arguments, const machine::Machine& machine) {
    const machine::PanelSwitches& panel = machine.panel;
    require_switch(arguments, "override", panel.minimum_override < panel.maximum_override, machine);
    require_switch(arguments, "mirror", panel.mirror, machine);
    require_switch(arguments, "tool-size", panel.tool_size, machine);

    control::Setup setup;
    setup.start.z = arguments.length("safe-z", -tolerance::farthest, tolerance::farthest).value_or(0);
    if (const auto start = arguments.lengths("start", 3)) setup.start = {(*start)[0], (*start)[1], (*start)[2]};
    setup.feed_override =
        arguments.number("override", std::round(100 * panel.minimum_override), std::round(100 * panel.maximum_override))
            .value_or(100) /
        100;
    setup.mirrored = mirrored_axes(arguments);
    setup.tool_size = arguments.length("tool-size", 0, 1000);
    if (const auto depth = arguments.length("depth", 0, 10000)) setup.quill_bottom = -*depth;
    setup.quill_feed =
        Feed(arguments.length("plunge-feed", 0.001, 1e6).value_or(machine.feeds.default_plunge_feed.value));
    using control::Fault;
    setup.fault = arguments.choice<Fault>("fault", {{"distributor", Fault::distributor}, {"dpm", Fault::dpm}})
                      .value_or(Fault::none);
    require_switch(arguments, "fault", setup.fault == Fault::dpm ? machine.phase.has_value() : machine.issues_pulses(),
                   machine);
    return setup;
}

Option which_option() { return {"which", "1|2", "one of the two machines on a time-division control"}; }

std::optional<std::size_t> chosen_table(const Arguments& arguments, std::size_t count, bool needed) {
    if (const auto which = arguments.integer("which", 1, static_cast<int>(count))) return *which - 1;
    if (needed && count > 1)
        throw Error({}, "there are two machines, and this needs one", "Choose it with --which 1 or --which 2");
    return std::nullopt;
}

tape::Tape read_tape(const std::string& path, const machine::Machine& machine) {
    constexpr double reads_well = 0.9;
    constexpr double reads_whole = 0.98;
    if (dpm::is_recording(path))
        throw Error({path}, "this is a recording, not a tape", "Get its tape back with tapecam convert --from");
    tape::Tape tape{read_file(path)};
    const bool marked = tape.bytes.starts_with("\xFF\xFE") || tape.bytes.starts_with("\xFE\xFF") ||
                        tape.bytes.starts_with("\xEF\xBB\xBF");
    const tape::Code likeliest = tape::likeliest_code(tape);
    const bool reads_text =
        machine.tape.code == tape::Code::text || std::ranges::count(machine.tape.also_reads, tape::Code::text) > 0;
    if (reads_text && (marked || likeliest == tape::Code::text)) return {decoded_text(std::move(tape.bytes))};
    const tape::Code own = control::code_of(tape, machine.tape);
    if (tape::likeness(tape, own) < reads_well && tape::likeness(tape, likeliest) > reads_whole)
        throw Error({path},
                    fmt::format("the tape appears to be in {}, but {} reads {}", tape::name_of(likeliest), machine.name,
                                tape::name_of(own)),
                    "Machines that read it: " + machines_reading(likeliest));
    return tape;
}

}  // namespace tapecam::cli
