#include "base/settings.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "base/units.hpp"

namespace tapecam {

struct SettingBuilder {
    static Setting from(const toml::node& node, std::string_view key, const std::string& file) {
        Setting setting;
        setting.file_ = file;
        setting.line_ = std::max<std::size_t>(1, node.source().begin.line);
        setting.key_ = key;
        if (const toml::table* table = node.as_table()) {
            for (const auto& [name, value] : *table) setting.items_.push_back(from(value, name.str(), file));
            std::ranges::stable_sort(setting.items_, {}, &Setting::line_);
        } else if (const toml::array* list = node.as_array()) {
            setting.type_ = Setting::Type::list;
            for (const toml::node& item : *list) setting.items_.push_back(from(item, key, file));
        } else if (node.is_string()) {
            setting.type_ = Setting::Type::text;
            setting.text_ = node.as_string()->get();
        } else if (node.is_boolean()) {
            setting.type_ = Setting::Type::boolean;
            setting.number_ = node.as_boolean()->get() ? 1 : 0;
        } else if (node.is_number()) {
            setting.type_ = Setting::Type::number;
            setting.number_ =
                node.is_integer() ? static_cast<double>(node.as_integer()->get()) : node.as_floating_point()->get();
        } else {
            setting.reject("is a date or a time", "Put it in quotes");
        }
        return setting;
    }
};

Setting Setting::parse(std::string bytes, const std::string& file) {
    constexpr std::size_t largest = 1 << 20;
    constexpr std::ptrdiff_t maximum_dots = 2000;  // each dot of a key nests a table, and toml++ recurses through them
    if (bytes.size() > largest) throw Error({file}, "a settings file may hold at most 1 MiB", "Check the file's name");
    const std::string decoded = decoded_text(std::move(bytes));
    std::string text;
    Lines lines(decoded);
    while (const auto line = lines.next()) {
        if (std::ranges::count(*line, '.') > maximum_dots)
            throw Error(at_line(file, lines.number()), "the line is too long", "Break it into several lines");
        text.append(*line).push_back('\n');
    }
    try {
        return SettingBuilder::from(toml::parse(text), "", file);
    } catch (const toml::parse_error& fault) {
        const std::string cause(fault.description());
        const bool in_escape =
            cause.find("escape sequence") != std::string::npos || cause.find("unicode scalar") != std::string::npos;
        throw Error(
            at_line(file, fault.source().begin.line), "not valid TOML: " + cause,
            in_escape ? "A backslash in double quotes starts an escape: write a path with / or put it in single quotes"
                      : "Write each setting as key = value, with text in quotes");
    }
}

std::string Setting::spelled() const {
    if (type_ == Type::text) return text_;
    if (type_ == Type::number) return fmt::format("{}", number_);
    if (type_ == Type::boolean) return number_ != 0 ? "true" : "false";
    std::vector<std::string> parts;
    parts.reserve(items_.size());
    for (const Setting& item : items_) parts.push_back((type_ == Type::table ? item.key_ + " " : "") + item.spelled());
    return joined(parts);
}

const std::string& Setting::text() const {
    expect(Type::text, "text in quotes");
    return text_;
}

bool Setting::boolean() const {
    expect(Type::boolean, "true or false");
    return number_ != 0;
}

double Setting::number(double minimum, double maximum) const {
    expect(Type::number, "a number");
    return within(number_, minimum, maximum);
}

int Setting::integer(int minimum, int maximum) const {
    if (number(minimum, maximum) != std::floor(number_)) reject("is not a whole number", "Leave out the fraction");
    return static_cast<int>(number_);
}

double Setting::length(double minimum, double maximum) const {
    if (type_ != Type::text) return number(minimum, maximum);
    const std::optional<double> millimetres = parse_length(text_);
    if (!millimetres) reject("is not a length", "Write millimetres as a number, or add a unit as in \"0.25in\"");
    return within(*millimetres, minimum, maximum);
}

const std::vector<Setting>& Setting::items() const {
    if (type_ != Type::table) expect(Type::list, "a list in brackets");
    return items_;
}

const Setting* Setting::find(std::string_view key) const {
    expect(Type::table, "a table");
    const auto found = std::ranges::find(items_, key, &Setting::key_);
    return found == items_.end() ? nullptr : &*found;
}

const Setting& Setting::require(std::string_view key) const {
    if (const Setting* found = find(key)) return *found;
    throw Error(where(), fmt::format("the key '{}' is missing", key),
                key_.empty() ? "Add it at the top of the file" : fmt::format("Add it to [{}]", key_));
}

void Setting::allow_only(const std::vector<std::string>& known) const {
    expect(Type::table, "a table");
    for (const Setting& entry : items_)
        if (std::ranges::find(known, entry.key_) == known.end())
            throw Error(entry.where(), "unknown key " + excerpt(entry.key_),
                        fmt::format("The nearest valid key is '{}'", nearest_word(entry.key_, known)));
}

void Setting::reject(const std::string& cause, const std::string& remedy) const {
    throw Error(where(), excerpt(key_) + " " + cause, remedy);
}

void Setting::expect(Type type, std::string_view what) const {
    if (type_ != type) reject("has the wrong kind of value", fmt::format("Give {}", what));
}

double Setting::within(double value, double minimum, double maximum) const {
    if (!(value >= minimum && value <= maximum))
        reject(fmt::format("is {}, which is out of range", value),
               fmt::format("Give a value from {} to {}", minimum, maximum));
    return value;
}

std::size_t Setting::index_among(const std::vector<std::string>& names) const {
    const auto found = std::ranges::find(names, lower_case(text()));
    if (found == names.end()) reject("cannot be " + excerpt(text_), "Choose from " + joined(names));
    return static_cast<std::size_t>(found - names.begin());
}

}  // namespace tapecam
