// From a block's characters to its words, in any of the layouts that write numbers with characters.
#pragma once

#include <array>
#include <string_view>

#include "control/reading/expressions.hpp"
#include "control/reading/words.hpp"
#include "machine/machine.hpp"

namespace tapecam::control {

class WordParser {
public:
    WordParser(const machine::BlockFormat& format, Words& words);

    /// Fills the words, whose location is already set. Throws `ControlAlarm` for a block that the control would refuse.
    void parse(std::string_view block);

private:
    void parse_free_form(std::string_view rest);
    void parse_addressed(std::string_view rest);
    void parse_tab_sequential(std::string_view rest);
    void parse_fixed(std::string_view rest);
    void take_comment(std::string_view& rest);
    void free_word(std::string_view& rest);
    void check_program_number(bool has_digits, std::string_view rest) const;
    [[noreturn]] void refuse_word(char letter, std::string_view fault) const;
    void strict_word(const machine::WordFormat& word, std::string_view& rest);
    void whole_field(const machine::WordFormat& word, std::string_view field);
    [[nodiscard]] const machine::WordFormat& format_of(char letter) const;
    [[noreturn]] void refuse_letter(char letter) const;
    [[noreturn]] void refuse_size(char letter) const;
    void store(char letter, double value);
    void store_code(char letter, double value);
    void store_count(const machine::WordFormat& word, double count, int digits);

    const machine::BlockFormat& format_;
    Words& words_;
    Expressions expressions_;
    std::array<const machine::WordFormat*, 26> by_letter_{};
};

}  // namespace tapecam::control
