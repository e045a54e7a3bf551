// Each kind of file, and the ways in which a job can ask it for its part.
#pragma once

#include <string>

#include "job/assembly/assemble.hpp"
#include "pipeline/log.hpp"

namespace tapecam::pipeline {

/// Throws for a setting that this kind of file has no use for. The log must outlive the part.
job::PartReader part_in(const std::string& path, const options::OptionValues& settings, Log& log);

}  // namespace tapecam::pipeline
