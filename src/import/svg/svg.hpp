// SVG drawings.
#pragma once

#include <string>

#include "import/sketch/sketch.hpp"

namespace tapecam::input::svg {

/// Draws the shown shapes into the sketch, with Y up from the page's bottom left. The text is UTF-8.
void read(std::string text, Sketch& sketch);

}  // namespace tapecam::input::svg
