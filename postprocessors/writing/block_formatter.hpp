// From words to rows: number formats, block layouts, the code and the frame around a character tape.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "machine/machine.hpp"
#include "tape/tape.hpp"

namespace tapecam::post {

/// A number in least increments of its word.
struct Word {
    char letter = 0;
    std::int64_t count = 0;
};

/// The characters of a number, without its letter. `bare_counts`: a number without a point would count increments.
std::string formatted_number(std::int64_t count, const machine::WordFormat& format, bool bare_counts);

class BlockFormatter {
public:
    BlockFormatter(const machine::Machine& machine, const std::string& label);

    /// Nothing, unless the tape is text for a control that has comments.
    void add_comment(const std::string& remark);
    /// Likewise for somebody else's text, in as many lines as it takes, none of which a control would act on.
    void add_source_comment(const std::string& text);
    /// The words are written in the machine's order. Throws a refusal for a number that its word cannot hold.
    void add_block(std::vector<Word> words);
    tape::Tape finish();

private:
    [[nodiscard]] std::string checked_number(std::int64_t count, const machine::WordFormat& format) const;
    void end_block();

    const machine::Machine& machine_;
    std::string text_;
    std::size_t counted_from_ = 0;  ///< where the TV check starts to count this block
    std::int64_t sequence_ = 0;
};

}  // namespace tapecam::post
