// The shape of the stock after the cut, for pictures and for saving. No alarm and no figure comes from it.
#pragma once

#include "verify/design.hpp"

namespace tapecam::verify {

/// Without a design, every deviation is NaN.
CutStock cut_stock(const TrackIndex& cut, const Box3& stock, const Design* design, const Progress& progress);

}  // namespace tapecam::verify
