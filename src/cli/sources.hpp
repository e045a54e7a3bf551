// Inputs that are already a path and need no planning: programs, other machines' tapes, and positions to visit.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"
#include "machine/machine.hpp"
#include "program/program.hpp"

namespace tapecam::cli {

/// Throws for the first cutting option that is none of `allowed`. `reason` says why it has no use.
void allow_cutting_options(const Arguments& arguments, const std::vector<std::string_view>& allowed,
                           const std::string& reason);

/// The path in a file, or nothing if the file is a part to be planned. `machine` is the one that is to run it.
std::optional<program::Program> ready_path(const Arguments& arguments, const std::string& file,
                                           const machine::Machine& machine);

}  // namespace tapecam::cli
