#include "control/vcd.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/output_file.hpp"
#include "control/pulses/interpolators.hpp"

namespace tapecam::control {
namespace {

constexpr std::size_t clock_wire = 0;
constexpr std::size_t spindle_wire = 1;
constexpr std::size_t coolant_wire = 2;

/// Each axis has step, direction, and phases A to D twice.
constexpr std::size_t wires_an_axis = 10;
constexpr std::size_t step_wire(std::size_t axis) { return 3 + wires_an_axis * axis; }
constexpr std::size_t direction_wire(std::size_t axis) { return step_wire(axis) + 1; }
constexpr std::size_t phase_wire(std::size_t axis, bool half, std::size_t phase) {
    return step_wire(axis) + (half ? 6 : 2) + phase;
}

/// Clockwise. Full steps take every other one.
constexpr std::array<std::string_view, 8> half_steps{"AC", "C", "BC", "B", "BD", "D", "AD", "A"};

constexpr std::int64_t longest_pulse_microseconds = 1000;
constexpr std::size_t vcd_bytes_a_write = 1 << 16;

/// Of an arc's iterations, at least every third steps an axis.
constexpr std::int64_t maximum_ticks_a_step = 3;

char wire_code(std::size_t wire) { return static_cast<char>('A' + wire); }

std::int64_t microseconds(Seconds time) {
    constexpr double latest = 1e18;
    return std::llround(std::min(time.value * 1e6, latest));
}

std::string declarations(const machine::Machine& machine) {
    const auto declare = [](std::size_t wire, const std::string& name) {
        return fmt::format("$var wire 1 {} {} $end\n", wire_code(wire), name);
    };
    std::string text = "$version tapecam $end\n$timescale 1 us $end\n$scope module control $end\n";
    text += declare(clock_wire, "clock") + declare(spindle_wire, "spindle") + declare(coolant_wire, "coolant");
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (!machine.axes[axis]) continue;
        const char letter = "xyz"[axis];
        text += declare(step_wire(axis), fmt::format("{}_step", letter));
        text += declare(direction_wire(axis), fmt::format("{}_direction", letter));
        for (const bool half : {false, true})
            for (std::size_t phase = 0; phase < 4; ++phase)
                text += declare(phase_wire(axis, half, phase),
                                fmt::format("{}_{}_{}", letter, half ? "half_step" : "two_phase", "abcd"[phase]));
    }
    return text + "$upscope $end\n$enddefinitions $end\n";
}

}  // namespace

VcdWriter::VcdWriter(const machine::Machine& machine, OutputFile& file)
    : machine_(machine), file_(file), text_(declarations(machine)), wires_(step_wire(3), -1) {
    if (!machine.issues_pulses())
        throw Error({"", "--vcd"}, machine.name + " issues no pulses",
                    "Choose a control that does, such as one-axis, hidam-402 or dynapath");
}

void VcdWriter::begin(Vec3 start) {
    start_ = start;
    for (const std::size_t wire : {clock_wire, spindle_wire, coolant_wire}) set(0, wire, false);
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (!machine_.axes[axis]) continue;
        set(0, step_wire(axis), false);
        set(0, direction_wire(axis), true);
        show_motor(axis);
    }
}

void VcdWriter::block(const Block& block) {
    close_block();
    if (block.switches.spindle != block_.switches.spindle || block.switches.coolant != block_.switches.coolant) {
        // The last tick of the block before falls on the same instant.
        if (microseconds(block.start) > now_ + 1) lower_pulses(microseconds(block.start));
        set(microseconds(block.start), spindle_wire, block.switches.spindle);
        set(microseconds(block.start), coolant_wire, block.switches.coolant);
    }
    block_ = block;
    last_tick_ = block.start;
    ticks_ = ticks_done_ = 0;
    step_ticks_.clear();
    steps_done_ = 0;
    if (block.action == Action::arc) {
        const double radius = distance(in_plane(block.from, block.arc.plane), block.arc.centre) / machine_.pulse;
        const int digits = DdaArc{.first = {std::llround(radius), 0, 0}}.digits();
        tick_time_ = block.duration / std::ldexp(std::abs(block.arc.sweep), digits);
        return;
    }
    const Pulses move = in_pulses(block.to - block.from, machine_.pulse);
    if (move == Pulses{}) return;
    if (static_cast<std::size_t>(longest_axis(move)) > largest_file / sizeof(std::int64_t) / 4)
        throw Error({file_.path()}, "a block has too many pulses to list", "Use a shorter tape", Failure::refusal);
    ticks_ = std::int64_t{1} << digits_for(longest_axis(move));
    tick_time_ = block.duration / static_cast<double>(ticks_);
    const auto note = [&](std::int64_t tick, Pulses /*at*/) {
        step_ticks_.push_back(tick);
        return true;
    };
    if (machine_.interpolation.kind == machine::Interpolator::dda) {
        run_dda_line(move, note);
    } else {
        run_rate_multiplier(move, note);
    }
}

void VcdWriter::samples(std::span<const Sample> samples) {
    for (const Sample& sample : samples) pulse_to(sample.time, in_pulses(sample.at - start_, machine_.pulse));
}

/// A motion tells only of the ticks that step, so the idle ones are spaced evenly between those.
void VcdWriter::pulse_to(Seconds time, Pulses goal) {
    const std::int64_t steps = longest_axis(goal - at_);
    if (steps == 1) {
        std::int64_t ticks = 1;
        if (steps_done_ < step_ticks_.size()) {
            ticks = step_ticks_[steps_done_++] - ticks_done_;
        } else if (tick_time_ > Seconds()) {
            ticks = std::llround(std::min<double>((time - last_tick_) / tick_time_, maximum_ticks_a_step));
        }
        run_clock(time, std::max<std::int64_t>(ticks, 1), goal - at_);
        return;
    }
    // A rapid that bypasses the interpolator comes as one long move.
    const Seconds from = last_tick_;
    for (std::int64_t step = 1; step <= steps; ++step) {
        const Pulses left = goal - at_;
        run_clock(from + (time - from) * (static_cast<double>(step) / static_cast<double>(steps)), 1,
                  {sign_of(left.x), sign_of(left.y), sign_of(left.z)});
    }
}

void VcdWriter::run_clock(Seconds until, std::int64_t ticks, Pulses last_step) {
    for (std::int64_t idle = 1; idle < ticks; ++idle)
        tick(last_tick_ + (until - last_tick_) * (static_cast<double>(idle) / static_cast<double>(ticks)), {});
    tick(until, last_step);
    last_tick_ = until;
    ticks_done_ += ticks;
}

/// A rate multiplier's last tick steps nothing.
void VcdWriter::close_block() {
    if (steps_done_ == step_ticks_.size() && ticks_done_ < ticks_)
        run_clock(block_.start + block_.duration, ticks_ - ticks_done_, {});
}

void VcdWriter::tick(Seconds time, Pulses step) {
    const std::int64_t rise = std::max(microseconds(time), now_ + 2);
    lower_pulses(rise);
    // A drive wants its direction settled before the step.
    for (std::size_t axis = 0; axis < 3; ++axis)
        if (step[axis] != 0 && machine_.axes[axis])
            set(std::max(now_, rise - longest_pulse_microseconds), direction_wire(axis), step[axis] > 0);
    set(rise, clock_wire, true);
    at_ = at_ + step;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (step[axis] == 0 || !machine_.axes[axis]) continue;
        set(rise, step_wire(axis), true);
        show_motor(axis);
    }
}

void VcdWriter::lower_pulses(std::int64_t next_time) {
    const std::int64_t fall = now_ + std::clamp<std::int64_t>((next_time - now_) / 2, 1, longest_pulse_microseconds);
    set(fall, clock_wire, false);
    for (std::size_t axis = 0; axis < 3; ++axis)
        if (machine_.axes[axis]) set(fall, step_wire(axis), false);
}

void VcdWriter::show_motor(std::size_t axis) {
    for (const bool half : {false, true}) {
        const std::string_view powered =
            half_steps[static_cast<std::uint64_t>(at_[axis] * (half ? 1 : 2)) % half_steps.size()];
        for (std::size_t phase = 0; phase < 4; ++phase)
            set(now_, phase_wire(axis, half, phase), powered.find("ABCD"[phase]) != std::string_view::npos);
    }
}

void VcdWriter::set(std::int64_t time, std::size_t wire, bool high) {
    if (wires_[wire] == (high ? 1 : 0)) return;
    wires_[wire] = high ? 1 : 0;
    if (time > now_ || !stamped_) {
        now_ = std::max(now_, time);
        stamped_ = true;
        text_ += fmt::format("#{}\n", now_);
    }
    text_ += {high ? '1' : '0', wire_code(wire), '\n'};
    if (text_.size() < vcd_bytes_a_write) return;
    written_ += text_.size();
    if (written_ > largest_file)
        throw Error({file_.path()}, fmt::format("the waveforms would be over the limit of {} MiB", largest_file >> 20),
                    "Use a shorter tape", Failure::refusal);
    file_.write(text_);
    text_.clear();
}

void VcdWriter::end(Seconds time) {
    close_block();
    lower_pulses(now_ + microseconds(tick_time_));
    file_.write(text_ + fmt::format("#{}\n", std::max(microseconds(time), now_ + 1)));
    text_.clear();
}

}  // namespace tapecam::control
