#include "control/replay.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "control/pulses/drive.hpp"
#include "control/reading/binary_rows.hpp"
#include "control/reading/block_splitter.hpp"
#include "control/reading/interpreter.hpp"
#include "control/reading/word_parser.hpp"

namespace tapecam::control {
namespace {

bool has_more_blocks(BlockSplitter& splitter, Origin& origin) {
    try {
        while (const std::optional<std::string_view> block = splitter.next(origin))
            if (!block->starts_with('(') && !block->starts_with(';')) return true;
        return false;
    } catch (const Stop&) {
        return true;
    }
}

void read_characters(const tape::Tape& tape, const machine::Machine& machine, const Setup& setup, OrderSink& orders,
                     std::vector<Caution>& cautions, const Progress& progress) {
    constexpr std::size_t blocks_per_report = 256;
    Words words;
    BlockSplitter splitter(tape, machine.tape, cautions);
    WordParser parser(machine.blocks, words);
    Interpreter interpreter(machine, setup, words, orders, cautions);
    bool running = true;
    while (running) {
        const std::optional<std::string_view> block = splitter.next(words.origin);
        if (!block) break;
        parser.parse(*block);
        if (words.given == 0) continue;
        running = interpreter.execute();
        if (++words.origin.block % blocks_per_report == 0)
            progress("replaying", static_cast<double>(words.origin.end_row) / static_cast<double>(tape.size()));
    }
    interpreter.finish();
    if (!running) {
        if (has_more_blocks(splitter, words.origin))
            cautions.push_back(
                {"this and all that follows lie past the program's end, and are never run", words.origin});
        return;
    }
    const machine::TapeEnd end = machine.tape.end;
    // LinuxCNC also takes a closing % for the end; a control that frames every tape with it does not.
    const bool stop_ends =
        end == machine::TapeEnd::rewind_stop || (machine.blocks.free_form && !machine.tape.percent_framing);
    if (words.origin.block == 0 || (end != machine::TapeEnd::optional && !(stop_ends && splitter.met_rewind_stop())))
        throw Stop{AlarmCode::truncated,
                   words.origin.block == 0                ? "the tape holds no block"
                   : end == machine::TapeEnd::rewind_stop ? "the tape ends without its rewind stop"
                                                          : "the tape ends without M02 or M30",
                   words.origin, words.origin.end_row};
    orders.take(
        {{.origin = Origin{words.origin.block - 1, words.origin.first_row, words.origin.end_row}, .halt = Halt::end}});
}

std::size_t line_at(const tape::Tape& tape, std::size_t row) {
    Lines lines(tape.bytes);
    while (lines.next() && tape.size() - lines.rest().size() <= row) continue;
    return lines.number();
}

}  // namespace

Warnings replay(const tape::Tape& tape, const machine::Machine& machine, const Setup& setup, MotionSink& sink,
                const Progress& progress) {
    std::vector<Caution> cautions;
    const auto is_text = [&] { return code_of(tape, machine.tape) == tape::Code::text; };
    sink.begin(setup.start);
    Drive drive(machine, setup, sink);
    try {
        if (machine.blocks.layout == machine::Layout::binary_rows) {
            read_binary_rows(tape, machine, setup.start, drive, progress);
        } else {
            read_characters(tape, machine, setup, drive, cautions, progress);
        }
    } catch (const Stop& stop) {
        const std::size_t row = stop.row.value_or(stop.origin.first_row);
        sink.alarm({stop.code, is_text() ? fmt::format("line {}: {}", line_at(tape, row), stop.message) : stop.message,
                    stop.origin.block, row, drive.clock(), drive.position()});
    }
    sink.end(drive.clock());
    Warnings warnings;
    for (const auto& [message, origin] : cautions)
        warnings.push_back(is_text() ? fmt::format("line {}: {}", line_at(tape, origin.first_row), message)
                                     : fmt::format("block {}: {}", origin.block, message));
    return warnings;
}

}  // namespace tapecam::control
