#include "control/reading/block_splitter.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace tapecam::control {

namespace {

void check_row_count(std::size_t rows, const TapeLocation& location) {
    if (rows % 2 != 0)
        throw ControlAlarm{Code::parity, fmt::format("TV check: the block has {} rows, an odd number", rows), location};
}

}  // namespace

tape::Code code_of(const tape::Tape& tape, const machine::TapeFormat& format) {
    tape::Code best = format.code;
    for (const tape::Code other : format.also_reads)
        if (tape::likeness(tape, other) > tape::likeness(tape, best)) best = other;
    return best;
}

BlockSplitter::BlockSplitter(const tape::Tape& tape, const machine::TapeFormat& format, Findings& findings)
    : tape_(tape), format_(format), code_(code_of(tape, format)) {
    if (format.label_skip) skip_label(findings);
}

void BlockSplitter::skip_label(Findings& findings) {
    const std::string_view bytes = tape_.bytes;
    std::size_t end = bytes.find(static_cast<char>(*tape::row_of(code_, tape::mark::end_of_block)));
    if (code_ == tape::Code::text && end == std::string_view::npos) end = bytes.find('\r');
    row_ = end == std::string_view::npos ? bytes.size() : end + 1;
    for (Lines lines(bytes.substr(0, row_)); lines.next();) ++line_;
    const std::string_view label = trimmed(bytes.substr(0, row_));
    if (code_ == tape::Code::text && label.find_first_of("0123456789") < label.find_first_of("%(Oo"))
        findings.push_back(
            in_block(caution(Code::format, "",
                             "the control skips " + excerpt(label) + " as a label; put a line with % before it"),
                     {.line = 1}));
}

std::optional<std::string_view> BlockSplitter::next(TapeLocation& location) {
    while (row_ < tape_.size() && !met_rewind_stop_) {
        location.first_row = row_;
        const std::string_view block = code_ == tape::Code::text ? text_line(location) : punched_block(location);
        location.end_row = row_;
        if (!block.empty() && !ends_the_tape(block, location)) return block;
    }
    return std::nullopt;
}

/// A rewind stop before the first block opens the tape; any other closes it.
bool BlockSplitter::ends_the_tape(std::string_view block, const TapeLocation& location) {
    if (block.front() != tape::mark::rewind_stop) {
        begun_ = begun_ || (block.front() != '(' && block.front() != ';');
        return false;
    }
    if (!first_rewind_stop_) first_rewind_stop_ = location;
    met_rewind_stop_ = begun_;
    return true;
}

BlockSplitter BlockSplitter::past_rewind_stop() const {
    BlockSplitter rest = *this;
    rest.met_rewind_stop_ = rest.begun_ = false;
    return rest;
}

std::string_view BlockSplitter::text_line(TapeLocation& location) {
    const std::string_view bytes = tape_.bytes;
    while (row_ < bytes.size() && bytes[row_] == tape::mark::blank) location.first_row = ++row_;
    if (next_feed_ < row_ || row_ == 0) next_feed_ = std::min(bytes.find('\n', row_), bytes.size());
    if (next_return_ < row_ || row_ == 0) next_return_ = std::min(bytes.find('\r', row_), bytes.size());
    const std::size_t end = std::min(next_feed_, next_return_);
    std::string_view line = bytes.substr(row_, end - row_);
    row_ = std::min(end + 1, bytes.size());
    location.line = line_;
    if (end == next_feed_ || end + 1 != next_feed_) ++line_;  // CR LF ends one line
    if (format_.tv_check && !trimmed(line).empty() && line[0] != tape::mark::rewind_stop) {
        check_row_count(next_feed_ - bytes.rfind('\n', location.first_row), location);
    }
    if (line.ends_with('\x1a')) line.remove_suffix(1);  // DOS closes a file with it
    return line.empty() || (line.front() > ' ' && line.back() > ' ') ? line : trimmed(line);
}

std::string_view BlockSplitter::punched_block(TapeLocation& location) {
    block_.clear();
    std::size_t rows = 0;
    for (; row_ < tape_.size(); ++row_) {
        const char character = tape::character_of(code_, tape_[row_]);
        if (character == tape::mark::bad_parity)
            throw ControlAlarm{Code::parity, fmt::format("the holes {:02X} have the wrong parity", tape_[row_]),
                               location, row_};
        if (character == tape::mark::unknown)
            throw ControlAlarm{Code::code, fmt::format("the holes {:02X} are no character", tape_[row_]), location,
                               row_};
        if (character == tape::mark::blank && !block_.empty())
            throw ControlAlarm{Code::parity, "a blank row stands inside a block", location, row_};
        if (character == tape::mark::blank) location.first_row = row_ + 1;
        if (character == tape::mark::blank || character == tape::mark::deleted) continue;
        ++rows;
        if (character == tape::mark::end_of_block) break;
        if (character != '\r') block_.push_back(character);
        if (block_ == "%") {
            ++row_;
            return block_;
        }
    }
    if (row_ == tape_.size()) {
        if (!block_.empty()) throw ControlAlarm{Code::truncated, "the tape ends inside a block", location, row_};
        return {};
    }
    if (format_.tv_check && !block_.empty()) check_row_count(rows, location);
    ++row_;
    return std::string_view(block_).substr(0, block_.find_last_not_of(' ') + 1);
}

}  // namespace tapecam::control
