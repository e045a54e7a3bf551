#include "surface/uncertainty.hpp"

namespace fairing {
namespace {

/// How far the surface is from the cubic through four of its own heights that stand as far apart as the points do.
/// That much of its shape is too fine for the points to show.
double unresolved_height(const HeightSpline& spline, Point place, Point spacing) {
    const Axis along_x = spline.tree.along_x();
    const Axis along_y = spline.tree.along_y();
    const Point low = place - spacing * 1.5;
    const Point high = place + spacing * 1.5;
    if (low.x < along_x.start || low.y < along_y.start || high.x > along_x.end() || high.y > along_y.end()) return 0;
    const auto at = [&](double steps) {
        return spline.height(place.x + steps * spacing.x, place.y + steps * spacing.y);
    };
    return std::abs(at(0) - (9 * (at(-0.5) + at(0.5)) - at(-1.5) - at(1.5)) / 16);
}

}  // namespace

std::vector<LeafSamples> uncertainties_of(const SplineFit& fit, std::span<const Sampling> sampling, double noise) {
    // A wall stands anywhere between two points: this is the deviation of its place, in spacings.
    constexpr double wall_deviation = 0.29;
    const HeightSpline& spline = fit.spline();
    std::vector<LeafSamples> uncertainties = fit.deviations();
    for (std::size_t leaf = 0; leaf < uncertainties.size(); ++leaf) {
        const double spacing = sampling[leaf].spacing();
        const Point middle = spline.tree.middle_of(leaf);
        double unresolved = 0;
        if (spline.tree.size_of(leaf) < spacing)
            unresolved = std::max(unresolved_height(spline, middle, {spacing, 0, 0}),
                                  unresolved_height(spline, middle, {0, spacing, 0}));
        for (std::size_t part = 0; part < uncertainties[leaf].parts.size(); ++part) {
            float& value = uncertainties[leaf].parts[part];
            const double upright = spline.derivatives(LeafSamples::middle_of(leaf, part)).normal_z();
            value = static_cast<float>(
                std::max(upright * noise * value, std::min(upright * unresolved / 2, wall_deviation * spacing)));
        }
    }
    return uncertainties;
}

}  // namespace fairing
