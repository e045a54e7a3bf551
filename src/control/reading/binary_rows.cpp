#include "control/reading/binary_rows.hpp"

#include <fmt/core.h>

#include "control/pulses/interpolators.hpp"

namespace tapecam::control {
namespace {

using tape::hidam::Function;

class BinaryReader {
public:
    BinaryReader(const tape::Tape& tape, const machine::Machine& machine, Vec3 start, DecodedBlockSink& drive)
        : tape_(tape), machine_(machine), start_(start), drive_(drive), end_(tape.bytes.find_last_not_of('\0') + 1) {}

    void read(const Progress& progress) {
        TapeLocation location;
        for (; location.first_row < end_; location.first_row = location.end_row) {
            location.end_row = location.first_row + 1;
            const std::optional<Function> function = function_at(location.first_row, location);
            if (!function) throw ControlAlarm{Code::format, "a data row stands outside any block", location};
            if (function == Function::blank) continue;
            if (function == Function::block) {
                move(location);
            } else if (act(*function, location) == Halt::end) {
                return;
            }
            ++location.block;
            progress("replaying", static_cast<double>(location.end_row) / static_cast<double>(end_));
        }
        throw ControlAlarm{Code::truncated, "the tape ends without its stop row", location, end_};
    }

private:
    /// Nothing for a data row.
    [[nodiscard]] std::optional<Function> function_at(std::size_t row, const TapeLocation& location) const {
        const std::optional<Function> function = tape::hidam::function_of(tape_[row]);
        if (!function && !tape::hidam::data_of(tape_[row]))
            throw ControlAlarm{Code::code, fmt::format("the holes {:02X} are no word of the code", tape_[row]),
                               location, row};
        return function;
    }

    void move(TapeLocation& location) {
        while (location.end_row < end_ && !function_at(location.end_row, location)) ++location.end_row;
        if (location.end_row == end_)
            throw ControlAlarm{Code::truncated, "the tape ends inside a move", location, end_};
        const BinaryMove move = decode_binary_move(tape_, machine_.blocks, location);
        check_transfer(location);
        running_ = move.duration;
        running_end_row_ = location.end_row;
        position_ = position_ + move.pulses;
        drive_.take({{.location = location,
                      .action = move.pulses == Pulses{} ? Action::dwell : Action::line,
                      .switches = switches_,
                      .to = start_ + in_millimetres(position_, machine_.pulse),
                      .feed = feed_over(length(in_millimetres(move.pulses, machine_.pulse)), move.duration),
                      .duration = move.duration}});
    }

    void check_transfer(const TapeLocation& location) const {
        const auto rows = static_cast<double>(location.end_row - running_end_row_);
        const double rate = machine_.tape.rows_per_second;
        if (running_.value > 0 && rate > 0 && rows > rate * running_.value)
            throw ControlAlarm{
                Code::transfer,
                fmt::format("the {} rows up to this move's end take {:.2f} s to read, but the move before lasts {} s",
                            rows, rows / rate, running_.value),
                location};
    }

    Halt act(Function function, const TapeLocation& location) {
        Halt halt = Halt::none;
        if (function == Function::stop) halt = location.end_row == end_ ? Halt::end : Halt::stop;
        if (function == Function::planned_stop) halt = Halt::planned_stop;
        if (function == Function::spindle_on || function == Function::spindle_off)
            switches_.spindle = function == Function::spindle_on;
        if (function == Function::coolant_on || function == Function::coolant_off)
            switches_.coolant = function == Function::coolant_on;
        if (halt == Halt::stop) running_ = Seconds();
        drive_.take({{.location = location, .halt = halt, .switches = switches_}});
        return halt;
    }

    const tape::Tape& tape_;
    const machine::Machine& machine_;
    Vec3 start_;
    DecodedBlockSink& drive_;
    std::size_t end_;  ///< where the trailer begins
    Pulses position_;
    MachineFunctions switches_;
    Seconds running_;  ///< how long the move lasts during which the next is read; 0 at rest
    std::size_t running_end_row_ = 0;
};

}  // namespace

BinaryMove decode_binary_move(const tape::Tape& tape, const machine::BlockFormat& format,
                              const TapeLocation& location) {
    const auto value = [&](std::size_t row) { return tape::hidam::data_of(tape[row]).value_or(0); };
    const std::size_t rows = location.end_row - location.first_row - 1;
    const unsigned time = value(location.end_row - 1);
    const std::size_t wanted = static_cast<std::size_t>(format.digits_at_time_zero) + time + 2;
    if (rows != wanted)
        throw ControlAlarm{Code::line_time,
                           fmt::format("a move with time {} has {} data rows, not {}", time, rows, wanted), location};
    BinaryMove move{.duration = Seconds(format.seconds_at_time_zero << time)};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        for (std::size_t row = location.first_row + 1; row < location.end_row - 2; ++row)
            move.pulses[axis] = 2 * move.pulses[axis] + (value(row) >> axis & 1);
        if ((value(location.end_row - 2) >> axis & 1) != 0) move.pulses[axis] = -move.pulses[axis];
    }
    return move;
}

void read_binary_rows(const tape::Tape& tape, const machine::Machine& machine, Vec3 start, DecodedBlockSink& drive,
                      const Progress& progress) {
    BinaryReader(tape, machine, start, drive).read(progress);
}

}  // namespace tapecam::control
