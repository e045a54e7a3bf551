// From one fit to the next: how stiff each leaf should be, and which leaves are too large for the shape.
#pragma once

#include "surface/spline_fit.hpp"

namespace fairing {

/// How the points lie about a leaf.
struct Sampling {
    double density = 1;  ///< points to a unit of area
    double relative_noise = 1;

    [[nodiscard]] double spacing() const { return 1 / std::sqrt(density); }

    // The reach of a stiffness is the length over which it smooths: waves of 2 pi times the reach are halved.
    [[nodiscard]] double weight_for(double reach) const {
        return density * squared(reach * reach * reach / relative_noise);
    }
    [[nodiscard]] double reach_of(double weight) const { return std::pow(weight / weight_for(1), 1.0 / 6); }
};

/// In cells: so little that all which the cells can show comes through.
inline constexpr double supple_reach = 0.35;
/// In cells: with more, the points would be lost in the penalty's rounding.
inline constexpr double maximum_reach = 16;

/// A leaf that should be split, and how badly.
struct SplitRequest {
    double urgency;
    std::size_t leaf;
};

/// For each leaf: supple where the fit is rough, and only in the directions in which it is.
std::vector<Stiffness> balanced_stiffness(const SplineFit& fit, std::span<const Sampling> sampling, double noise);

struct Refinement {
    std::vector<SplitRequest> splits{};
    bool for_misses = false;  ///< whether any is asked for because points miss the fit
};

/// Asks to split the leaves whose size limits the detail, and lowers `stiffness` where points miss the fit together.
/// `relative_noise` has a value for each point.
Refinement refinement_of(const SplineFit& fit, std::span<const Sampling> sampling, double noise,
                         std::span<const float> relative_noise, std::span<Stiffness> stiffness);

}  // namespace fairing
