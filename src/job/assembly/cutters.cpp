#include "job/assembly/cutters.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace tapecam::job {
namespace {

/// The corner radius that a `shape` gives a cutter.
double corner_of(const OptionValue& shape, double radius) {
    const std::string text = lower_case(trimmed(shape.text));
    if (text == "flat") return 0;
    if (text == "ball") return radius;
    constexpr std::string_view bull = "bull:";
    const std::optional<double> corner = text.starts_with(bull) ? parse_length(text.substr(bull.size())) : std::nullopt;
    if (!corner) shape.reject("is not a cutter's shape", "Choose flat, ball, or bull:R with the corner's radius");
    if (*corner < 0 || *corner > radius)
        shape.reject("has a corner that does not fit the cutter", fmt::format("Give a radius from 0 to {}", radius));
    return *corner;
}

}  // namespace

Cutter cutter_of(double diameter, const OptionValues& choices) {
    Cutter cutter{diameter / 2};
    if (const OptionValue* shape = choices.find("shape")) cutter.corner = corner_of(*shape, cutter.radius);
    cutter.flute_length = choices.number("flute").value_or(infinity);
    cutter.stick_out = choices.number("stick-out").value_or(infinity);
    cutter.holder_radius = choices.number("holder").value_or(0) / 2;
    if (choices.has("flute") && cutter.flute_length > cutter.stick_out)
        choices.find("flute")->reject(fmt::format("is longer than the stick-out of {} mm", cutter.stick_out),
                                      "Measure both from the tip");
    if (choices.has("holder") && cutter.holder_radius < cutter.radius)
        choices.find("holder")->reject(fmt::format("is less than the cutter's diameter of {} mm", diameter),
                                       "Give the diameter of the holder's nose or nut");
    return cutter;
}

Cutter cutter_of(const OptionValues& choices) {
    const OptionValue* size = choices.find("diameter");
    if (size == nullptr) size = choices.find("tool");
    options::Key sized = options::key_named("diameter");
    sized.name = size->key->name;
    return cutter_of(options::parse_given(sized, size->text, size->where).numbers[0], choices);
}

std::vector<Box3> clamps_of(const OptionValues& choices) {
    std::vector<Box3> clamps;
    for (const OptionValue& given : choices.values())
        if (given.key->name == "clamp") clamps.push_back(given.box());
    return clamps;
}

}  // namespace tapecam::job
