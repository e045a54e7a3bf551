// A block's move on the tape side: whole pulses, ready to be written.
#pragma once

#include <cstdint>
#include <optional>

#include "base/arc.hpp"
#include "control/pulses/interpolators.hpp"

namespace tapecam::post {

/// The points that the machine can reach. Positions are rounded and moves are their differences, so that rounding
/// never adds up.
struct PulseGrid {
    Vec3 origin{};
    double pulse = 0;

    [[nodiscard]] Pulses nearest(Vec3 point) const { return control::in_pulses(point - origin, pulse); }
    [[nodiscard]] Vec3 place(Pulses at) const { return origin + control::in_millimetres(at, pulse); }
};

struct SegmentArc {
    Pulses centre{};
    bool anticlockwise = true;
    Plane plane = Plane::xy;
};

struct Segment {
    Pulses to{};
    std::optional<Feed> feed{};  ///< none for a rapid
    std::optional<SegmentArc> arc{};
    std::uint8_t programmed_axes = 0;
};

}  // namespace tapecam::post
