// From loose pieces to a part: drop what is duplicated, join what meets, nest the loops, and report what is left wrong.
#pragma once

#include "base/finding.hpp"
#include "import/sketch/sketch.hpp"

namespace tapecam::input::healing {

Drawing heal(Sketch sketch, Findings& findings);

}  // namespace tapecam::input::healing
