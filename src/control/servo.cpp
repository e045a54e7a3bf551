#include "control/servo.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <utility>

#include "base/error.hpp"
#include "base/tolerance.hpp"
#include "control/servo_loop.hpp"

namespace tapecam::control {
namespace {

/// For so many steps, ten times 1/K, a corner may yet be approached and a commanded position overshot.
constexpr std::int64_t remembered_steps = 200;

/// A change of direction by more than this is a corner.
constexpr double corner_angle = 10 * pi / 180;
constexpr std::size_t maximum_open_corners = 32;

constexpr std::size_t table_samples_a_batch = 2048;

/// The direction in which a move starts or ends.
Vec3 heading_of(const Block& block, bool at_end) {
    if (block.action != Action::arc) return unit(block.to - block.from);
    constexpr double near = 1e-3;
    const double fraction = at_end ? 1 - near : 0;
    return unit(point_on_arc(block.from, block.to, block.arc, fraction + near) -
                point_on_arc(block.from, block.to, block.arc, fraction));
}

/// Watches the command and the table, step by step.
class ServoGauge {
public:
    explicit ServoGauge(ServoFigures& figures) : figures_(figures) { figures_ = {}; }

    void block(const Block& block) {
        if (!block.moves() || (block.action != Action::arc && block.from == block.to)) return;
        if (heading_ && dot(*heading_, heading_of(block, false)) < std::cos(corner_angle)) {
            if (corners_.size() == maximum_open_corners) corners_.pop_front();
            corners_.push_back({{infinity, block.start, block.from, block.location}});
        }
        heading_ = heading_of(block, true);
        location_ = block.location;
    }

    void step(Seconds time, Vec3 command, Vec3 before, Vec3 table) {
        keep_larger(figures_.following_error, {distance(command, table), time, table, location_});
        if (steps_++ % remembered_steps == 0) earlier_ = std::exchange(lately_, {});
        lately_.add(command);
        if (steps_ == 1) lately_.add(before);
        Box3 commanded = earlier_;
        commanded.add(lately_);
        const Vec3 beyond = upper(commanded.low - table, table - commanded.high);
        keep_larger(figures_.overshoot, {std::max({beyond.x, beyond.y, beyond.z}), time, table, location_});

        for (Corner& corner : corners_) {
            corner.miss.size = std::min(corner.miss.size, distance_to_segment(corner.miss.place, before, table));
            if (time >= corner.miss.time) ++corner.steps;
        }
        for (; !corners_.empty() && corners_.front().steps >= remembered_steps; corners_.pop_front())
            keep_larger(figures_.corner_rounding, corners_.front().miss);
    }

private:
    struct Corner {
        ServoPeak miss;
        std::int64_t steps = 0;
    };

    static void keep_larger(ServoPeak& peak, const ServoPeak& other) {
        if (other.size > peak.size) peak = other;
    }

    ServoFigures& figures_;
    std::optional<Vec3> heading_;
    std::optional<TapeLocation> location_;
    std::deque<Corner> corners_;
    std::int64_t steps_ = 0;
    Box3 earlier_;
    Box3 lately_;
};

/// The lag of one axis at which the motion ends, and why.
struct LagLimit {
    double lag = infinity;
    std::string reason{};
};

LagLimit lag_limit_of(const machine::Machine& machine) {
    LagLimit limit;
    if (machine.phase) {
        limit.lag = machine.pulse * machine.phase->pulses_per_cycle / 2;
        limit.reason = "half a cycle, so the synchro loses lock and would settle a whole cycle off";
    }
    if (machine.servo.following_error_stop.value_or(infinity) < limit.lag)
        limit = {*machine.servo.following_error_stop, "the maximum that the control allows, so it stops"};
    return limit;
}

class ServoFilter final : public MotionSink {
public:
    ServoFilter(const machine::Machine& machine, const ClosedLoop& loop, ServoFigures& figures, MotionSink& next)
        : next_(next),
          loop_(loop),
          gauge_(figures),
          limit_(lag_limit_of(machine)),
          longest_pulse_(machine.issues_pulses() ? 2 * machine.pulse : 0) {}

    void begin(Vec3 start) override {
        loop_.shift(start);
        command_ = start;
        given_ = last_ = {Seconds(), start};
        next_.begin(start);
    }

    void block(const Block& block) override {
        run_to({block.start, command_});
        if (stopped_) return;
        give(last_);
        flush();
        location_ = block.location;
        gauge_.block(block);
        next_.block(block);
    }

    void samples(std::span<const Sample> samples) override {
        for (const Sample& sample : samples) {
            // A pulse moves the command at once; any longer move is made evenly.
            const bool is_pulse = distance(sample.at, command_) < longest_pulse_;
            run_to({sample.time, is_pulse ? command_ : sample.at});
            command_ = sample.at;
        }
    }

    void alarm(const Finding& alarm) override {
        if (!stopped_) next_.alarm(alarm);
    }

    void end(Seconds time) override {
        run_to({time, command_});
        run_to({time + loop_.step_time() * static_cast<double>(loop_.settling_steps() + remembered_steps), command_});
        if (!stopped_ && given_.at != command_) give({std::max(time, given_.time), command_});
        flush();
        next_.end(stopped_ ? last_.time : std::max(time, given_.time));
    }

private:
    /// The command runs evenly to `goal`. Each step of the loop takes the command's mean over that step.
    void run_to(const Sample& goal) {
        if (stopped_ || goal.time <= time_) return;
        const Sample from{time_, command_};
        const Vec3 velocity = (goal.at - from.at) / (goal.time - from.time).value;
        const auto command_at = [&](Seconds time) { return from.at + velocity * (time - from.time).value; };
        const Seconds step_time = loop_.step_time();
        for (std::int64_t taken = 0; !stopped_; ++taken) {
            if (taken == loop_.settling_steps() + remembered_steps) {
                // In the steady state the table only keeps its distance, however long that lasts.
                const double steps = std::max(0.0, std::floor((goal.time - time_) / step_time) - 1);
                loop_.shift(velocity * (step_time * steps).value);
                steps_ += steps;
                time_ = step_time * steps_;
                last_ = {time_, loop_.position()};
            }
            const Seconds step_end = step_time * (steps_ + 1);
            const Seconds until = std::min(step_end, goal.time);
            mean_ += (command_at((time_ + until) / 2) - last_.at) * ((until - time_) / step_time);
            time_ = until;
            if (step_end > goal.time || taken > 2 * (loop_.settling_steps() + remembered_steps)) break;
            steps_ += 1;
            take_step(command_at(time_));
        }
    }

    void take_step(Vec3 command) {
        loop_.step(last_.at + std::exchange(mean_, {}));
        const Sample now{time_, loop_.position()};
        gauge_.step(now.time, command, last_.at, now.at);
        // A sample is due when the table leaves the line on which it was running when the last was given.
        if (!velocity_) velocity_ = (now.at - given_.at) / (now.time - given_.time).value;
        if (distance(now.at, given_.at + *velocity_ * (now.time - given_.time).value) > tolerance::ideal_replay ||
            (longest_pulse_ > 0 && distance(now.at, given_.at) > longest_pulse_ / 2))
            give(last_);
        last_ = now;
        for (std::size_t axis = 0; axis < 3 && !stopped_; ++axis)
            if (std::abs(command[axis] - now.at[axis]) > limit_.lag) stop(axis);
    }

    void stop(std::size_t axis) {
        stopped_ = true;
        give(last_);
        flush();
        Finding alarm{
            .code = Code::following_error,
            .message = fmt::format("{} lags its command by over {:.3f} mm, {}", "XYZ"[axis], limit_.lag, limit_.reason),
            .time = last_.time,
            .place = last_.at};
        if (location_) {
            alarm.block = location_->block;
            alarm.row = location_->first_row;
            if (location_->line > 0) alarm.line = location_->line;
        }
        next_.alarm(alarm);
    }

    void give(Sample sample) {
        if (sample.at != given_.at) samples_.push_back(sample);
        given_ = sample;
        velocity_.reset();
        if (samples_.size() >= table_samples_a_batch) flush();
    }

    void flush() {
        if (!samples_.empty()) next_.samples(samples_);
        samples_.clear();
    }

    MotionSink& next_;
    ClosedLoop loop_;
    ServoGauge gauge_;
    LagLimit limit_;
    double longest_pulse_;  ///< of three axes at once; 0 on a control without pulses
    std::optional<TapeLocation> location_;
    bool stopped_ = false;

    Vec3 command_;
    Seconds time_;      ///< up to which the command has been taken in
    double steps_ = 0;  ///< a whole number, which a dwell of years must not overflow
    Vec3 mean_;         ///< of the command within the present step so far, from the table

    Sample last_;
    Sample given_;
    std::optional<Vec3> velocity_;
    std::vector<Sample> samples_;
};

}  // namespace

Motion through_servo(Motion commanded, const machine::Machine& machine, ServoFigures& figures) {
    if (machine.only_positions() || machine.interpolation.divider_chain)
        throw Error({"", "--servo"},
                    machine.name + (machine.only_positions() ? " only positions, and follows no path"
                                                             : " has a stepping motor and no servo"),
                    "Leave the option out");
    return [commanded = std::move(commanded), machine, loop = ClosedLoop(machine.servo), &figures](MotionSink& sink) {
        ServoFilter filter(machine, loop, figures, sink);
        commanded(filter);
    };
}

}  // namespace tapecam::control
