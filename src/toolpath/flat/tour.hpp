// A short order in which to visit places.
#pragma once

#include <cstddef>
#include <vector>

#include "base/vector.hpp"

namespace tapecam::toolpath::flat {

/// Nearest neighbour from `start`, then 2-opt among near neighbours. The tour ends wherever is shortest.
std::vector<std::size_t> short_tour(const std::vector<Vec2>& places, Vec2 start);

/// The same, with every place of a higher rank before any of a lower.
std::vector<std::size_t> ranked_tour(const std::vector<Vec2>& places, const std::vector<int>& ranks, Vec2 start);

}  // namespace tapecam::toolpath::flat
