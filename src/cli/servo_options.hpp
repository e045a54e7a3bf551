// The options that look behind the pulses, at the servo and the motors, and what is said about the servo.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "cli/command.hpp"
#include "control/servo.hpp"
#include "report/json.hpp"

namespace tapecam::cli {

/// --servo and --vcd.
OptionGroup servo_options();

/// A label and a value for each figure.
std::vector<std::pair<std::string, std::string>> servo_lines(const control::ServoFigures& figures);
report::Json servo_json(const control::ServoFigures& figures);

}  // namespace tapecam::cli
