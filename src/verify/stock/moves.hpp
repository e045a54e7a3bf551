// The tip's path as the stock takes it: as few straight moves as stay within half the tolerance. The cost of
// a cut then follows its length, however many pulses or blocks spell it.
#pragma once

#include "stock/sweep.hpp"
#include "verify/path/tip_path.hpp"

namespace tapecam::verify {

/// All of it has one tool, one feed and one state of the spindle.
struct StraightMove {
    Vec3 from{};
    Vec3 to{};
    std::uint32_t first_stroke = 0;
    std::uint32_t last_stroke = 0;
    float seconds = 0;
    float error = 0;  ///< how far the true path may be from it

    [[nodiscard]] double run() const { return distance(from.xy(), to.xy()); }
    /// A descent steeper than 4 to 1.
    [[nodiscard]] bool is_plunge() const { return from.z - to.z > 4 * run(); }
    [[nodiscard]] bool is_retract() const { return to.z >= from.z && run() < tolerance::coincident; }
};

void for_each_move(const TipPath& tip_path, double error, const std::function<void(const StraightMove&)>& visit);

/// The block of a move, and the time, at which the tip is nearest to a place.
Deviation locate(const TipPath& tip_path, const StraightMove& move, Vec3 tip);

}  // namespace tapecam::verify
