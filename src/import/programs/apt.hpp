// APT cutter-location files, in the dialects of Creo and SolidWorks CAM.
#pragma once

#include <string>
#include <string_view>

#include "base/finding.hpp"
#include "import/program_file.hpp"

namespace tapecam::input {

/// Whether the text has a GOTO record.
bool is_apt(std::string_view text);

program::Program parse_apt(std::string_view text, const std::string& file, const ProgramOptions& options,
                           Findings& findings);

}  // namespace tapecam::input
