#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/tolerance.hpp"
#include "base/units.hpp"

namespace tapecam::cli {

std::optional<std::string> Arguments::text(std::string_view name) const {
    for (const auto& [key, value] : options)
        if (key == name) return value;
    return std::nullopt;
}

std::string Arguments::required(std::string_view name) const {
    if (auto value = text(name)) return *value;
    throw Error({}, fmt::format("--{} is missing", name), "Add it; --help shows an example");
}

std::vector<std::string> Arguments::all(std::string_view name) const {
    std::vector<std::string> values;
    for (const auto& [key, value] : options)
        if (key == name) values.push_back(value);
    return values;
}

std::optional<double> Arguments::number(std::string_view name, double minimum, double maximum) const {
    if (!has(name)) return std::nullopt;
    const std::optional<double> value = parse_number(*text(name));
    if (!value) reject(name, "is not a number", "Write it with a decimal point, as in 2.5");
    return within(name, *value, minimum, maximum);
}

std::optional<int> Arguments::integer(std::string_view name, int minimum, int maximum) const {
    const std::optional<double> value = number(name, minimum, maximum);
    if (!value) return std::nullopt;
    if (*value != std::floor(*value)) reject(name, "is not a whole number", "Leave out the fraction");
    return static_cast<int>(*value);
}

std::optional<double> Arguments::length(std::string_view name, double minimum, double maximum) const {
    if (!has(name)) return std::nullopt;
    const std::optional<double> value = parse_length(*text(name));
    if (!value) reject(name, "is not a length", "Write millimetres as in 2.5, or add a unit as in 0.25in");
    return within(name, *value, minimum, maximum);
}

std::optional<std::vector<double>> Arguments::lengths(std::string_view name, std::size_t count) const {
    const std::optional<std::string> list = text(name);
    if (!list) return std::nullopt;
    const std::vector<std::string_view> parts = split(*list, ',');
    std::vector<double> values;
    for (const std::string_view part : parts)
        if (const auto value = parse_length(part))
            values.push_back(within(name, *value, -tolerance::farthest, tolerance::farthest));
    if (parts.size() != count || values.size() != count)
        reject(name, fmt::format("is not {} lengths", count), "Put commas between them, and no spaces");
    return values;
}

void Arguments::reject(std::string_view name, const std::string& cause, const std::string& remedy) const {
    const std::string value = text(name).value_or("");
    throw Error({"", fmt::format("--{}", name)}, value.empty() ? cause : excerpt(value) + " " + cause, remedy);
}

std::size_t Arguments::index_among(std::string_view name, const std::vector<std::string>& names) const {
    const auto found = std::ranges::find(names, lower_case(required(name)));
    if (found == names.end()) reject(name, "is not a choice", "Choose from " + joined(names));
    return static_cast<std::size_t>(found - names.begin());
}

double Arguments::within(std::string_view name, double value, double minimum, double maximum) const {
    if (value < minimum || value > maximum)
        reject(name, "is out of range", fmt::format("Give a value from {} to {}", minimum, maximum));
    return value;
}

}  // namespace tapecam::cli
