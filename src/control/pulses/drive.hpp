// The part of a control that moves: it waits for the reader, runs each order through the interpolator and checks
// its own pulses.
#pragma once

#include <vector>

#include "control/order.hpp"
#include "control/pulses/interpolators.hpp"
#include "control/pulses/pace.hpp"
#include "control/replay.hpp"

namespace tapecam::control {

class Drive final : public OrderSink {
public:
    Drive(const machine::Machine& machine, const Setup& setup, MotionSink& sink);

    void take(const Order& order) override;
    void cycle(program::Drill drill) override;

    [[nodiscard]] Seconds clock() const { return clock_; }
    [[nodiscard]] Vec3 position() const { return shown(position_); }

private:
    void wait_for_reader(const Origin& origin);
    void glide(Block& block);
    void glide_dog_leg(Block& block);
    void pulse_line(Block& block, const Order& order);
    void pulse_arc(Block& block, const Order& order);
    [[nodiscard]] Pace pace_of(const Block& block, const Order& order, double nominal_ticks, std::int64_t ticks) const;
    void issue(Seconds time, Pulses at);
    void check_pulses(const Block& block, Pulses expected);

    void announce(const Block& block);
    void add_sample(Seconds time, Vec3 at);
    void flush();
    /// Where the table really goes, after the mirror switches, which turn about the start point.
    [[nodiscard]] Vec3 shown(Vec3 point) const;

    const machine::Machine& machine_;
    const Setup& setup_;
    MotionSink& sink_;
    Vec3 origin_;  ///< where the pulse count is zero
    Vec3 position_;
    Pulses count_;  ///< of the pulses issued
    Pulses meant_;
    std::array<Pulses, 2> modulators_{};
    Fault fault_;
    Seconds clock_;
    Seconds reading_from_;
    std::optional<Origin> last_read_;
    std::vector<Sample> samples_;
};

}  // namespace tapecam::control
