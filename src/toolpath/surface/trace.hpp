// Following the ground along a straight line, with points placed by tolerance.
#pragma once

#include <functional>
#include <span>

#include "toolpath/surface/ground.hpp"

namespace tapecam::toolpath::surface {

/// The stand at a fraction of the line, given a face that was touched nearby.
using StandAt = std::function<Stand(double fraction, std::size_t hint)>;

/// Stands whose chords keep within the sampling error of the true path, at walls too, and that show to within the
/// gap where `wanted` changes.
std::vector<Stand> trace(const Ground& ground, double line_length, const StandAt& stand_at);

/// One parallel pass across the whole field.
std::vector<Stand> trace_row(const Ground& ground, double y);

/// As few of the points as keep the path within `error`.
std::vector<Vec3> thinned(std::span<const Vec3> points, double error);

}  // namespace tapecam::toolpath::surface
