// Which parts of a region's walls a cutter can get at. No offset curve is built: the cutter is slid along each wall and
// round each outside corner, and every stretch where another wall is in its way is struck out.
#pragma once

#include <functional>

#include "verify/flat/walls.hpp"

namespace tapecam::verify {

/// A stretch of the finished outline, and where the cutter's axis is as it cuts it.
struct Contact {
    Segment outline{};
    Segment axis{};
    std::size_t loop = 0;  ///< of the region
};

/// A stretch of wall that the cutter cannot touch. Those that follow one another have the same `place`.
struct UnreachedWall {
    Segment outline{};
    std::size_t place = 0;
};

struct Reach {
    std::vector<Contact> contacts{};  ///< the fillets that the cutter leaves in inside corners among them
    std::vector<UnreachedWall> unreached{};
    double fraction_done = 0;  ///< of the region's walls, with these
};

/// A cutter counts as fitting where it has `fit_margin` to spare all round. In a taper, the least change of size moves
/// the end of its reach a long way, so no planner could be held to less. A straight slot needs nothing to spare.
/// The result is given a batch of whole loops at a time, since that of a large sheet would outweigh all else.
void find_reach(const Region& region, double radius, double allowance, double fit_margin,
                const std::function<void(const Reach&)>& take);

}  // namespace tapecam::verify
