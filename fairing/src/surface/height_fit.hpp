// Fits a spline of heights to a cloud. It fits again and again, and after each fit makes the spline finer and more
// supple only where the points ask for that.
#pragma once

#include "cloud/cloud.hpp"
#include "cloud/coverage.hpp"
#include "surface/spline_fit.hpp"

namespace fairing {

struct HeightFit {
    HeightSpline spline;
    Coverage coverage;
    std::vector<LeafSamples> uncertainties{};
    std::vector<double> wavelengths{};  ///< for each leaf, of the waves that are halved
    double noise = 0;
    std::vector<float> relative_noise{};  ///< for each point of the cloud's tree
};

/// Rejects the outliers in the cloud's tree first, unless the options keep all points.
HeightFit fit_heights(Cloud& cloud, const Options& options);

}  // namespace fairing
