// The table behind its servo. Each axis closes the loop K / (s (T1 s + 1) (T2 s + 1)) around the commanded position,
// so the table lags, rounds corners and overshoots. docs/servo.md gives the closed forms.
#pragma once

#include <optional>

#include "control/motion.hpp"
#include "machine/machine.hpp"

namespace tapecam::control {

/// The largest of its kind, in millimetres.
struct ServoPeak {
    double size = 0;
    Seconds time{};
    Vec3 place{};
    std::optional<TapeLocation> location{};
};

struct ServoFigures {
    ServoPeak following_error{};  ///< from the commanded position to the table
    ServoPeak corner_rounding{};  ///< by which the table misses a corner
    ServoPeak overshoot{};        ///< by which an axis passes the farthest that it was lately commanded to
};

/// The same blocks, with the table's true path as their samples. It ends in a `following-error` alarm if an axis lags
/// by more than the machine's stop allows, or by half a cycle of its synchro. Each play fills `figures`, which must
/// outlive the motion. Throws if the machine has no servo or its loop is unstable.
Motion through_servo(Motion commanded, const machine::Machine& machine, ServoFigures& figures);

}  // namespace tapecam::control
