// The interpreter's drilling: canned cycles, and the quill of a control whose tape has no Z.
#include <fmt/core.h>

#include <utility>

#include "base/tolerance.hpp"
#include "control/reading/interpreter.hpp"

namespace tapecam::control {
namespace {

/// How far short of the last peck's bottom the drill's rapid stops: 0.01 in, as in LinuxCNC.
constexpr double peck_clearance = 0.254;
constexpr double maximum_strokes = 10000;

}  // namespace

void Interpreter::drilling_cycle() {
    if (modes_.plane != Plane::xy || modes_.inverse_time || modes_.side != CutterSide::centre)
        words_.refuse("a drilling cycle needs G17, G94 and G40");
    if (!cycle_) cycle_ = Cycle{.initial = position_.z};
    Cycle& cycle = *cycle_;
    if (words_.has('R')) cycle.clear = length_of('R');
    if (words_.has('Z')) cycle.bottom = length_of('Z');
    if (words_.has('Q')) cycle.peck = length_of('Q');
    if (words_.has('P')) cycle.dwell = Seconds(words_['P']);
    if (!cycle.clear || !cycle.bottom) words_.refuse("a drilling cycle needs R and Z");
    const double clear = *cycle.clear + (modes_.absolute ? shift_.z : cycle.initial);
    const double bottom = *cycle.bottom + (modes_.absolute ? shift_.z : clear);
    if (bottom > clear) words_.refuse("the cycle's Z is above its R");

    const bool pecks = modes_.motion == MotionMode::peck || modes_.motion == MotionMode::chip_break;
    if (pecks && cycle.peck <= 0) words_.refuse("a pecking cycle needs a Q above zero");
    // Fanuc-style controls count repeats with K as well as L.
    const double repeats =
        words_.has('L') ? words_['L']
        : words_.has('K')
            ? std::round(words_['K'] *
                         ((words_.counts & Words::bit('K')) != 0 ? 1 / machine_.blocks.word('K')->minimum() : 1))
            : 1;
    if (repeats < 0 || repeats * (pecks ? 1 + (clear - bottom) / cycle.peck : 1) > maximum_strokes)
        words_.refuse(fmt::format("the cycle must make from 0 to {} strokes", maximum_strokes));
    for (int hole = 0; hole < repeats; ++hole) {
        const Vec2 place = target().xy();
        if (position_.z < clear) travel_z(clear);
        travel(at_height(place, position_.z));
        drill_hole(clear, bottom);
    }
}

void Interpreter::drill_hole(double clear, double bottom) {
    const MotionMode mode = modes_.motion;
    const Feed feed = direct_feed();
    if (position_.z != clear) travel_z(clear);
    if (mode == MotionMode::peck || mode == MotionMode::chip_break) {
        for (int stroke = 1; clear - stroke * cycle_->peck > bottom + tolerance::coincident; ++stroke) {
            const double depth = clear - stroke * cycle_->peck;
            feed_z(depth, feed);
            if (mode == MotionMode::peck) travel_z(clear);
            travel_z(depth + peck_clearance);
        }
    }
    feed_z(bottom, feed);
    if (mode == MotionMode::drill_and_dwell || mode == MotionMode::bore_and_dwell) dwell(cycle_->dwell);
    if (mode == MotionMode::bore || mode == MotionMode::bore_and_dwell) feed_z(clear, feed);
    travel_z(modes_.return_to_initial ? std::max(cycle_->initial, clear) : clear);
}

void Interpreter::quill_move() {
    const bool mills = modes_.motion == MotionMode::line;
    set_quill(mills);
    if (mills) {
        line(target());
        return;
    }
    travel(target());
    const bool only_visits = machine_.interpolation.drilling == machine::Drilling::every_block && words_.has('M');
    if (!is_cycle(modes_.motion) || only_visits) return;
    set_quill(true);
    set_quill(false);
}

void Interpreter::set_quill(bool down) {
    if (down == std::exchange(quill_is_down_, down)) return;
    if (!setup_.quill_bottom) {
        warn_once(Code::set_up, "the tape has no Z, so the quill's strokes are not shown; --depth sets its stop",
                  Severity::note);
    } else if (down) {
        feed_z(*setup_.quill_bottom, setup_.quill_feed);
    } else {
        travel_z(setup_.start.z);
    }
}

}  // namespace tapecam::control
