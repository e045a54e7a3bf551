// The stock that the operations planned so far have left.
#pragma once

#include "job/job.hpp"
#include "program/program.hpp"
#include "stock/stock.hpp"

namespace tapecam::toolpath::surface {

/// After the milling moves of a job's program, in cells no larger than `cell` unless that would take too long.
stock::Stock remaining_stock(const Job& job, const program::Program& so_far, double cell);

}  // namespace tapecam::toolpath::surface
