#include "import/tool_table.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace tapecam::input {
namespace {

constexpr std::string_view tool_table_letters = "TPXYZABCUVWDIJQ";
constexpr double highest_tool_number = 99999;
constexpr double largest_tool_size = 10000;

/// A word is a letter and all up to the next letter.
std::map<char, double> tool_words_of(std::string_view text, const Where& where) {
    std::map<char, double> words;
    const std::string capitals = upper_case(text);
    for (std::string_view rest = capitals; !rest.empty();) {
        const std::string_view word = trimmed(rest.substr(0, rest.find_first_of("ABCDFGHIJKLMNOPQRSTUVWXYZ", 1)));
        const char letter = word.front();
        if (tool_table_letters.find(letter) == std::string_view::npos)
            throw Error(where, excerpt(word) + " is no word of a LinuxCNC tool table",
                        "Write each tool like T1 P1 D6 Z0, with ; before a comment");
        const std::optional<double> number = parse_number(word.substr(1));
        if (!number)
            throw Error(where, fmt::format("{} is not a letter and a number", excerpt(word)),
                        "Write numbers with a decimal point, and put ; before a comment");
        if (!words.emplace(letter, *number).second)
            throw Error(where, fmt::format("the word {} is given twice", letter), "Give each tool a line of its own");
        rest = trimmed(rest.substr(word.size()));
    }
    return words;
}

TableTool table_tool_of(std::map<char, double> words, const Where& where) {
    if (!words.contains('T')) throw Error(where, "the line has no tool number", "Begin it with T and the number");
    const double number = words['T'];
    if (number < 0 || number > highest_tool_number || number != std::floor(number))
        throw Error(where, fmt::format("T{:g} is no tool's number", number),
                    fmt::format("Use a whole number from 0 to {:g}", highest_tool_number));
    if (words['D'] < 0)
        throw Error(where, fmt::format("the diameter D{:g} is negative, like a correction for wear", words['D']),
                    "Give the cutter's whole diameter");
    for (const char letter : {'D', 'Z'})
        if (std::abs(words[letter]) > largest_tool_size)
            throw Error(where,
                        fmt::format("{}{:g} is over the limit of {:g} mm", letter, words[letter], largest_tool_size),
                        "Give sizes in millimetres");
    return {static_cast<int>(number), words['D'], words['Z']};
}

}  // namespace

std::vector<TableTool> read_tool_table(const std::string& path) { return parse_tool_table(read_file(path), path); }

std::vector<TableTool> parse_tool_table(std::string bytes, const std::string& file) {
    const std::string text = decoded_text(std::move(bytes));
    std::vector<TableTool> tools;
    std::map<int, std::size_t> line_of_tool;
    Lines lines(text);
    while (const std::optional<std::string_view> line = lines.next()) {
        const std::size_t comment = std::min(line->find(';'), line->size());
        const std::string_view words = trimmed(line->substr(0, comment));
        if (words.empty()) continue;
        const Where where = at_line(file, lines.number());
        TableTool tool = table_tool_of(tool_words_of(words, where), where);
        tool.name = printable(trimmed(line->substr(std::min(comment + 1, line->size()))));
        tool.line = lines.number();
        if (const auto [first, is_new] = line_of_tool.emplace(tool.number, tool.line); !is_new)
            throw Error(where, fmt::format("tool {} is also on line {}", tool.number, first->second),
                        "Remove one, or renumber it");
        tools.push_back(std::move(tool));
    }
    if (tools.empty()) throw Error({file}, "the tool table holds no tool", "Write each tool like T1 P1 D6 Z0");
    return tools;
}

}  // namespace tapecam::input
