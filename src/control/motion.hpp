// Motion: what a machine does in time, streamed. A tape's replay and a recording's playback both produce it; the
// verifier, the recorder and the reports consume it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "base/arc.hpp"
#include "base/finding.hpp"
#include "base/units.hpp"

namespace tapecam::control {

enum class Action : std::uint8_t { none, rapid, line, arc, dwell };

enum class Halt : std::uint8_t {
    none,
    stop,          ///< in mid-tape: the operator acts, and the replay goes on in no time
    planned_stop,  ///< likewise, if the operator has asked for it
    end,
};

/// What is switched on during a block.
struct Switches {
    bool spindle = false;
    bool reversed = false;
    bool coolant = false;
    int tool = 0;  ///< 0 until a tape loads one
    double rpm = 0;

    friend bool operator==(const Switches&, const Switches&) = default;
};

/// Which block of a tape, and its rows from `first_row` up to but not including `end_row`.
struct Origin {
    std::size_t block = 0;
    std::size_t first_row = 0;
    std::size_t end_row = 0;
};

/// One thing that the control does. A tape's block that does several, such as a drilling cycle, gives several with
/// the same origin. A recording has no rows, so the straight moves, dwells, switches and stops that its playback
/// recovers have no origin.
struct Block {
    std::optional<Origin> origin{};
    Action action = Action::none;
    Halt halt = Halt::none;       ///< after the action
    std::uint8_t named_axes = 0;  ///< those that the block spelled out, X in bit 0
    Switches switches{};
    Vec3 from{};
    Vec3 to{};
    Arc arc{};
    Feed feed{};  ///< along the path
    Seconds start{};
    Seconds duration{};

    [[nodiscard]] bool moves() const { return action != Action::none && action != Action::dwell; }
};

/// Where the tool's tip is from an instant on. A control with pulses gives one for every instant with a pulse and
/// rests between them; one without gives the corners of its path and moves evenly between them, from the block's
/// start.
struct Sample {
    Seconds time{};
    Vec3 at{};
};

/// Hears `begin`, then each block followed by its samples, then `end`. Alarms come at any time before the end.
class MotionSink {
public:
    MotionSink() = default;
    MotionSink(const MotionSink&) = delete;
    MotionSink& operator=(const MotionSink&) = delete;
    virtual ~MotionSink() = default;

    virtual void begin(Vec3 /*start*/) {}
    virtual void block(const Block& /*block*/) {}
    virtual void samples(std::span<const Sample> /*samples*/) {}
    virtual void alarm(const Finding& /*alarm*/) {}
    virtual void end(Seconds /*time*/) {}
};

/// Plays the whole motion into a sink, the same each time.
using Motion = std::function<void(MotionSink&)>;

/// Passes everything on to several sinks.
class Splitter final : public MotionSink {
public:
    explicit Splitter(std::vector<MotionSink*> sinks) : sinks_(std::move(sinks)) {}

    void begin(Vec3 start) override {
        for (MotionSink* sink : sinks_) sink->begin(start);
    }
    void block(const Block& block) override {
        for (MotionSink* sink : sinks_) sink->block(block);
    }
    void samples(std::span<const Sample> samples) override {
        for (MotionSink* sink : sinks_) sink->samples(samples);
    }
    void alarm(const Finding& alarm) override {
        for (MotionSink* sink : sinks_) sink->alarm(alarm);
    }
    void end(Seconds time) override {
        for (MotionSink* sink : sinks_) sink->end(time);
    }

private:
    std::vector<MotionSink*> sinks_;
};

}  // namespace tapecam::control
