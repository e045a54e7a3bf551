// What stops a control, or fails a tape.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "base/units.hpp"
#include "base/vector.hpp"

namespace tapecam::control {

enum class AlarmCode {
    code,
    line_time,
    transfer,
    distributor,
    dpm,
    parity,
    format,
    truncated,
    travel,
    feed,
    dropout,
    following_error,
    gouge,
    excess,
    rapid_in_stock,
    spindle_off,
};

/// As JSON and messages spell it: "line-time".
std::string_view name_of(AlarmCode code);

struct Alarm {
    AlarmCode code = AlarmCode::format;
    std::string message{};
    std::optional<std::size_t> block{};  ///< from 0; none in a recording
    std::optional<std::size_t> row{};    ///< from 0 in the file
    std::optional<Seconds> time{};
    std::optional<Vec3> place{};
};

}  // namespace tapecam::control
