// The slopes of a surface before and after fairing, on a grid, from which the page draws reflection lines; and the
// uncertainty on the same grid.
#pragma once

#include <span>

#include "report/html/packing.hpp"
#include "report/html/report.hpp"

namespace tapecam::report {

/// `residuals` are the measured points' signed distances from the faired surface.
Json slope_data(const FairingReport& report, std::span<const double> residuals, Packer& packer);

}  // namespace tapecam::report
