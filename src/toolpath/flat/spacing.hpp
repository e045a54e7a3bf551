// How far apart the passes over a floor lie.
#pragma once

#include "toolpath/flat/operations.hpp"

namespace tapecam::toolpath::flat {

struct Spacing {
    double stepover = 0;
    double clearing_radius = 0;  ///< how far to either side of its axis the cutter counts as clearing the floor
};

/// `default_fraction` of the diameter unless the operation says otherwise. A rounded cutter takes what its scallop
/// allows.
inline Spacing spacing_of(const OperationContext& context, double default_fraction) {
    const Feature& feature = context.feature;
    const Cutter& cutter = feature.tool.cutter;
    if (feature.stepover > 2 * cutter.radius)
        throw Error({context.setup.file, "--stepover"},
                    "the stepover is larger than the cutter's diameter, which would leave strips uncut",
                    "Give a stepover below the cutter's diameter");
    const double ridge = std::min(feature.scallop > 0 ? feature.scallop : context.setup.tolerance / 2, cutter.corner);
    const double smooth = cutter.flat_radius() + std::sqrt(ridge * (2 * cutter.corner - ridge));
    const double stepover =
        feature.stepover > 0 ? feature.stepover : std::min(2 * default_fraction * cutter.radius, 1.8 * smooth);
    // The machine may stray by the tolerance, which must not open a sliver between two passes.
    return {stepover, std::max(std::min(smooth, cutter.radius - context.setup.tolerance), stepover / 2)};
}

}  // namespace tapecam::toolpath::flat
