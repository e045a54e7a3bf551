// Moves that are harmless in the air and not in stock: rapids, moves with the spindle off, and moves faster than
// their operation's feed. The stock is a box less all that was swept before the move.
#pragma once

#include "verify/design.hpp"

namespace tapecam::verify {

struct StockRules {
    Box3 stock{};
    double tolerance = 0;
    bool spindle_is_switched = false;
    const Design* design = nullptr;  ///< for the feeds; null without a part
};

/// The first collision of each kind.
Findings collisions(const TrackIndex& cut, const StockRules& rules);

}  // namespace tapecam::verify
