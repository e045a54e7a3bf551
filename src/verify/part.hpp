// Gouge and excess: the worst figures, and a finding for each place where they are over the tolerance.
#pragma once

#include "verify/part_checker.hpp"

namespace tapecam::verify {

/// A tape that the control `stopped` has failed already, and of course leaves stock: that is measured, not listed.
void measure_part(PartChecker& part_checker, const WorstPlaces& gouge, const CutResult& result, bool stopped,
                  Verdict& verdict, const Progress& progress);

}  // namespace tapecam::verify
