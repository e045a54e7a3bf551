// Between the two ways to say what a tool does: a toolpath's steps and a control's motion.
#include <fmt/core.h>

#include <utility>

#include "base/tolerance.hpp"
#include "import/program_file.hpp"

namespace tapecam::input {
namespace {

using control::Action;
using control::Halt;
using program::Rotation;

class StepCollector final : public control::MotionSink {
public:
    void begin(Vec3 start) override { path.start = start; }

    void block(const control::Block& block) override {
        add_switches(block.switches);
        if (block.action == Action::dwell) path.instructions.emplace_back(program::Dwell{block.duration});
        if (block.moves())
            path.instructions.emplace_back(
                program::Move{block.to, block.action == Action::rapid ? std::nullopt : std::optional(block.feed),
                              block.action == Action::arc ? std::optional(block.arc) : std::nullopt, block.named_axes});
        if (block.halt == Halt::stop || block.halt == Halt::planned_stop)
            path.instructions.emplace_back(program::Pause{block.halt == Halt::planned_stop});
        // The end of a program stops everything, which not every other control's end does.
        if (block.halt == Halt::end) add_switches({.tool = switches_.tool});
    }

    void alarm(const Finding& alarm) override {
        if (!first_alarm) first_alarm = alarm;
    }

    program::Program path;
    std::optional<Finding> first_alarm;

private:
    void add_switches(const control::Switches& now) {
        const control::Switches before = std::exchange(switches_, now);
        if (before.spindle && !now.spindle) path.instructions.emplace_back(program::Spindle{});
        if (now.tool != before.tool) path.instructions.emplace_back(program::ToolChange{now.tool});
        if (now.spindle && (!before.spindle || now.reversed != before.reversed || now.rpm != before.rpm))
            path.instructions.emplace_back(
                program::Spindle{now.reversed ? Rotation::anticlockwise : Rotation::clockwise, now.rpm});
        if (now.coolant != before.coolant) path.instructions.emplace_back(program::Coolant{now.coolant});
    }

    control::Switches switches_;
};

class StepPlayer {
public:
    StepPlayer(Vec3 start, control::MotionSink& sink) : sink_(sink), at_(start) {}

    void play(const program::Instruction& step) {
        std::visit([this](const auto& kind) { add(kind); }, step);
    }

    void finish() {
        send({.halt = Halt::end});
        sink_.end(clock_);
    }

private:
    void add(const program::Move& move) {
        constexpr Feed rapid_feed{5000};  // a toolpath does not say, and only the clock depends on it
        const Feed feed = move.feed.value_or(rapid_feed);
        const Seconds duration =
            time_to_travel(move.arc ? arc_length(at_, move.to, *move.arc) : distance(at_, move.to), feed);
        const std::size_t chords = move.arc ? chords_for(distance(in_plane(at_, move.arc->plane), move.arc->centre),
                                                         move.arc->sweep, tolerance::ideal_replay)
                                            : 1;
        samples_.clear();
        for (std::size_t i = 1; i <= chords; ++i) {
            const double fraction = static_cast<double>(i) / static_cast<double>(chords);
            samples_.push_back(
                {clock_ + duration * fraction, move.arc ? point_on_arc(at_, move.to, *move.arc, fraction) : move.to});
        }
        send({.action = !move.feed ? Action::rapid
                        : move.arc ? Action::arc
                                   : Action::line,
              .to = move.to,
              .arc = move.arc.value_or(Arc{}),
              .feed = feed,
              .duration = duration});
        sink_.samples(samples_);
    }

    void add(const program::Drill& drill) {
        for (const program::Instruction& step : program::strokes_of(drill, at_)) play(step);
    }

    void add(const program::Spindle& spindle) {
        switches_.spindle = spindle.rotation != Rotation::off;
        switches_.reversed = spindle.rotation == Rotation::anticlockwise;
        switches_.rpm = spindle.rpm;
    }

    void add(const program::Coolant& coolant) { switches_.coolant = coolant.on; }
    void add(const program::ToolChange& change) { switches_.tool = change.number; }
    void add(const program::Dwell& dwell) { send({.action = Action::dwell, .duration = dwell.time}); }
    void add(const program::Pause& pause) { send({.halt = pause.optional ? Halt::planned_stop : Halt::stop}); }

    void send(control::Block block) {
        block.switches = switches_;
        block.from = at_;
        block.start = clock_;
        if (!block.moves()) block.to = at_;
        sink_.block(block);
        at_ = block.to;
        clock_ += block.duration;
    }

    control::MotionSink& sink_;
    Vec3 at_;
    Seconds clock_;
    control::Switches switches_;
    std::vector<control::Sample> samples_;
};

}  // namespace

program::Program toolpath_of(const control::Motion& motion, const std::string& file) {
    StepCollector collector;
    motion(collector);
    if (const std::optional<Finding>& alarm = collector.first_alarm) {
        const bool has_line = alarm->line.has_value();
        const std::string place = has_line     ? fmt::format("line {}", *alarm->line)
                                  : alarm->row ? fmt::format("row {}", *alarm->row)
                                               : fmt::format("{:.2f} s", alarm->time.value_or(Seconds()).value);
        throw Error({file, place}, alarm->message,
                    has_line ? "Mend that line, or post the program without it"
                             : "Mend or read the tape again; tapecam verify and dump show more");
    }
    return std::move(collector.path);
}

control::Motion motion_of(const program::Program& toolpath) {
    return [&toolpath](control::MotionSink& sink) {
        sink.begin(toolpath.start);
        StepPlayer player(toolpath.start, sink);
        for (const program::Instruction& step : toolpath.instructions) player.play(step);
        player.finish();
    };
}

Box3 bounds_of(const program::Program& toolpath) {
    struct Extents final : control::MotionSink {
        void samples(std::span<const control::Sample> batch) override {
            for (const control::Sample& sample : batch) box.add(sample.at);
        }
        Box3 box;
    } extents;
    extents.box.add(toolpath.start);
    motion_of(toolpath)(extents);
    return extents.box;
}

}  // namespace tapecam::input
