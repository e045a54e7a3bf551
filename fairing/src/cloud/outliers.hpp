// Finds the outliers of a cloud before any surface is fitted, from each point's neighbours alone. A point that lies far
// from what they predict is an outlier unless some of them lean its way: neighbours that agree are a feature.
#pragma once

#include "cloud/point_tree.hpp"

namespace fairing {

/// Rejects them in the tree. `noise_floor` is what no estimate of the noise goes below.
void reject_outliers(PointTree& tree, double noise_floor);

}  // namespace fairing
