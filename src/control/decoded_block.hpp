// What passes from the part of a control that reads to the part that moves.
#pragma once

#include <optional>
#include <string>

#include "control/motion.hpp"

namespace tapecam::control {

/// A decoded block that has not been timed yet.
struct DecodedBlock {
    Block block{};
    double feed_number = 0;      ///< F as written, where it paces the interpolator itself; otherwise 0
    bool exact_arc_end = false;  ///< the DDA must meet the arc's end exactly
};

class DecodedBlockSink {
public:
    DecodedBlockSink() = default;
    DecodedBlockSink(const DecodedBlockSink&) = delete;
    DecodedBlockSink& operator=(const DecodedBlockSink&) = delete;
    virtual ~DecodedBlockSink() = default;

    virtual void take(const DecodedBlock& decoded) = 0;
    virtual void cycle(program::Drill drill) = 0;
};

/// Thrown inside a control when it stops. `replay` catches it and passes it on as an alarm.
struct ControlAlarm {
    Code code = Code::format;
    std::string message{};
    TapeLocation location{};
    std::optional<std::size_t> row{};  ///< if one row is to blame
};

}  // namespace tapecam::control
