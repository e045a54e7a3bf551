// Whether a recording, read back from its own bytes, is the motion that was recorded.
#pragma once

#include <optional>
#include <string>

#include "dpm/playback.hpp"

namespace tapecam::dpm {

/// The first difference in path, switches or stops, in words. A recording of two machines has only their paths.
std::optional<std::string> difference(const control::Motion& motion, const Playback& playback,
                                      const machine::Machine& machine, bool two_machines);

}  // namespace tapecam::dpm
