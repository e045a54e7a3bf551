// Finding how the tracks leak into each other. A track alone keeps its amplitude whatever its phase, so any amplitude
// ripple that follows its angle to another track measures the leak from that track.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "dpm/play/demodulator.hpp"

namespace tapecam::dpm {

/// For each track, the fraction of every other track to take off it.
using CrosstalkMatrix = std::array<Tones, track_count>;

/// A few cycles in a row, with each track scaled and turned to equal the reference at rest.
using Excerpt = std::vector<Tones>;

/// Only the `carriers` are mended. A leak that the motion never shows is taken to be like the others:
/// equal between neighbours, and nothing between the rest.
CrosstalkMatrix estimate_leaks(std::span<const Excerpt> excerpts, std::span<const std::size_t> carriers);

}  // namespace tapecam::dpm
