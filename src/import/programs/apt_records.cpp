#include "import/programs/apt_records.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/tolerance.hpp"

namespace tapecam::input {

bool AptRecord::has(std::string_view minor) const { return std::ranges::find(fields, minor) != fields.end(); }

double AptRecord::number(std::size_t field) const {
    const std::optional<double> value = field < fields.size() ? parse_number(fields[field]) : std::nullopt;
    if (!value || std::abs(*value) > tolerance::farthest / 1000)
        refuse(fmt::format("{} needs a number where it has {}", major,
                           field < fields.size() ? excerpt(fields[field]) : "nothing"),
               "Mend the record");
    return *value;
}

std::vector<double> AptRecord::numbers(std::size_t minimum, std::size_t maximum) const {
    if (fields.size() < minimum || fields.size() > maximum)
        refuse(fmt::format("{} has {} numbers, not {} to {}", major, fields.size(), minimum, maximum),
               "Mend the record");
    std::vector<double> values;
    for (std::size_t i = 0; i < fields.size(); ++i) values.push_back(number(i));
    return values;
}

double AptRecord::first_number() const {
    const auto found =
        std::ranges::find_if(fields, [](const std::string& field) { return parse_number(field).has_value(); });
    return number(static_cast<std::size_t>(found - fields.begin()));
}

std::optional<double> AptRecord::after(std::initializer_list<std::string_view> minors) const {
    for (const std::string_view minor : minors)
        if (has(minor)) return number(static_cast<std::size_t>(std::ranges::find(fields, minor) - fields.begin()) + 1);
    return std::nullopt;
}

void AptRecord::refuse(const std::string& cause, const std::string& remedy) const { throw Error(where, cause, remedy); }

std::optional<AptRecord> next_apt_record(Lines& lines, const std::string& file) {
    std::string text;
    std::size_t first_line = 0;
    bool goes_on = true;
    bool is_comment = false;
    while (goes_on || text.empty()) {
        const std::optional<std::string_view> line = lines.next();
        if (!line && !text.empty())
            throw Error(at_line(file, first_line), "the file ends inside a record", "Copy or export it again");
        if (!line) return std::nullopt;
        const std::string_view whole = trimmed(*line);
        const std::string_view content = trimmed(whole.substr(0, whole.find("$$")));
        // Creo continues its comments with $ too.
        const bool skipped = is_comment || content.empty();
        is_comment = skipped && whole.ends_with('$') && !whole.ends_with("$$");
        if (skipped) continue;
        if (text.empty()) first_line = lines.number();
        goes_on = content.ends_with('$');
        text += content.substr(0, content.size() - (goes_on ? 1 : 0));
    }
    const std::size_t end = std::min(text.find_first_of("/ \t"), text.size());
    AptRecord record{at_line(file, first_line), upper_case(text.substr(0, end))};
    std::string_view rest = trimmed(std::string_view(text).substr(end));
    if (rest.starts_with('/')) rest = trimmed(rest.substr(1));
    if (!rest.empty())
        for (const std::string_view field : split(rest, ',')) record.fields.push_back(upper_case(trimmed(field)));
    record.text = rest;
    record.line = first_line;
    return record;
}

}  // namespace tapecam::input
