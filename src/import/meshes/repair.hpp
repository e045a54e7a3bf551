// Making a mesh fit to be cut. A cutter falls through a gap, and a body whose facets are wound both ways is taken for
// a sheet with no underside.
#pragma once

#include <string>

#include "base/finding.hpp"
#include "geometry/mesh.hpp"

namespace tapecam::input {

enum class Gaps { name, close };

/// Winds each shell one way, and gives a caution for each gap in a body. With `Gaps::close`, those that are plainly
/// missing facets are filled. The rim of a sheet is no gap, nor is a seam that a cutter cannot enter.
void repair(Mesh& mesh, Gaps gaps, const std::string& file, Findings& findings);

}  // namespace tapecam::input
