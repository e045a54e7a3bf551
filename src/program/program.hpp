// The path of the tool's tip in millimetres, with what the machine must do along the way. It knows no control.
#pragma once

#include <cstdint>
#include <optional>
#include <variant>
#include <vector>

#include "base/arc.hpp"
#include "base/units.hpp"

namespace tapecam::program {

inline constexpr std::uint8_t named_xy = 0b011;
inline constexpr std::uint8_t named_z = 0b100;

struct Move {
    Vec3 to{};
    std::optional<Feed> feed{};  ///< never exceeded; none for a rapid, which must stay clear of stock
    std::optional<Arc> arc{};
    /// Axes that a program named, X in bit 0. An absolute control is told them even if they seem not to move.
    std::uint8_t named_axes = 0;
};

/// A hole below the present position: rapid down to `clear`, feed to `bottom`, rapid back to the present height.
struct Drill {
    double clear = 0;
    double bottom = 0;
    double peck = 0;  ///< 0 for one stroke
    Feed feed{};
    Seconds dwell{};
};

enum class Rotation { off, clockwise, anticlockwise };

struct Spindle {
    Rotation rotation = Rotation::off;
    double rpm = 0;  ///< 0 leaves it to the machine file
};

struct Coolant {
    bool on = false;
};

struct ToolChange {
    int number = 1;
};

struct Dwell {
    Seconds time{};
};

struct Pause {
    bool optional = false;
};

using Instruction = std::variant<Move, Drill, Spindle, Coolant, ToolChange, Dwell, Pause>;

struct Program {
    Vec3 start{};
    std::vector<Instruction> instructions{};
    double spent = 0;  ///< how much of the setting tolerance reading and planning have used
};

/// A hole as plain moves and a dwell, from `above` it and back.
std::vector<Instruction> strokes_of(const Drill& drill, Vec3 above);

}  // namespace tapecam::program
