// The gauges of operations on a drawing.
#pragma once

#include "verify/gauge.hpp"

namespace tapecam::verify {

/// For `profile` and `pocket`. A profile that cuts every loop on its outside has a gauge for each depth of nesting.
/// `top` is the height of the job's highest uncut face, up to which all walls stand.
Gauges wall_gauges(const Specification& job, const Feature& feature, double top);

/// For `engrave` and `drill`, where the cutter's axis follows the drawing.
std::unique_ptr<const Gauge> line_gauge(const Specification& job, const Feature& feature, double top);

std::unique_ptr<const Gauge> face_gauge(const Specification& job, const Feature& feature, double top);

/// How far a sweep goes into a block with a flat top, if its axis stays `clearance` from the block's side.
inline Fault into_block(const Sweep& sweep, double clearance, double top, Element side) {
    const double size = -cutter_distance(sweep.cutter, clearance, top - sweep.lowest());
    return {size, size < top - sweep.lowest() - tolerance::coincident ? side : Element::top};
}

}  // namespace tapecam::verify
