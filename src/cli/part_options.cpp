#include "cli/part_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "cli/console.hpp"

namespace tapecam::cli {
namespace {

std::optional<LengthUnit> chosen_unit(const job::Choices& choices) {
    const job::Given* given = choices.find("units");
    if (given == nullptr) return std::nullopt;
    if (const std::optional<LengthUnit> unit = find_unit(given->text)) return unit;
    const std::optional<double> size = parse_length(given->text);
    constexpr double smallest = 1e-9;
    if (!size || *size < smallest || *size > tolerance::farthest)
        given->reject("is not a unit", "Choose from mm, cm, m, um, in, ft, mil, or give the length of one unit");
    return LengthUnit{"a given scale", *size};
}

double chosen_tolerance(const job::Choices& choices) {
    return choices.number("tolerance").value_or(tolerance::default_setting);
}

}  // namespace

OptionGroup options_of(job::Scope scope, std::string title) {
    OptionGroup group{std::move(title), {}};
    for (const job::Key& key : job::all_keys()) {
        if (key.scope != scope) continue;
        // A long list of words would push every option's help to the right.
        constexpr std::size_t longest_form = 16;
        Option option{std::string(key.name), std::string(key.form), std::string(key.help), key.repeats};
        if (key.form.size() > longest_form) {
            option.help = fmt::format("{}: {}", key.form, key.help);
            option.value = "WORD";
        }
        group.options.push_back(std::move(option));
    }
    return group;
}

OptionGroup part_options(std::initializer_list<std::string_view> names) {
    OptionGroup group = options_of(job::Scope::reading, "Reading the part");
    if (names.size() > 0)
        std::erase_if(group.options, [&](const Option& option) { return std::ranges::count(names, option.name) == 0; });
    return group;
}

job::Choices choices_of(const Arguments& arguments) {
    job::Choices choices;
    for (const job::Key& key : job::all_keys())
        for (const std::string& value : arguments.all(key.name))
            choices.add(job::parse_given(key, key.type == job::ValueType::on_off ? "true" : value,
                                         {"", fmt::format("--{}", key.name)}));
    return choices;
}

void require_reading_options_apply(const job::Choices& choices, input::InputKind kind) {
    const auto require = [&](std::string_view name, bool applies, const std::string& users) {
        if (!applies && choices.has(name))
            choices.find(name)->reject("would have no effect on this file", "Leave it out; it is for " + users);
    };
    const bool drawn = kind == input::InputKind::drawing;
    require("layer", drawn, "drawings");
    require("join", drawn, "drawings");
    require("columns", kind == input::InputKind::points, "point tables");
    require("up", !drawn || choices.number("up") == 0, "point sets, meshes and solids");
}

input::DrawingOptions drawing_options(const job::Choices& choices) {
    input::DrawingOptions options;
    options.units = chosen_unit(choices);
    options.layers = choices.texts("layer");
    options.join = choices.number("join").value_or(options.join);
    options.curve_error = tolerance::for_curves(chosen_tolerance(choices));
    return options;
}

input::ModelOptions model_options(const job::Choices& choices) {
    input::ModelOptions options;
    options.units = chosen_unit(choices);
    if (const job::Given* columns = choices.find("columns")) options.columns = columns->text;
    options.mesh_error = tolerance::for_meshing(chosen_tolerance(choices));
    options.up = choices.word("up", options.up);
    return options;
}

void say_size(const std::string& file, const Box3& bounds, const std::string& units) {
    const Vec3 size = bounds.size();
    const std::string height = size.z > 0 ? " x " + fixed(size.z, 3) : "";
    say(fmt::format("{}: the part is {} x {}{} mm{}", file, fixed(size.x, 3), fixed(size.y, 3), height,
                    units == "mm" ? "" : " (read in " + units + ")"));
}

}  // namespace tapecam::cli
