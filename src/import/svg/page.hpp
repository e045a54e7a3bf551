// The size and scale of an SVG page, which is where drawings most often go wrong.
#pragma once

#include "import/sketch/sketch.hpp"
#include "import/sketch/transform.hpp"
#include "import/svg/document.hpp"

namespace tapecam::input::svg {

struct Page {
    Transform transform{};  ///< from user units to millimetres, with Y up from the bottom left
    Vec2 size{};            ///< in user units: what percentages are of
};

/// Also sets the sketch's unit, and warns where the scale is a guess.
Page page_of(const Document& document, Sketch& sketch);

}  // namespace tapecam::input::svg
