// A first pass over a motion: its alarms, its length, and where to change reels.
#pragma once

#include <cstddef>
#include <vector>

#include "control/motion.hpp"

namespace tapecam::dpm {

/// Times are those of the job with the rests of its stops put in.
struct ReelPlan {
    Findings alarms{};
    std::vector<std::size_t> blocks_before_change{};
    std::vector<Seconds> ends{};  ///< of each reel, the last included
    bool uses_functions = false;
};

/// Changes reels at the last safe retract that fits, or at the first one after if none does. A retract is safe if it
/// rises to the height at which the tape starts, or higher.
ReelPlan plan_reels(const control::Motion& motion, Seconds reel);

}  // namespace tapecam::dpm
