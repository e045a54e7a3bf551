// The HIDAM-402's tape: a move is a block row, the digits of three axes side by side, a sign row and a time row.
#pragma once

#include "control/decoded_block.hpp"
#include "control/replay.hpp"

namespace tapecam::control {

struct BinaryMove {
    Pulses pulses{};
    Seconds duration{};
};

/// The move in the data rows that follow the block row at `origin.first_row`. Throws `ControlAlarm` if rows and time
/// disagree.
BinaryMove decode_binary_move(const tape::Tape& tape, const machine::BlockFormat& format, const TapeLocation& location);

void read_binary_rows(const tape::Tape& tape, const machine::Machine& machine, Vec3 start, DecodedBlockSink& drive,
                      const Progress& progress);

}  // namespace tapecam::control
