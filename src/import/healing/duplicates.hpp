// Things that were drawn twice. Two copies of a loop would cancel under the even-odd rule, and lose a hole.
#pragma once

#include <vector>

#include "import/sketch/sketch.hpp"

namespace tapecam::input::healing {

/// Keeps the first of pieces that stay within `same` of each other, whatever their direction or start.
/// `error` is how far each may be from the curve that it stands for.
void drop_duplicates(std::vector<Piece>& pieces, double same, double error);

/// Drops open pieces that only retrace parts of closed ones.
void drop_chains_on_loops(std::vector<Piece>& pieces, double same, double error);

void drop_duplicate_marks(std::vector<DrawnPoint>& marks);

}  // namespace tapecam::input::healing
