// From the cutting options and a job file to a job with its part loaded.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "job/job.hpp"
#include "machine/machine.hpp"

namespace tapecam::cli {

/// How a part is read (--units, --layer, ...) and cut (--op, --tool, --tolerance, --safe-z, --start, --job, ...).
std::vector<OptionGroup> job_options();

/// `part` is the file named on the command line, if any. Prints the part's size and the readers' warnings.
Job load_job(const Arguments& arguments, const std::optional<std::string>& part, const machine::Machine& machine);

}  // namespace tapecam::cli
