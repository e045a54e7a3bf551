// Dropping the points of a polyline that do not change its shape. The post thins its path by base/thinning.hpp, so
// gouge and excess are measured with this second copy.
#pragma once

#include <span>
#include <vector>

#include "base/tolerance.hpp"
#include "base/vector.hpp"

namespace tapecam::verify {

/// The measuring error has four sources: flattening arcs, thinning walls, thinning the path, and the search for the
/// worst place. Each may spend this much.
inline constexpr double precision = tolerance::measuring / 5;

/// The indices of the points to keep so that the rest are within `precision` of the polyline through them. Both ends
/// are kept. A reversal along one line is kept too, since distances are taken to segments.
template <Vector V>
std::vector<std::size_t> essential_points(std::span<const V> points) {
    constexpr std::size_t window = 256;  // bounds the method's quadratic worst case
    std::vector<std::size_t> kept{0};
    std::vector<std::size_t> ends;
    while (kept.back() + 1 < points.size()) {
        const std::size_t first = kept.back();
        if (ends.empty()) ends.push_back(std::min(first + window, points.size() - 1));
        const std::size_t last = ends.back();
        std::size_t farthest = first;
        double maximum = precision * precision;
        for (std::size_t i = first + 1; i < last; ++i) {
            const double fraction = nearest_fraction(points[i], points[first], points[last]);
            const double off = squared_length(points[i] - between(points[first], points[last], fraction));
            if (off > maximum) farthest = i;
            maximum = std::max(maximum, off);
        }
        if (farthest != first) {
            ends.push_back(farthest);
        } else {
            kept.push_back(last);
            ends.pop_back();
        }
    }
    return kept;
}

}  // namespace tapecam::verify
