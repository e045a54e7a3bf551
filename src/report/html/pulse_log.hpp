// Every pulse of a motion, compressed as it comes. An interpolator repeats itself, so a pulse takes well under a bit.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "control/motion.hpp"

namespace tapecam::report {

/// A stretch of pulses that the page unpacks only when it is zoomed in on it.
struct PulseRun {
    Vec3 from{};
    Box3 bounds{};
    Seconds start{};
    Seconds end{};
    std::string steps{};  ///< deflated; a byte an instant, (x + 1) + 3 (y + 1) + 9 (z + 1) for steps of -1, 0 or 1
};

class PulseLog {
public:
    /// A `pulse` of 0 is for a control without pulses, of which nothing is kept.
    explicit PulseLog(double pulse) : pulse_(pulse) {}

    void begin(Vec3 start);
    void add(const control::Sample& sample);
    void end() { close_run(); }

    /// 0 if the motion did not move by pulses.
    [[nodiscard]] double pulse() const { return pulse_; }
    [[nodiscard]] const std::vector<PulseRun>& runs() const { return runs_; }
    /// False if the motion outlasted the memory that is set aside for it.
    [[nodiscard]] bool is_complete() const { return complete_; }

private:
    void close_run();

    double pulse_;
    Vec3 here_;
    PulseRun open_;
    std::vector<PulseRun> runs_;
    std::size_t kept_bytes_ = 0;
    bool complete_ = true;
};

}  // namespace tapecam::report
