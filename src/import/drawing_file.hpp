// DXF and SVG files as flat parts.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/finding.hpp"
#include "base/tolerance.hpp"
#include "base/units.hpp"
#include "geometry/drawing.hpp"

namespace tapecam::input {

struct DrawingOptions {
    std::optional<LengthUnit> units{};  ///< overrides the file's
    std::vector<std::string> layers{};  ///< empty for all that are shown
    double join = tolerance::default_join;
    double curve_error = tolerance::for_curves(tolerance::default_setting);
    bool engraved = false;  ///< its lines need not close and may cross, so those findings are notes
};

/// Reads, joins and nests. Whatever will not be cut gets a finding; a drawing with nothing to cut is an error.
/// Pieces are joined, and duplicates dropped, across all the layers that are read together.
Drawing read_drawing(const std::string& path, const DrawingOptions& options, Findings& findings);

/// The same from a file's bytes, which tell the format. `file` is for messages.
Drawing parse_drawing(std::string bytes, const std::string& file, const DrawingOptions& options, Findings& findings);

}  // namespace tapecam::input
