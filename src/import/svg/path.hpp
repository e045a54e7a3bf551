// SVG's path data and basic shapes as strokes of the pen.
#pragma once

#include <string_view>

#include "import/sketch/pen.hpp"

namespace tapecam::input::svg {

/// Each subpath is one piece, closed only by Z or by coming back to its start.
void draw_path(std::string_view data, Pen& pen);

void draw_points(std::string_view points, bool closed, Pen& pen);

void draw_rectangle(const Box2& box, Vec2 corner_radii, Pen& pen);

}  // namespace tapecam::input::svg
