// The ways between passes. The cutter steps off the part at the end of one pass, keeps clear of it, and steps on
// again at the start of the next, so that no link leaves a mark. An allowance counts as part.
#pragma once

#include <optional>
#include <vector>

#include "toolpath/surface/ground.hpp"

namespace tapecam::toolpath::surface {

/// A place from which the cutter can rise without touching the part.
struct Standoff {
    Vec3 tip{};
    double room = 0;  ///< its clearance, as a fraction of the usual: less than 1 in a slot with little play
};

class Clearway {
public:
    /// No way goes above `ceiling`.
    Clearway(const Ground& ground, double ceiling);

    /// The standoff for a position of a pass, close to it and in a straight line from it. A position that is clear
    /// already is its own.
    [[nodiscard]] Standoff step_off(Vec3 tip) const;

    /// The straight line between two standoffs, with both ends, raised wherever it comes near the part. Empty if that
    /// takes it far above both.
    [[nodiscard]] std::vector<Vec3> way_between(const Standoff& from, const Standoff& to) const;

private:
    [[nodiscard]] Cutter grown(double margin) const;
    [[nodiscard]] std::optional<Vec3> step_off_by(Vec3 tip, double margin) const;
    [[nodiscard]] std::vector<Vec3> raised_line(Vec3 from, Vec3 to, double margin) const;
    [[nodiscard]] bool is_free(Vec3 from, Vec3 to, double margin) const;

    const Ground& ground_;
    double ceiling_;
    double unit_;  ///< the clearances are multiples of this
};

}  // namespace tapecam::toolpath::surface
