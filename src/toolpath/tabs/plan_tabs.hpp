// Where the tabs of a whole job stand. Each joins a piece to one that is held, so holding spreads inwards from the
// stock's edge: through the waste, through the slug around a part in a window, and from part to part in a tight nest.
#pragma once

#include <vector>

#include "base/finding.hpp"
#include "job/job.hpp"
#include "toolpath/tabs/tab.hpp"

namespace tapecam::toolpath {

/// A wall that gets fewer tabs than were asked for, or whose tabs hold nothing, gets a caution.
std::vector<Tab> plan_tabs(const Job& job, Findings& findings);

}  // namespace tapecam::toolpath
