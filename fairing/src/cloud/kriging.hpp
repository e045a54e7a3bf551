// Predicts a point from its neighbours where no polynomial can: on a bead, a fillet or a crease. The heights are taken
// for a random field that varies quickly in one direction and slowly in the other, and the likeliest direction wins.
#pragma once

#include <span>

#include "cloud/point_tree.hpp"

namespace fairing {

struct Prediction {
    double miss = 0;       ///< of the point, above the prediction
    double deviation = 0;  ///< the standard deviation of that miss, for a good point
};

/// One neighbour may be an outlier itself, and is then left out.
Prediction predict_by_kriging(const PointTree& tree, std::span<const PointIndex> neighbours, Point point, double noise);

}  // namespace fairing
