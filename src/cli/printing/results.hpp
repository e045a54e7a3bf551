// The results that several commands print.
#pragma once

#include <string>

#include "cli/parsing/command.hpp"
#include "cli/printing/console.hpp"
#include "pipeline/verify_result.hpp"

namespace tapecam::cli {

std::string checked_text(const pipeline::VerifyResult& checked);
report::Json checked_json(const pipeline::VerifyResult& checked);

/// For a command that goes on only with a sound tape: says why it does not. `consequence` continues "..., so".
void say_failure(const pipeline::VerifyResult& checked, const std::string& consequence, const std::string& remedy,
                 Console& console);

/// Prints `json` with the console's findings, or else `text` after the notes.
void print_result(const Arguments& arguments, report::Json& json, const std::string& text, Console& console);

/// Whether --strict was given and the console has a caution. If so, it says that the command fails.
bool fails_strictly(const Arguments& arguments, Console& console);

}  // namespace tapecam::cli
