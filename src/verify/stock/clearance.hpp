// The parts of a tool that do not cut, shank and holder, against the stock; and the whole tool against the clamps.
#pragma once

#include "stock/stock.hpp"
#include "verify/stock/fault_log.hpp"

namespace tapecam::verify {

/// Each is for a move that is about to be cut. They raise `use.stick_out` to what the move needs. No stock stands
/// above `highest`.
void check_shank_and_holder(const stock::Stock& stock, double highest, const StraightMove& move, const Tool& tool,
                            double tolerance, ToolUse& use, FaultLog& log);
void check_clamps(std::span<const Box3> clamps, const StraightMove& move, const Tool& tool, ToolUse& use,
                  FaultLog& log);

}  // namespace tapecam::verify
