// A gradual descent along a lap that ends where it starts: a helix, a short loop, or a way out and back.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "base/tolerance.hpp"

namespace tapecam::toolpath {

class Ramp {
public:
    /// `lengths` are those of the lap's segments, seen from above. The ramp takes as few whole laps as fall by no more
    /// than `slope` for each millimetre.
    Ramp(std::vector<double> lengths, double top, double bottom, double slope)
        : lengths_(std::move(lengths)),
          top_(top),
          bottom_(bottom),
          lap_length_(std::accumulate(lengths_.begin(), lengths_.end(), 0.0)),
          laps_(std::max(1.0, std::ceil((top - bottom) / slope / lap_length_ - tolerance::coincident))) {}

    [[nodiscard]] double moves() const { return laps_ * static_cast<double>(lengths_.size()); }

    /// Calls `move(segment, from_height, to_height)` for each segment of each lap.
    template <class Move>
    void for_each_move(Move move) const {
        const double slope = (top_ - bottom_) / (laps_ * lap_length_);
        const auto count = static_cast<std::size_t>(moves());
        double height = top_;
        for (std::size_t i = 0; i < count; ++i) {
            const std::size_t segment = i % lengths_.size();
            const double next = i + 1 == count ? bottom_ : height - slope * lengths_[segment];
            move(segment, height, next);
            height = next;
        }
    }

private:
    std::vector<double> lengths_;
    double top_;
    double bottom_;
    double lap_length_;
    double laps_;
};

}  // namespace tapecam::toolpath
