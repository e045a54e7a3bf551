// The closed loop of three like axes, stepped exactly for a command that holds still within each short step.
#pragma once

#include <array>
#include <cstdint>

#include "base/units.hpp"
#include "base/vector.hpp"
#include "machine/machine.hpp"

namespace tapecam::control {

class ClosedLoop {
public:
    /// Throws if the loop is unstable, or so nearly that it would ring for minutes.
    explicit ClosedLoop(const machine::ServoLoop& loop);

    [[nodiscard]] Seconds step_time() const { return step_time_; }
    /// After so many steps of a steady feed or a rest, nothing is left of what came before.
    [[nodiscard]] std::int64_t settling_steps() const { return settling_steps_; }
    [[nodiscard]] Vec3 position() const { return state_[0]; }

    void shift(Vec3 by) { state_[0] += by; }
    void step(Vec3 command) {
        const std::array<Vec3, 3> before{state_[0] - command, state_[1], state_[2]};
        for (std::size_t row = 0; row < 3; ++row)
            state_[row] = before[0] * change_[row][0] + before[1] * change_[row][1] + before[2] * change_[row][2];
        state_[0] += command;
    }

private:
    Seconds step_time_;
    std::int64_t settling_steps_ = 1;
    std::array<std::array<double, 3>, 3> change_{};
    std::array<Vec3, 3> state_{};  ///< position; speed; and the speed that the valve calls for. Speeds are over K.
};

}  // namespace tapecam::control
