// A part and a tool table, but no operations: the features that the part implies, for the tools that the tape uses.
#pragma once

#include "verify/path/tip_path.hpp"

namespace tapecam::verify {

/// Each guess is added to the findings as a note. `tools` are those of the tip's path: against a solid or mesh, one
/// that only ever goes straight down is given a drill's point.
Specification with_inferred_features(const Specification& job, const TipPath& tip_path, std::vector<Tool>& tools,
                                     Findings& findings);

}  // namespace tapecam::verify
