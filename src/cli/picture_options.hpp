// Drawing a tape at true size.
#pragma once

#include <string>

#include "cli/command.hpp"
#include "machine/machine.hpp"
#include "tape/tape.hpp"

namespace tapecam::cli {

Option strip_option();

/// As SVG or DXF, according to `path`.
void write_tape_picture(const Arguments& arguments, const tape::Tape& tape, const machine::Machine& machine,
                        const std::string& path);

}  // namespace tapecam::cli
