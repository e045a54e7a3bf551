// Wires each kind of file to the ways in which a job can ask for its part.
#pragma once

#include <string>

#include "base/finding.hpp"
#include "job/assembly/assemble.hpp"

namespace tapecam::cli {

/// Throws for an option that this kind of file has no use for.
job::Part part_in(const std::string& path, const job::Choices& choices, Findings& warnings);

}  // namespace tapecam::cli
