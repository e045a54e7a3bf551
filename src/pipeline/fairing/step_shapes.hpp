// Faired surfaces and sections as the B-splines that go into a STEP file.
#pragma once

#include <string>
#include <vector>

#include "fairing/curve.hpp"
#include "fairing/surface.hpp"
#include "solid/splines.hpp"

namespace tapecam::pipeline {

/// Trimmed to where it was measured, with rims that are within `tolerance` of those of its mesh. `file`
/// is for messages.
solid::SplineSurface step_surface(const fairing::Surface& surface, const std::string& file, double tolerance);

std::vector<solid::SplineCurve> step_curves(const fairing::Curve& curve);

}  // namespace tapecam::pipeline
