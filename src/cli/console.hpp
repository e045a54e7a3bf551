// All printing. Results go to standard output; messages, warnings and progress to standard error.
#pragma once

#include <string_view>

#include "base/error.hpp"
#include "base/finding.hpp"
#include "base/progress.hpp"
#include "report/json.hpp"

namespace tapecam::cli {

/// To standard output, as it is.
void print(std::string_view text);
void print_json(const report::Json& json);

/// One line to standard error.
void say(std::string_view message);

/// Prints each warning that has not been printed yet, once.
void warn(const Findings& warnings);

/// Every warning printed so far, for the JSON result and the report.
const Findings& warnings_so_far();
report::Json warnings_as_json();

/// A line that shows how far long work is, if standard error is a terminal.
Progress terminal_progress();
void clear_progress();

}  // namespace tapecam::cli
