// Douglas and Peucker's method of dropping the points that a polyline does not need.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "base/vector.hpp"

namespace tapecam {

struct Corners {
    std::vector<std::size_t> kept{};  ///< ascending, with both ends
    double maximum_off = 0;           ///< of the points that were dropped
};

/// Of the points from `first` to `last`, those that keep all others within `limit` of a chord. `chord(from, to)` gives
/// a function that says how far off that chord a point is. The work is quadratic in the number of points, at worst.
template <class Chord>
Corners corners_by(std::size_t first, std::size_t last, double limit, Chord chord) {
    Corners corners{{first}};
    if (first == last) return corners;
    for (std::vector<std::size_t> ahead{last}; !ahead.empty();) {
        const auto off_chord = chord(corners.kept.back(), ahead.back());
        std::size_t farthest = 0;
        double maximum = 0;
        for (std::size_t index = corners.kept.back() + 1; index < ahead.back(); ++index) {
            const double off = off_chord(index);
            if (off > maximum) farthest = index;
            maximum = std::max(maximum, off);
        }
        if (maximum > limit) {
            ahead.push_back(farthest);
            continue;
        }
        corners.maximum_off = std::max(corners.maximum_off, maximum);
        corners.kept.push_back(ahead.back());
        ahead.pop_back();
    }
    return corners;
}

/// The same by plain distance, where `place(index)` gives a point.
template <class Place>
Corners corners_within(std::size_t first, std::size_t last, double error, Place place) {
    Corners corners = corners_by(first, last, error * error, [&](std::size_t from, std::size_t to) {
        return [&place, start = place(from), end = place(to)](std::size_t index) {
            return squared_length(place(index) - between(start, end, nearest_fraction(place(index), start, end)));
        };
    });
    corners.maximum_off = std::sqrt(corners.maximum_off);
    return corners;
}

}  // namespace tapecam
