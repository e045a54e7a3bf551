// Joins open pieces end to end, in whatever order and direction they were drawn.
#pragma once

#include <vector>

#include "import/sketch/sketch.hpp"

namespace tapecam::input::healing {

/// Pairs ends that are at most `join` apart, nearest first. The result is in the order of each one's first piece,
/// on the layer of its longest.
std::vector<Piece> join_pieces(std::vector<Piece> pieces, double join);

}  // namespace tapecam::input::healing
