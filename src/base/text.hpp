// Small jobs on UTF-8 text that every reader and writer needs. None depends on the locale.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tapecam {

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string joined(std::span<const std::string> items, std::string_view separator = ", ");

/// A finite number that fills the text, blanks and a plus sign apart.
std::optional<double> parse_number(std::string_view text);
/// Also "nan" and "inf", with which scans mark the points that they missed.
std::optional<double> parse_number_or_nan(std::string_view text);

/// A number with so many decimals, and never "-0.000".
std::string fixed(double number, int decimals);
void append_fixed(std::string& out, double number, int decimals);

/// "1 loop", "2 loops".
std::string counted(std::size_t count, std::string_view noun);

/// Text that cannot steer a terminal: each control character or byte that is not UTF-8 becomes a question mark.
std::string printable(std::string_view text);

/// Text from a user's file, made safe and short enough to quote in a message.
std::string excerpt(std::string_view text);

/// Text that stays text in HTML and SVG, inside attributes too.
std::string escaped_markup(std::string_view text);

/// The candidate with the fewest edits from `word`.
std::string nearest_word(std::string_view word, std::span<const std::string> candidates);

/// Walks the lines of a text that may end them with LF, CR LF or CR.
class Lines {
public:
    explicit Lines(std::string_view text) : rest_(text) {}

    std::optional<std::string_view> next();
    /// Of the line last given, from 1.
    [[nodiscard]] std::size_t number() const { return number_; }
    [[nodiscard]] std::string_view rest() const { return rest_; }

private:
    std::string_view rest_;
    std::size_t number_ = 0;
};

}  // namespace tapecam
