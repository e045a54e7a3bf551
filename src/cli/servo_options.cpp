#include "cli/servo_options.hpp"

#include <fmt/core.h>

#include "base/tolerance.hpp"

namespace tapecam::cli {
namespace {

std::string peak_text(const control::ServoPeak& peak) {
    if (peak.size < tolerance::ideal_replay) return "none";
    const std::string block = peak.origin ? fmt::format("block {}, ", peak.origin->block) : "";
    return fmt::format("{:.3f} mm ({}{:.2f} s, {})", peak.size, block, peak.time.value, place_text(peak.place));
}

}  // namespace

OptionGroup servo_options() {
    return {"Behind the pulses",
            {{"servo", "", "judge the table's path behind the machine's servo, not the commanded path"},
             {"vcd", "OUT.vcd", "write clock, step, direction and motor phases for GTKWave or PulseView"}}};
}

std::vector<std::pair<std::string, std::string>> servo_lines(const control::ServoFigures& figures) {
    return {{"Following error", peak_text(figures.following_error)},
            {"Corner rounding", peak_text(figures.corner_rounding)},
            {"Overshoot", peak_text(figures.overshoot)}};
}

report::Json servo_json(const control::ServoFigures& figures) {
    report::Json json;
    json.set("following_error", figures.following_error.size).set("corner_rounding", figures.corner_rounding.size);
    json.set("overshoot", figures.overshoot.size);
    return json;
}

}  // namespace tapecam::cli
