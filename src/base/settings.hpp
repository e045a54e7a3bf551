// TOML files as machine and job files use them: every value knows its line, and a misspelt key is an error that
// names the nearest valid one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/error.hpp"

namespace tapecam {

class Setting {
public:
    enum class Type { text, number, boolean, list, table };

    /// The top table of a TOML file in any encoding. `file` is only for messages.
    static Setting parse(std::string bytes, const std::string& file);

    [[nodiscard]] Type type() const { return type_; }
    [[nodiscard]] const std::string& key() const { return key_; }
    [[nodiscard]] Where where() const { return at_line(file_, line_); }
    /// The value as a user would write it.
    [[nodiscard]] std::string spelled() const;

    // Each of these throws an error with the line if the value is of another type or out of range.
    [[nodiscard]] const std::string& text() const;
    [[nodiscard]] bool boolean() const;
    [[nodiscard]] double number(double minimum, double maximum) const;
    [[nodiscard]] int integer(int minimum, int maximum) const;
    /// A number of millimetres, or a text with a unit such as "0.25in".
    [[nodiscard]] double length(double minimum, double maximum) const;
    /// A list's items, or a table's entries in the file's order.
    [[nodiscard]] const std::vector<Setting>& items() const;

    template <class Choice>
    [[nodiscard]] Choice choice(std::initializer_list<std::pair<std::string_view, Choice>> choices) const {
        std::vector<std::string> names;
        for (const auto& [name, value] : choices) names.emplace_back(name);
        return (choices.begin() + index_among(names))->second;
    }

    /// A table's entry, or null.
    [[nodiscard]] const Setting* find(std::string_view key) const;
    [[nodiscard]] const Setting& require(std::string_view key) const;
    /// Throws for the first entry of this table that is none of `known`.
    void allow_only(const std::vector<std::string>& known) const;

    [[noreturn]] void reject(const std::string& cause, const std::string& remedy) const;

private:
    friend struct SettingBuilder;

    void expect(Type type, std::string_view what) const;
    [[nodiscard]] double within(double value, double minimum, double maximum) const;
    [[nodiscard]] std::size_t index_among(const std::vector<std::string>& names) const;

    Type type_ = Type::table;
    std::string file_;
    std::size_t line_ = 1;
    std::string key_;
    std::string text_;
    double number_ = 0;
    std::vector<Setting> items_;
};

}  // namespace tapecam
