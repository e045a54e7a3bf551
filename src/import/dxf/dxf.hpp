// DXF drawings, text or binary, from R10 on.
#pragma once

#include <string_view>

#include "import/sketch/sketch.hpp"

namespace tapecam::input::dxf {

/// Draws model space, seen from above, into the sketch.
void read(std::string_view bytes, Sketch& sketch);

}  // namespace tapecam::input::dxf
