// From measured points to a part that can be cut. The points are already turned by `up`.
#pragma once

#include <string>

#include "fairing/curve.hpp"
#include "fairing/surface.hpp"
#include "job/job.hpp"
#include "options/values.hpp"
#include "pipeline/log.hpp"

namespace tapecam::pipeline {

constexpr Vec3 as_vector(fairing::Point point) { return {point.x, point.y, point.z}; }

/// These name `file` in their findings and errors.
fairing::FairedSurface faired_surface(const PointSet& measured, const std::string& file,
                                      const options::OptionValues& settings, Log& log);
fairing::FairedCurve faired_curve(const PointSet& measured, const std::string& file,
                                  const options::OptionValues& settings, Log& log);

/// Within the part of the tolerance that meshing may spend, and only where there are measurements.
Mesh mesh_of(const fairing::Surface& surface, const std::string& file, double tolerance);
/// Within the same, where there are measurements.
fairing::SplineSurface spline_of(const fairing::Surface& surface, const std::string& file, double tolerance);

/// These also say what the fairing found. The second is for the setting `curve`.
Model faired_model(const PointSet& measured, const std::string& file, const options::OptionValues& settings, Log& log);
Drawing faired_drawing(const PointSet& measured, const std::string& file, const options::OptionValues& settings,
                       Log& log);

}  // namespace tapecam::pipeline
