#include "dpm/record/read_back.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dpm/record/steps.hpp"

namespace tapecam::dpm {
namespace {

/// Two streams of the same pulses differ while their clocks do: by two pulses at most, in a short and quick block.
constexpr double pulses_in_flight = 2.5;

/// Switches are compared this far inside a move, since a tone takes some cycles to be detected.
constexpr Seconds switching_time{0.05};

/// Receives the playback, and draws the recorded steps up to the same time.
class Comparison final : public control::MotionSink {
public:
    Comparison(const control::Motion& motion, const machine::Machine& machine, double uncertainty, bool two_machines)
        : steps_(motion, {.pulse = machine.pulse, .stop_rest = two_machines ? rest : Seconds()}),
          pulses_per_mm_(1 / machine.pulse),
          half_cycle_(0.5 / machine.phase->carrier),
          allowed_at_rest_(pulses_in_flight + uncertainty / machine.pulse),
          has_functions_(!two_machines) {}

    void block(const control::Block& block) override {
        if (block.halt == control::Halt::stop) measured_stops_ += 's';
        if (block.halt == control::Halt::planned_stop) measured_stops_ += 'p';
        if (!block.moves()) return;
        const double pulse_rate = std::max(block.feed, block_.feed).value / 60 * pulses_per_mm_;
        allowed_ = allowed_at_rest_ + pulse_rate * half_cycle_;
        block_ = block;
    }
    void samples(std::span<const control::Sample> samples) override {
        for (const control::Sample& sample : samples) {
            draw_until(sample.time);
            measured_ = sample.at * pulses_per_mm_;
            compare(sample.time);
            const bool settled = sample.time > block_.start + switching_time &&
                                 sample.time < block_.start + block_.duration - switching_time;
            if (has_functions_ && settled &&
                (recorded_.f1 != block_.switches.spindle || recorded_.f2 != block_.switches.coolant))
                note(fmt::format("the functions differ at {:.3f} s", sample.time.value));
        }
    }
    void alarm(const Finding& alarm) override { note(alarm.message); }
    void end(Seconds /*time*/) override {
        draw_until(Seconds(infinity));
        if (nearest_pulses(measured_) != recorded_.at) note("it ends in another place");
        if (has_functions_ && measured_stops_ != recorded_stops_) note("the stops differ");
    }

    std::optional<std::string> found;

private:
    void draw_until(Seconds time) {
        for (; steps_.next().kind != Step::Kind::end && steps_.next().time <= time; steps_.advance()) {
            recorded_ = steps_.next();
            if (recorded_.kind != Step::Kind::change) recorded_stops_ += recorded_.kind == Step::Kind::stop ? 's' : 'p';
            compare(recorded_.time);
        }
    }
    void compare(Seconds time) {
        const double off = widest_axis(measured_ - as_point(recorded_.at));
        if (off > allowed_ && !found) note(fmt::format("it is {:.1f} pulses off at {:.3f} s", off, time.value));
    }
    void note(std::string text) {
        if (!found) found = std::move(text);
    }

    StepStream steps_;
    double pulses_per_mm_;
    double half_cycle_;
    double allowed_at_rest_;
    double allowed_ = allowed_at_rest_;
    bool has_functions_;
    control::Block block_;
    Step recorded_;
    Vec3 measured_;
    std::string recorded_stops_;
    std::string measured_stops_;
};

}  // namespace

std::optional<std::string> difference(const control::Motion& motion, const Playback& playback,
                                      const machine::Machine& machine, bool two_machines) {
    Comparison comparison(motion, machine, playback.quality.uncertainty, two_machines);
    motion_of(playback, machine, {})(comparison);
    return comparison.found;
}

}  // namespace tapecam::dpm
