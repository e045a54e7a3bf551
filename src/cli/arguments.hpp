// What the user typed after a command's name. Every getter throws an error that names the option if its value is
// not of the kind asked for.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace tapecam::cli {

struct Arguments {
    std::vector<std::string> files{};
    std::vector<std::pair<std::string, std::string>> options{};  ///< long name and value, in the order given

    [[nodiscard]] bool has(std::string_view name) const { return text(name).has_value(); }
    [[nodiscard]] std::optional<std::string> text(std::string_view name) const;
    [[nodiscard]] std::string required(std::string_view name) const;
    [[nodiscard]] std::vector<std::string> all(std::string_view name) const;
    [[nodiscard]] std::optional<double> number(std::string_view name, double minimum, double maximum) const;
    [[nodiscard]] std::optional<int> integer(std::string_view name, int minimum, int maximum) const;
    /// In millimetres; the user may add a unit.
    [[nodiscard]] std::optional<double> length(std::string_view name, double minimum, double maximum) const;
    /// `count` lengths with commas between them.
    [[nodiscard]] std::optional<std::vector<double>> lengths(std::string_view name, std::size_t count) const;

    template <class Choice>
    [[nodiscard]] std::optional<Choice> choice(
        std::string_view name, std::initializer_list<std::pair<std::string_view, Choice>> choices) const {
        if (!has(name)) return std::nullopt;
        std::vector<std::string> names;
        for (const auto& entry : choices) names.emplace_back(entry.first);
        return (choices.begin() + index_among(name, names))->second;
    }

    [[noreturn]] void reject(std::string_view name, const std::string& cause, const std::string& remedy) const;

private:
    [[nodiscard]] std::size_t index_among(std::string_view name, const std::vector<std::string>& names) const;
    [[nodiscard]] double within(std::string_view name, double value, double minimum, double maximum) const;
};

}  // namespace tapecam::cli
