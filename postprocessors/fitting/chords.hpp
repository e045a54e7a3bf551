// The longest straight block that follows a polyline. Its end may stand off to the outside of a bend, so that the
// chord uses both sides of the tolerance band, and it is tried on the control's interpolator before it is kept:
// a rate multiplier leaves its line by up to 3.6 pulses, depending on the very digits of the move.
#pragma once

#include <optional>

#include "machine/machine.hpp"
#include "postprocessors/fitting/polyline.hpp"
#include "postprocessors/segment.hpp"

namespace tapecam::post {

/// Where the tool is, and which place on the polyline that stands for.
struct ChordEnd {
    Pulses at{};
    double place = 0;
};

class ChordFinder {
public:
    /// `outward_offset` is the fraction of the tolerance by which a chord's end may lie beside the polyline.
    ChordFinder(const machine::Machine& machine, const PulseGrid& grid, const Polyline& polyline,
                std::optional<Feed> feed, double tolerance, double outward_offset);

    /// Always makes headway, by a single pulse if nothing else holds.
    ChordEnd next(const ChordEnd& from);

private:
    [[nodiscard]] Vec3 outward(double first, double last) const;
    [[nodiscard]] bool chord_follows(const ChordEnd& from, double place, Vec3 to, double tolerance) const;
    [[nodiscard]] bool pulses_follow(const ChordEnd& from, const ChordEnd& to) const;
    [[nodiscard]] std::optional<ChordEnd> try_place(const ChordEnd& from, double place) const;
    [[nodiscard]] double fitted_to_time(const ChordEnd& from, double place) const;
    [[nodiscard]] ChordEnd single_step(const ChordEnd& from) const;

    const machine::Machine& machine_;
    const PulseGrid& grid_;
    const Polyline& polyline_;
    std::optional<Feed> feed_;
    double tolerance_;
    double outward_offset_;
    double wander_;  ///< what is set aside for the interpolator, where that is too little to be worth a trial
    bool needs_trials_;
    double last_length_ = 1;
};

}  // namespace tapecam::post
