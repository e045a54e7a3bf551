// The gauge of an operation on a 3D part.
#pragma once

#include "verify/gauge.hpp"
#include "verify/surface/skin.hpp"

namespace tapecam::verify {

/// For `rough` and `finish`. The skin is that of the operation's model.
std::unique_ptr<const Gauge> surface_gauge(const Specification& job, const Feature& feature, const Skin& skin);

/// How far a sweep goes into the part below a skin, as a `Bound`.
Fault into_skin(const Skin& skin, const Sweep& sweep, double ignore);

}  // namespace tapecam::verify
