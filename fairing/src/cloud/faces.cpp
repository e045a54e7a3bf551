#include "cloud/faces.hpp"

namespace fairing {

const Faces::CentredFit& Faces::fit_about(PointIndex point) {
    constexpr std::size_t face_points = 13;
    if (const auto known = fits_.find(point); known != fits_.end()) return known->second;
    const Neighbours nearby = points_.nearest(points_[point], face_points, except_);
    const LocalQuadratic fit(points_, nearby.all(), points_[point]);
    return fits_.emplace(point, CentredFit{fit, fit.deviation(), nearby.radius()}).first->second;
}

Face Faces::find(PointIndex point) {
    constexpr std::size_t candidates = 29;
    // Beside a high step, a face need not be smooth to the last digit.
    constexpr double fraction_of_roughness = 0.01;
    constexpr double smooth_deviations = 1.6;
    constexpr double miss_deviations = 3;
    constexpr double maximum_leverage = 12;
    const double tolerance = std::max(noise_, fraction_of_roughness * fit_about(point).deviation);
    const Point place = points_[point];
    const Neighbours nearby = points_.nearest(place, candidates, except_);
    for (const PointIndex other : nearby.all()) {
        const auto& [fit, deviation, radius] = fit_about(other);
        if (deviation < smooth_deviations * tolerance && fit.leverage(place) < maximum_leverage &&
            std::abs(fit.miss(place)) < miss_deviations * std::max(noise_, deviation) * fit.gain(place))
            return {&fit, std::max(noise_, deviation)};
    }
    return {nullptr, noise_};
}

Face Faces::of(PointIndex point) {
    const auto [entry, is_new] = faces_.try_emplace(point);
    if (is_new) entry->second = find(point);
    return entry->second;
}

bool Faces::is_at_wall(PointIndex point) {
    constexpr double fraction_of_radius = 0.1;
    constexpr double beyond_chance = 5;
    const CentredFit& own = fit_about(point);
    return own.deviation > std::max(fraction_of_radius * own.radius, beyond_chance * noise_);
}

}  // namespace fairing
