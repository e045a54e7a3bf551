// How much stock is left on a mesh, beyond the ridges that passes at the asked spacing must leave.
#pragma once

#include "verify/feature_checker.hpp"
#include "verify/surface/part_mesh.hpp"

namespace tapecam::verify {

/// For a `rough` or `finish` operation.
Leftover surface_excess(const PartMesh& part, const CutResult& result, const Specification& job, const Feature& feature,
                        const Progress& progress);

/// The thickest stock on any face of a solid that can be seen from above, whichever cutter might have reached it.
Worst stock_left_on_solid(const PartMesh& part, const CutResult& result, const Specification& job,
                          const Progress& progress);

}  // namespace tapecam::verify
