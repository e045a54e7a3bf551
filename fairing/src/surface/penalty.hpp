// The roughness that a fit is charged for: the third derivatives in each leaf. Quadrics cost nothing, so a crown is not
// flattened. The charge differs from place to place, and from direction to direction.
#pragma once

#include "cloud/point_tree.hpp"
#include "spline/frontal_solver.hpp"

namespace fairing {

/// (fxxx, sqrt(3) fxxy, sqrt(3) fxyy, fyyy), whose length does not change when the surface is turned.
using ThirdDerivatives = std::array<double, 4>;
using DirectionWeights = std::array<ThirdDerivatives, 4>;

/// A leaf whose mean third derivatives are t costs its area times `weight` times t' `directions` t.
struct Stiffness {
    double weight = 0;
    DirectionWeights directions{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
};

/// How rough a surface is about a leaf.
struct Roughness {
    double energy = 0;  ///< the squared size of the third derivatives
    /// Low for the derivatives that the surface has there, as across a bead, and high for the others, as along it.
    DirectionWeights directions{};
};

class RoughnessPenalty {
public:
    /// It serves every refinement of this tree.
    RoughnessPenalty(const Quadtree& tree, const PointTree& points);

    void add(const Stiffness& stiffness, double leaf_size, PatchMatrix& matrix) const;
    [[nodiscard]] std::vector<Roughness> roughness(const Basis& basis, std::span<const Patch> patches) const;

private:
    // All are for a leaf of size 1.
    std::array<Patch, 4> means_{};  ///< of the third derivatives, from the coefficients
    PatchMatrix variation_{};       ///< of the third derivatives about their means
    PatchMatrix bending_{};         ///< of the second derivatives that the points leave open
    double extent_;
};

}  // namespace fairing
