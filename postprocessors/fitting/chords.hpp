// The longest straight block that follows a course. Its end may stand off to the outside of a bend, so that the
// chord uses both sides of the tolerance band, and it is tried on the control's interpolator before it is kept:
// a rate multiplier leaves its line by up to 3.6 pulses, depending on the very digits of the move.
#pragma once

#include <optional>

#include "machine/machine.hpp"
#include "postprocessors/fitting/course.hpp"
#include "postprocessors/segment.hpp"

namespace tapecam::post {

/// Where the tool is, and which place on the course that stands for.
struct Foothold {
    Pulses at{};
    double place = 0;
};

class ChordFinder {
public:
    /// `standoff` is the fraction of the tolerance by which a chord's end may lie beside the course.
    ChordFinder(const machine::Machine& machine, const Lattice& lattice, const Course& course, std::optional<Feed> feed,
                double tolerance, double standoff);

    /// Always makes headway, by a single pulse if nothing else holds.
    Foothold next(const Foothold& from);

private:
    [[nodiscard]] Vec3 outward(double first, double last) const;
    [[nodiscard]] bool chord_follows(const Foothold& from, double place, Vec3 to, double tolerance) const;
    [[nodiscard]] bool pulses_follow(const Foothold& from, const Foothold& to) const;
    [[nodiscard]] std::optional<Foothold> try_place(const Foothold& from, double place) const;
    [[nodiscard]] double fitted_to_time(const Foothold& from, double place) const;
    [[nodiscard]] Foothold single_step(const Foothold& from) const;

    const machine::Machine& machine_;
    const Lattice& lattice_;
    const Course& course_;
    std::optional<Feed> feed_;
    double tolerance_;
    double standoff_;
    double wander_;  ///< what is set aside for the interpolator, where that is too little to be worth a trial
    bool needs_trials_;
    double last_length_ = 1;
};

}  // namespace tapecam::post
