// How well the points settle a fitted surface.
#pragma once

#include "surface/adaptation.hpp"

namespace fairing {

/// The standard deviation of the surface along its normal.
std::vector<LeafSamples> uncertainties_of(const SplineFit& fit, std::span<const Sampling> sampling, double noise);

}  // namespace fairing
