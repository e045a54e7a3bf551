// Where the tabs of a profile stand. This is part of what the user asked for, so planner and verifier both read it.
//
//     ======+ - - - centre - - - +======   the cutter's axis: at full depth (=) and lifted (-)
//           |<-reach->|
//     _______________ at _______________   the wall
#pragma once

#include <cstddef>
#include <vector>

#include "job/specification/specification.hpp"

namespace tapecam {

/// While the tip is below `top`, the cutter's axis stays `reach` away from `centre`. That leaves a bridge across the
/// cut which is `Tabs::width` wide at its waist, and wider by the cutter's diameter where it meets the wall.
struct Tab {
    std::size_t loop = 0;  ///< in the operation's drawing
    Vec2 at{};             ///< its middle on the wall
    Vec2 centre{};         ///< where the cutter's axis passes `at`
    double reach = 0;
    double top = 0;
};

/// Whether `Tabs::count` applies to this loop.
bool takes_tabs(const Feature& feature, const Loop& loop);

/// The tabs of a `profile`. Counted tabs are spread evenly and kept off corners and off walls that the cutter cannot
/// reach; a loop too small for them all gets fewer.
std::vector<Tab> tabs_of(const Feature& feature);

}  // namespace tapecam
