// Arcs for the controls that have them: found in fine polylines, and turned into blocks that end where they should.
#pragma once

#include <optional>
#include <vector>

#include "machine/machine.hpp"
#include "postprocessors/fitting/chords.hpp"

namespace tapecam::post {

struct TrueArc {
    Vec3 from{};
    Vec3 to{};
    Arc arc{};
};

struct FittedArc {
    TrueArc arc{};
    double place = 0;  ///< where on the polyline it ends
};

/// The longest arc from `start` that stays within `tolerance` of a polyline from `first` on, while that is level.
std::optional<FittedArc> longest_arc(const Polyline& polyline, Vec3 start, double first, double guess,
                                     double tolerance);

/// Blocks from `at` that keep within `tolerance` of the arc on this control; nothing if it has no such blocks.
/// A DDA's arc may end a pulse or two from the nearest point to the true end.
std::optional<std::vector<Segment>> arc_blocks(const TrueArc& arc, Pulses at, Feed feed,
                                               const machine::Machine& machine, const PulseGrid& grid,
                                               double tolerance);

}  // namespace tapecam::post
