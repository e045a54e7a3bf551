// What `send` and `receive` share: the options of a serial line, and ending in good order on an interrupt.
#pragma once

#include <atomic>
#include <string_view>

#include "cli/command.hpp"
#include "tape/serial.hpp"

namespace tapecam::cli {

/// `default_flow` is for the help.
OptionGroup serial_options(std::string_view default_flow);

/// The code's usual settings, changed by the options.
tape::LineSettings chosen_line(const Arguments& arguments, tape::Code code, tape::Flow default_flow);

std::optional<Seconds> chosen_seconds(const Arguments& arguments, std::string_view name);

/// From now on an interrupt sets this flag instead of ending the program.
const std::atomic<bool>& catch_interrupts();

/// As JSON spells it: "hang-up".
std::string_view name_of(tape::Ending ending);

}  // namespace tapecam::cli
