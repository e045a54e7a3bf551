// The options of fairing, and from measured points to a part that can be cut. The points are already turned by --up.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "cli/command.hpp"
#include "fairing/curve.hpp"
#include "fairing/surface.hpp"
#include "job/job.hpp"

namespace tapecam::cli {

/// --probe-radius, --smoothness, --max-move, --max-gap, --curve and --ends.
OptionGroup fairing_options();

constexpr Vec3 as_vector(fairing::Point point) { return {point.x, point.y, point.z}; }

/// These print warnings, and name `file` in their errors.
fairing::FairedSurface faired_surface(const PointSet& measured, const std::string& file, const Arguments& arguments);
fairing::FairedCurve faired_curve(const PointSet& measured, const std::string& file, const Arguments& arguments);

/// Within the tolerance's fraction for meshing, and only where there are measurements.
Mesh mesh_of(const fairing::Surface& surface, const std::string& file, double tolerance);

/// What a fairing found, as labels and values.
std::vector<std::pair<std::string, std::string>> fairing_figures(const PointSet& measured,
                                                                 const std::vector<bool>& rejected,
                                                                 const fairing::Summary& summary);

/// These also say what the fairing found. Use the second if the arguments have "curve".
Model faired_model(const PointSet& measured, const std::string& file, const Arguments& arguments, double tolerance);
Drawing faired_drawing(const PointSet& measured, const std::string& file, const Arguments& arguments, double tolerance);

}  // namespace tapecam::cli
