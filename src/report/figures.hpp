// What is said of a recording and of the servo, for a person and for a program.
#pragma once

#include <string>
#include <vector>

#include "report/json.hpp"

namespace tapecam::control {
struct ServoFigures;
}
namespace tapecam::dpm {
struct Quality;
struct Recorded;
}  // namespace tapecam::dpm

namespace tapecam::report {

/// A result with its unit, ready to read: {"Following error", "0.100 mm"}.
struct Figure {
    std::string label{};
    std::string value{};
};

std::vector<Figure> servo_figures(const control::ServoFigures& figures);
Json servo_json(const control::ServoFigures& figures);

/// A line for each file, and one on the reading back.
std::string recorded_text(const dpm::Recorded& recorded);
Json recorded_json(const dpm::Recorded& recorded);

/// How sure the reading is, then a line for each track.
std::string reading_text(const dpm::Quality& quality);
Json reading_json(const dpm::Quality& quality);

}  // namespace tapecam::report
