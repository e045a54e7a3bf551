// Letters that a person can read, punched into a leader.
#pragma once

#include <string_view>

#include "tape/tape.hpp"

namespace tapecam::tape {

/// Five rows a letter and a blank between, seven channels high, upright when channel 1 is at the top and the tape
/// starts on the left. No row ends a block, stops a rewind or works a serial line, in EIA or in ISO. Small letters
/// become capitals. Throws for a character that has no shape here.
Tape lettering(std::string_view text);

}  // namespace tapecam::tape
