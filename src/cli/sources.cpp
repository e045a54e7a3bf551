#include "cli/sources.hpp"

#include <fmt/core.h>

#include "cli/console.hpp"
#include "cli/machine_options.hpp"
#include "cli/part_options.hpp"
#include "cli/recording_options.hpp"
#include "cli/verification.hpp"
#include "import/program_file.hpp"
#include "job/options/keys.hpp"
#include "machine/machine_file.hpp"
#include "postprocessors/limits.hpp"

namespace tapecam::cli {
namespace {

using program::Move;
using program::Program;

constexpr std::string_view as_it_stands = "a program or a tape is posted as it stands";

/// A control that times its blocks in whole seconds runs short moves more slowly than others can be told to.
void raise_slow_feeds(Program& path, const machine::Machine& machine) {
    const Feed minimum = post::minimum_feed(machine);
    for (program::Instruction& step : path.instructions) {
        Move* move = std::get_if<Move>(&step);
        if (move == nullptr || !move->feed || *move->feed >= minimum) continue;
        move->feed = minimum;
        warn({caution(
            Code::unsupported, "",
            fmt::format("{}: slower feeds are raised to its least, {:.3g} mm/min", machine.name, minimum.value))});
    }
}

Program path_of_tape(const Arguments& arguments, const std::string& file, const machine::Machine& target) {
    const machine::Machine source = machine::load(arguments.required("from"));
    allow_cutting_options(
        arguments,
        {"tolerance", "start", "safe-z", source.has_quill() ? "depth" : "", source.has_quill() ? "plunge-feed" : ""},
        std::string(as_it_stands));
    const control::Setup setup = chosen_setup(arguments, source);
    if (source.has_quill() && (!setup.quill_bottom || *setup.quill_bottom >= setup.start.z))
        throw Error({file}, "a tape for " + source.name + " does not say how deep it cuts",
                    "Give --depth, and --safe-z for the height of travel");
    Program path;
    if (dpm::is_recording(file)) {
        const std::vector<dpm::Playback> playbacks = read_recording(arguments, source);
        path =
            input::toolpath_of(dpm::motion_of(playbacks.at(chosen_table(arguments, playbacks.size(), true).value_or(0)),
                                              source, setup.start),
                               file);
    } else {
        const tape::Tape tape = read_tape(file, source);
        path = input::toolpath_of(subject_of(file, tape, source, setup).motion, file);
    }
    // An incremental tape began wherever the table stood. An absolute control must be sent there: up, then across.
    if (!source.blocks.absolute)
        path.instructions.insert(path.instructions.begin(), {Move{.to = path.start, .named_axes = program::named_z},
                                                             Move{.to = path.start, .named_axes = program::named_xy}});
    if (!source.blocks.absolute && target.blocks.absolute && !arguments.has("safe-z") && !arguments.has("start"))
        warn({caution(
            Code::unsupported, "",
            fmt::format(
                "{}: the tape does not say how high it starts, so its start is taken as Z 0 and it cuts down to Z "
                "{:.3f}. "
                "If it starts above the stock, as tapes from tapecam do by 5 mm, give that height with --safe-z",
                file, input::bounds_of(path).low.z))});
    raise_slow_feeds(path, target);
    return path;
}

/// What the Hydra-Point's teach-in punch did: a hole at each position, in the order given.
Program path_of_positions(const Arguments& arguments, const std::string& file, const machine::Machine& machine) {
    constexpr double default_safe_z = 5;
    constexpr double rapid_stops_at = 0.5;
    allow_cutting_options(
        arguments, {"tolerance", "start", "safe-z", "depth", "peck", "plunge-feed", "units", "columns", "op", "tool"},
        "a list of positions is drilled as it stands");
    if (!arguments.has("depth") && !machine.has_quill())
        throw Error({file}, "a list of positions does not say how deep to drill", "Give --depth");
    Findings warnings;
    const PointSet positions = input::read_points(file, model_options(arguments), warnings);
    warn(warnings);
    say_size(file, positions.bounds(), positions.units);
    if (positions.bounds().low.z != 0 || positions.bounds().high.z != 0)
        warn({caution(Code::unsupported, "",
                      file + ": the Z column is not used: every hole goes from Z 0 down to --depth")});

    const control::Setup setup = chosen_setup(arguments, machine);
    const double safe_z = arguments.length("safe-z", rapid_stops_at, tolerance::farthest).value_or(default_safe_z);
    const program::Drill drill{rapid_stops_at, setup.quill_bottom.value_or(0),
                               arguments.length("peck", 0.01, 1000).value_or(0), setup.quill_feed};
    Program path{arguments.has("start") ? setup.start : Vec3{0, 0, safe_z}};
    path.instructions = {program::Spindle{program::Rotation::clockwise},
                         Move{at_height(path.start.xy(), safe_z), {}, {}, program::named_z}};
    for (const Vec3 position : positions.points)
        path.instructions.insert(path.instructions.end(),
                                 {Move{at_height(position.xy(), safe_z), {}, {}, program::named_xy}, drill});
    path.instructions.insert(path.instructions.end(),
                             {Move{at_height(path.start.xy(), safe_z)}, Move{path.start}, program::Spindle{}});
    return path;
}

}  // namespace

void allow_cutting_options(const Arguments& arguments, const std::vector<std::string_view>& allowed,
                           const std::string& reason) {
    for (const job::Key& key : job::all_keys())
        if (arguments.has(key.name) && std::ranges::count(allowed, key.name) == 0)
            throw Error({"", fmt::format("--{}", key.name)}, "the option has no use here: " + reason, "Leave it out");
}

std::optional<Program> ready_path(const Arguments& arguments, const std::string& file,
                                  const machine::Machine& machine) {
    if (arguments.has("from")) return path_of_tape(arguments, file, machine);
    if (arguments.has("job")) return std::nullopt;
    if (dpm::is_recording(file)) throw Error({file}, "this is a recording", "Say which control it is for with --from");
    const input::InputKind kind = input::kind_of(file);
    const bool drills = arguments.text("op").value_or(machine.only_positions() ? "drill" : "") == "drill";
    if (kind == input::InputKind::points && drills) return path_of_positions(arguments, file, machine);
    if (kind != input::InputKind::program) return std::nullopt;
    allow_cutting_options(arguments, {"tolerance", "start", "safe-z", "units"}, std::string(as_it_stands));
    const std::string_view unit = model_options(arguments).units.value_or(LengthUnit{}).name;
    if (unit != "mm" && unit != "in") arguments.reject("units", "is no unit of a program", "Give mm or in");
    const control::Setup setup = chosen_setup(arguments, machine::load("linuxcnc"));
    Findings warnings;
    Program path = input::read_program(file, {setup.start, setup.tool_size, unit == "in"}, warnings);
    warn(warnings);
    return path;
}

}  // namespace tapecam::cli
