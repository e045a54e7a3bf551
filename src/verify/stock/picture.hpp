// The shape of the stock after the cut, for pictures and for saving. Its colours show faults far thinner than a cell of
// the simulated stock, so its heights are taken from the path itself. No alarm and no figure comes from it.
#pragma once

#include "verify/part_checker.hpp"

namespace tapecam::verify {

/// Without a design, every deviation is NaN.
CutStock picture_of(const TipPathIndex& cut, const Box3& stock, const PartChecker* part_checker,
                    const Progress& progress);

}  // namespace tapecam::verify
