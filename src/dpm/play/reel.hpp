// One reel from end to end: survey, follow, fit, and judge how it opens and closes.
#pragma once

#include "dpm/play/deck.hpp"
#include "dpm/playback.hpp"

namespace tapecam::dpm {

Playback play_reel(const Wiring& wiring, const machine::Machine& machine, const Progress& progress);

}  // namespace tapecam::dpm
