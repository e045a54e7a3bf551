// Fewer tool changes, without changing what any cut meets.
#pragma once

#include <vector>

#include "job/job.hpp"

namespace tapecam::job {

/// Moves an operation up to follow the last one with the same tool, if it shares no ground with any that it passes.
void gather_by_tool(std::vector<Operation>& operations);

}  // namespace tapecam::job
