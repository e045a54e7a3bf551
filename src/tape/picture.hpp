// A tape drawn at true size, in strips for a laser or vinyl cutter. Each strip starts on the left with channel 1 at the
// top, and ends midway between two rows, so that strips butted together keep the pitch.
#pragma once

#include <cstddef>
#include <string>

#include "tape/tape.hpp"

namespace tapecam::tape {

/// Millimetres: 100 rows, which fit across A4 or Letter paper.
inline constexpr double default_strip_length = 254;

struct Strips {
    int channels = 8;                      ///< widened if the tape has holes beyond them
    double length = default_strip_length;  ///< the most, in millimetres
};

/// Both throw for a tape of more than about 500 m. Holes come before outlines, so that a strip is cut free last; the
/// strips' numbers are in a group or layer of their own, and lie outside the paper.
std::string svg_picture(const Tape& tape, const Strips& strips);
std::string dxf_picture(const Tape& tape, const Strips& strips);

}  // namespace tapecam::tape
