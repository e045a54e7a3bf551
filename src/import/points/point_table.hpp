// Tables of points, as meters, spreadsheets and people write them.
#pragma once

#include <string>

#include "base/finding.hpp"
#include "import/model_file.hpp"

namespace tapecam::input {

/// In millimetres, by the table's own units unless the options override them. A damaged row gets a warning with its
/// line, and many of them are an error. `file` is for messages.
PointSet parse_point_table(std::string bytes, const std::string& file, const ModelOptions& options, Findings& findings);

}  // namespace tapecam::input
