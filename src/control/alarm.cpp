#include "control/alarm.hpp"

#include <array>

namespace tapecam::control {

std::string_view name_of(AlarmCode code) {
    static constexpr std::array<std::string_view, 16> names{
        "code",   "line-time", "transfer", "distributor",     "dpm",   "parity", "format",         "truncated",
        "travel", "feed",      "dropout",  "following-error", "gouge", "excess", "rapid-in-stock", "spindle-off"};
    return names.at(static_cast<std::size_t>(code));
}

}  // namespace tapecam::control
