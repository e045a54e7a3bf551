// Finds the blocks of a character tape, and makes the checks that a reader makes: holes in a row, rows in a block.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "control/decoded_block.hpp"
#include "machine/machine.hpp"

namespace tapecam::control {

/// Which of the codes that the machine reads the tape is in.
tape::Code code_of(const tape::Tape& tape, const machine::TapeFormat& format);

class BlockSplitter {
public:
    BlockSplitter(const tape::Tape& tape, const machine::TapeFormat& format, Findings& findings);

    /// The next block's characters, without its end of block; nothing at the end of the tape or at its rewind stop.
    /// Sets the rows in `location`.
    std::optional<std::string_view> next(TapeLocation& location);

    [[nodiscard]] bool met_rewind_stop() const { return met_rewind_stop_; }
    /// The first that was met, whether it opens the tape or closes it.
    [[nodiscard]] const std::optional<TapeLocation>& first_rewind_stop() const { return first_rewind_stop_; }
    /// A splitter for what follows the closing rewind stop.
    [[nodiscard]] BlockSplitter past_rewind_stop() const;

private:
    void skip_label(Findings& findings);
    std::string_view text_line(TapeLocation& location);
    std::string_view punched_block(TapeLocation& location);
    [[nodiscard]] bool ends_the_tape(std::string_view block, const TapeLocation& location);

    const tape::Tape& tape_;
    const machine::TapeFormat& format_;
    tape::Code code_;
    std::size_t row_ = 0;
    std::size_t line_ = 1;  ///< of `row_`, in text
    std::optional<TapeLocation> first_rewind_stop_;
    // In text, the next LF and CR: a file without one of them is searched for it only once.
    std::size_t next_feed_ = 0;
    std::size_t next_return_ = 0;
    std::string block_;
    bool begun_ = false;
    bool met_rewind_stop_ = false;
};

}  // namespace tapecam::control
