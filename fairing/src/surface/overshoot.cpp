#include "surface/overshoot.hpp"

namespace fairing {
namespace {

/// A B-spline on the rim peaks on it or past it, where no points surround it.
double within(const Axis& axis, double value) {
    return std::clamp(value, axis.start + axis.pitch() / 2, axis.end() - axis.pitch() / 2);
}

}  // namespace

LeafPlace OvershootSearch::sample_of(std::size_t leaf, std::size_t sample) {
    const std::size_t column = sample / 3;
    return {leaf, static_cast<double>(column) / 2, static_cast<double>(sample % 3) / 2};
}

OvershootSearch::OvershootSearch(const SplineFit& fit, std::span<const Sampling> sampling, Envelope& envelope)
    : fit_(fit), sampling_(sampling), envelope_(envelope), pinned_(fit.basis().unknown_count()) {
    // A cell that holds more points than this cannot swing between them.
    constexpr double maximum_points = 1.5;
    const Quadtree& tree = fit.tree();
    for (std::size_t leaf = 0; leaf < sampling.size(); ++leaf) {
        if (sampling[leaf].density * squared(tree.size_of(leaf)) > maximum_points) continue;
        const auto around = envelope.surroundings(tree.middle_of(leaf), tree.size_of(leaf));
        if (!around) continue;
        Watched& watched = watched_.emplace_back(Watched{leaf, {}});
        for (std::size_t sample = 0; sample < samples; ++sample)
            watched.ranges[sample] = around->range_at(fit.spline().point_at(sample_of(leaf, sample)));
    }
}

/// Whether a step would not fit between two points.
bool OvershootSearch::is_coarse(std::size_t leaf) const {
    constexpr double fine_cell = 0.3;  // in spacings of the points
    return fit_.tree().size_of(leaf) > fine_cell * sampling_[leaf].spacing();
}

std::vector<OvershootSearch::Overshoot> OvershootSearch::overshoots() const {
    // Pins in a coarse leaf bend the surface nearby, which so little is not worth.
    constexpr double slight = 0.5;
    std::vector<Overshoot> found;
    for (const auto& [leaf, ranges] : watched_) {
        Overshoot overshoot{leaf, 0, false, false};
        for (std::size_t sample = 0; sample < samples; ++sample) {
            const double height = fit_.spline().height(sample_of(leaf, sample));
            const double margins = ranges[sample].excess(height) / ranges[sample].margin;
            if (margins <= 0) continue;
            overshoot.margins = std::max(overshoot.margins, margins);
            (height > ranges[sample].high ? overshoot.above : overshoot.below) = true;
        }
        if (overshoot.margins > (is_coarse(leaf) ? slight : 0)) found.push_back(overshoot);
    }
    return found;
}

std::vector<SplitRequest> OvershootSearch::splits() const {
    std::vector<SplitRequest> requests;
    for (const Overshoot overshoot : overshoots())
        if (is_coarse(overshoot.leaf)) requests.push_back({overshoot.margins, overshoot.leaf});
    return requests;
}

bool OvershootSearch::add_pins(std::vector<Pin>& pins) {
    const Basis& basis = fit_.basis();
    std::vector<bool> lifts(pinned_.size());
    std::vector<bool> sinks(pinned_.size());
    for (const Overshoot overshoot : overshoots()) {
        for (const std::uint32_t spline : basis.splines_of(overshoot.leaf)) {
            for (const auto [unknown, weight] : basis.terms_of(spline)) {
                // An unknown of a much coarser level stands for a wide area, of which one place says nothing.
                if (basis.level_of(unknown) + 1 < basis.tree().leaves()[overshoot.leaf].level) continue;
                lifts[unknown] = lifts[unknown] || overshoot.above;
                sinks[unknown] = sinks[unknown] || overshoot.below;
            }
        }
    }
    const std::size_t before = pins.size();
    for (std::uint32_t unknown = 0; unknown < pinned_.size(); ++unknown) {
        if (pinned_[unknown] || !(lifts[unknown] || sinks[unknown])) continue;
        const Point peak = basis.peak_of(unknown);
        const Axis along_x = basis.tree().along_x(basis.level_of(unknown));
        const Axis along_y = basis.tree().along_y(basis.level_of(unknown));
        const auto around =
            envelope_.surroundings({within(along_x, peak.x), within(along_y, peak.y), 0}, along_x.pitch());
        if (!around) continue;
        const HeightRange range = around->range_of_coefficient(peak);
        const double height = fit_.coefficient(unknown);
        if (range.excess(height) <= 0 || !(height > range.high ? lifts : sinks)[unknown]) continue;
        pins.push_back({unknown, std::clamp(height, range.low, range.high)});
        pinned_[unknown] = true;
    }
    return pins.size() > before;
}

}  // namespace fairing
