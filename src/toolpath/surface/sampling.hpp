// Adaptive sampling of the cutter-location surface along a straight line, with points placed by tolerance.
#pragma once

#include <functional>
#include <span>

#include "toolpath/surface/cl_surface.hpp"

namespace tapecam::toolpath::surface {

/// The CL point at a fraction of the line, given a face that was touched nearby.
using ClPointAt = std::function<ClPoint(double fraction, std::size_t hint)>;

/// CL points whose chords keep within the sampling error of the true path, at walls too, and that show to within the
/// gap where `is_cut` changes.
std::vector<ClPoint> sample_line(const ClSurface& surface, double line_length, const ClPointAt& point_at);

/// One parallel pass across the whole surface. Roughing rises over the clamps, and leaves the stock that they hold.
std::vector<ClPoint> sample_row(const ClSurface& surface, double y);

/// As few of the points as keep the path within `error`.
std::vector<Vec3> thinned(std::span<const Vec3> points, double error);

}  // namespace tapecam::toolpath::surface
