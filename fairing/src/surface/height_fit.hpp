// Fits a spline of heights to a cloud, and chooses its knots, its stiffness in each direction and the false touches.
#pragma once

#include "surface/cloud.hpp"
#include "surface/shape.hpp"

namespace fairing {

struct HeightFit {
    HeightSpline spline{};
    std::vector<double> weights{};  ///< in the cloud's order
    Summary summary{};              ///< the noise, the smoothness and whether detail was lost
};

HeightFit fit_heights(const Cloud& cloud, const Options& options);

}  // namespace fairing
