// SVG's path data and basic shapes as pieces of a sketch.
#pragma once

#include <string_view>

#include "import/sketch/path_builder.hpp"

namespace tapecam::input::svg {

/// Each subpath is one piece, closed only by Z or by coming back to its start.
void draw_path(std::string_view data, PathBuilder& builder);

void draw_points(std::string_view points, bool closed, PathBuilder& builder);

void draw_rectangle(const Box2& box, Vec2 corner_radii, PathBuilder& builder);

}  // namespace tapecam::input::svg
