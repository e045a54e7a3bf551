// The options that choose a machine and set its panel, and reading a tape for it.
#pragma once

#include <optional>
#include <string>

#include "cli/command.hpp"
#include "control/replay.hpp"

namespace tapecam::cli {

Option machine_option();
/// --set KEY=VALUE, which `chosen_machine` applies.
Option set_option();
machine::Machine chosen_machine(const Arguments& arguments);

/// --override, --mirror, --tool-size and --fault.
OptionGroup panel_options();

/// The panel's switches, and the start from --start or --safe-z if the command has them.
/// A switch that the control did not have is an error.
control::Setup chosen_setup(const Arguments& arguments, const machine::Machine& machine);

/// --which 1|2.
Option which_option();

/// The one of `count` machines on a control that --which names, from 0. If one is `needed` among two, it must be given.
std::optional<std::size_t> chosen_table(const Arguments& arguments, std::size_t count, bool needed);

/// Throws if the tape is plainly in another code than the machine reads, and says which.
tape::Tape read_tape(const std::string& path, const machine::Machine& machine);

}  // namespace tapecam::cli
