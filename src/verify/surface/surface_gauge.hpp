// The gauge of an operation on a 3D part.
#pragma once

#include "verify/gauge.hpp"
#include "verify/surface/part_mesh.hpp"

namespace tapecam::verify {

/// For `rough` and `finish`. The mesh is that of the operation's model.
std::unique_ptr<const Gauge> surface_gauge(const Specification& job, const Feature& feature, const PartMesh& part);

/// How far a sweep goes into the part below a mesh, as a `Bound`.
Fault into_mesh(const PartMesh& part, const Sweep& sweep, double ignore);

}  // namespace tapecam::verify
