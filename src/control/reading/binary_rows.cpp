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
        Origin origin;
        for (; origin.first_row < end_; origin.first_row = origin.end_row) {
            origin.end_row = origin.first_row + 1;
            const std::optional<Function> function = function_at(origin.first_row, origin);
            if (!function) throw ControlAlarm{Code::format, "a data row stands outside any block", origin};
            if (function == Function::blank) continue;
            if (function == Function::block) {
                move(origin);
            } else if (act(*function, origin) == Halt::end) {
                return;
            }
            ++origin.block;
            progress("replaying", static_cast<double>(origin.end_row) / static_cast<double>(end_));
        }
        throw ControlAlarm{Code::truncated, "the tape ends without its stop row", origin, end_};
    }

private:
    /// Nothing for a data row.
    [[nodiscard]] std::optional<Function> function_at(std::size_t row, const Origin& origin) const {
        const std::optional<Function> function = tape::hidam::function_of(tape_[row]);
        if (!function && !tape::hidam::data_of(tape_[row]))
            throw ControlAlarm{Code::code, fmt::format("the holes {:02X} are no word of the code", tape_[row]), origin,
                               row};
        return function;
    }

    void move(Origin& origin) {
        while (origin.end_row < end_ && !function_at(origin.end_row, origin)) ++origin.end_row;
        if (origin.end_row == end_) throw ControlAlarm{Code::truncated, "the tape ends inside a move", origin, end_};
        const BinaryMove move = decode_binary_move(tape_, machine_.blocks, origin);
        check_transfer(origin);
        running_ = move.duration;
        running_end_row_ = origin.end_row;
        position_ = position_ + move.pulses;
        drive_.take({{.origin = origin,
                      .action = move.pulses == Pulses{} ? Action::dwell : Action::line,
                      .switches = switches_,
                      .to = start_ + in_millimetres(position_, machine_.pulse),
                      .feed = feed_over(length(in_millimetres(move.pulses, machine_.pulse)), move.duration),
                      .duration = move.duration}});
    }

    void check_transfer(const Origin& origin) const {
        const auto rows = static_cast<double>(origin.end_row - running_end_row_);
        const double rate = machine_.tape.rows_per_second;
        if (running_.value > 0 && rate > 0 && rows > rate * running_.value)
            throw ControlAlarm{
                Code::transfer,
                fmt::format("the {} rows up to this move's end take {:.2f} s to read, but the move before lasts {} s",
                            rows, rows / rate, running_.value),
                origin};
    }

    Halt act(Function function, const Origin& origin) {
        Halt halt = Halt::none;
        if (function == Function::stop) halt = origin.end_row == end_ ? Halt::end : Halt::stop;
        if (function == Function::planned_stop) halt = Halt::planned_stop;
        if (function == Function::spindle_on || function == Function::spindle_off)
            switches_.spindle = function == Function::spindle_on;
        if (function == Function::coolant_on || function == Function::coolant_off)
            switches_.coolant = function == Function::coolant_on;
        if (halt == Halt::stop) running_ = Seconds();
        drive_.take({{.origin = origin, .halt = halt, .switches = switches_}});
        return halt;
    }

    const tape::Tape& tape_;
    const machine::Machine& machine_;
    Vec3 start_;
    DecodedBlockSink& drive_;
    std::size_t end_;  ///< where the trailer begins
    Pulses position_;
    Switches switches_;
    Seconds running_;  ///< how long the move lasts during which the next is read; 0 at rest
    std::size_t running_end_row_ = 0;
};

}  // namespace

BinaryMove decode_binary_move(const tape::Tape& tape, const machine::BlockFormat& format, const Origin& origin) {
    const auto value = [&](std::size_t row) { return tape::hidam::data_of(tape[row]).value_or(0); };
    const std::size_t rows = origin.end_row - origin.first_row - 1;
    const unsigned time = value(origin.end_row - 1);
    const std::size_t wanted = static_cast<std::size_t>(format.digits_at_time_zero) + time + 2;
    if (rows != wanted)
        throw ControlAlarm{Code::line_time,
                           fmt::format("a move with time {} has {} data rows, not {}", time, rows, wanted), origin};
    BinaryMove move{.duration = Seconds(format.seconds_at_time_zero << time)};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        for (std::size_t row = origin.first_row + 1; row < origin.end_row - 2; ++row)
            move.pulses[axis] = 2 * move.pulses[axis] + (value(row) >> axis & 1);
        if ((value(origin.end_row - 2) >> axis & 1) != 0) move.pulses[axis] = -move.pulses[axis];
    }
    return move;
}

void read_binary_rows(const tape::Tape& tape, const machine::Machine& machine, Vec3 start, DecodedBlockSink& drive,
                      const Progress& progress) {
    BinaryReader(tape, machine, start, drive).read(progress);
}

}  // namespace tapecam::control
