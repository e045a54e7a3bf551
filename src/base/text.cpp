#include "base/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "base/encoding.hpp"

namespace tapecam {
namespace {

bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

std::string shifted_case(std::string_view text, char from, char to) {
    std::string result(text);
    for (char& c : result)
        if (c >= from && c < from + 26) c = static_cast<char>(c - from + to);
    return result;
}

std::size_t edits_between(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 0; j < b.size(); ++j) {
            const std::size_t best = std::min({row[j] + 1, row[j + 1] + 1, diagonal + (letter == b[j] ? 0 : 1)});
            diagonal = row[j + 1];
            row[j + 1] = best;
        }
    }
    return row.back();
}

}  // namespace

std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    return text;
}

std::string lower_case(std::string_view text) { return shifted_case(text, 'A', 'a'); }

std::string upper_case(std::string_view text) { return shifted_case(text, 'a', 'A'); }

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
        parts.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    parts.push_back(text);
    return parts;
}

std::string joined(std::span<const std::string> items, std::string_view separator) {
    std::string result;
    for (const std::string& item : items) {
        if (&item != items.data()) result += separator;
        result += item;
    }
    return result;
}

std::optional<double> parse_number_or_nan(std::string_view text) {
    text = trimmed(text);
    if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
    double number = 0;
    const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (fault != std::errc{} || end != text.data() + text.size()) return std::nullopt;
    return number;
}

std::optional<double> parse_number(std::string_view text) {
    const std::optional<double> number = parse_number_or_nan(text);
    return number && std::isfinite(*number) ? number : std::nullopt;
}

void append_fixed(std::string& out, double number, int decimals) {
    static constexpr std::array<double, 10> tens{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
    const double scaled = std::abs(number) * tens.at(static_cast<std::size_t>(decimals)) + 0.5;
    if (!(scaled < 1e18)) {
        out += fmt::format("{:.{}f}", number, decimals);
        return;
    }
    auto digits = static_cast<std::uint64_t>(scaled);
    const bool negative = number < 0 && digits != 0;
    std::array<char, 24> buffer{};
    std::size_t first = buffer.size();
    for (int place = 0; place <= decimals || digits != 0; ++place, digits /= 10) {
        if (place == decimals && decimals > 0) buffer[--first] = '.';
        buffer[--first] = static_cast<char>('0' + digits % 10);
    }
    if (negative) buffer[--first] = '-';
    out.append(&buffer[first], buffer.size() - first);
}

std::string fixed(double number, int decimals) {
    std::string text;
    append_fixed(text, number, decimals);
    return text;
}

std::string counted(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string printable(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const auto lead = static_cast<unsigned char>(text[0]);
        const std::string_view character = text.substr(0, lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : lead >= 0xC0 ? 2 : 1);
        const bool is_whole = lead < 0x80 || is_utf8(character);
        // U+0080 to U+009F are controls too.
        const bool is_control = lead < ' ' || lead == 0x7F || (lead == 0xC2 && character < "\xC2\xA0");
        result += is_whole && !is_control ? character : "?";
        text.remove_prefix(is_whole ? character.size() : 1);
    }
    return result;
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t longest = 40;
    std::size_t size = std::min(text.size(), longest);
    while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) --size;
    return "'" + printable(text.substr(0, size)) + (size < text.size() ? "...'" : "'");
}

std::string escaped_markup(std::string_view text) {
    std::string result;
    for (const char c : text) {
        switch (c) {
            case '&': result += "&amp;"; break;
            case '<': result += "&lt;"; break;
            case '>': result += "&gt;"; break;
            case '"': result += "&quot;"; break;
            case '\'': result += "&#39;"; break;
            default: result += static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t' ? ' ' : c;
        }
    }
    return result;
}

std::string nearest_word(std::string_view word, std::span<const std::string> candidates) {
    const std::string wanted = lower_case(word.substr(0, 64));
    const auto edits = [&](const std::string& candidate) { return edits_between(wanted, lower_case(candidate)); };
    return candidates.empty() ? std::string() : *std::ranges::min_element(candidates, {}, edits);
}

std::optional<std::string_view> Lines::next() {
    if (rest_.empty()) return std::nullopt;
    std::size_t end = 0;
    while (end < rest_.size() && rest_[end] != '\n' && rest_[end] != '\r') ++end;
    const std::string_view line = rest_.substr(0, end);
    if (end + 1 < rest_.size() && rest_[end] == '\r' && rest_[end + 1] == '\n') ++end;
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
    ++number_;
    return line;
}

}  // namespace tapecam
