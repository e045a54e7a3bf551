// What G and M codes leave switched on from one block to the next.
#pragma once

#include "control/reading/words.hpp"
#include "machine/machine.hpp"

namespace tapecam::control {

/// The numbers are those of the G codes.
enum class MotionMode {
    rapid = 0,
    line = 1,
    clockwise = 2,
    anticlockwise = 3,
    chip_break = 73,
    none = 80,
    drill = 81,
    drill_and_dwell = 82,
    peck = 83,
    bore = 85,
    bore_and_dwell = 89,
};

constexpr bool is_cycle(MotionMode mode) { return mode >= MotionMode::chip_break && mode != MotionMode::none; }

/// G0, G1 and the others that choose a motion mode, but not G80. The code is in tenths.
bool is_motion_code(int code);

enum class CutterSide { centre, left, right };

/// What a block does once, beside or instead of a move.
enum class OneShot { none, dwell, home, machine_move, set_position, clear_position };

struct BlockEvents {
    OneShot one_shot = OneShot::none;
    Halt halt = Halt::none;
    bool dress = false;
    bool changes_tool = false;
    MachineFunctions during{};  ///< a block switches on before its move, and off after it
};

struct Modes {
    explicit Modes(const machine::Machine& machine);

    /// Takes up a block's G, M, S and T words.
    BlockEvents update(const Words& words, const machine::Machine& machine);

    MotionMode motion;
    Plane plane = Plane::xy;
    CutterSide side = CutterSide::centre;
    bool absolute;
    bool inches;
    bool inverse_time;
    bool absolute_centres = false;
    bool return_to_initial;  ///< G98: a cycle retracts to where it began, not to R
    int next_tool = 0;
    MachineFunctions switches{};
    ModalState state{};

private:
    void take_switches(const Words& words, const machine::Machine& machine, BlockEvents& events);
    void take_length_offset(const Words& words, const machine::Machine& machine);
    void take_g(int code, const Words& words, BlockEvents& events);
    void take_m(int code, const Words& words, const machine::Machine& machine, BlockEvents& events);

    bool spindle_is_started_ = false;
    bool speed_is_zero_ = false;
    bool offsets_length_ = false;  ///< G43
    int length_register_ = 0;      ///< the last H
};

}  // namespace tapecam::control
