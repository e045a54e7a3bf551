// Solves the normal equations of a hierarchical spline by multifrontal Cholesky factorisation. The quadtree's own
// nested dissection is the order: an unknown is eliminated in the smallest part that holds all its leaves. That makes
// all the work dense matrix products, which are several times quicker than a general sparse factorisation.
#pragma once

#include <functional>
#include <memory>

#include "spline/basis.hpp"

namespace fairing {

using PatchMatrix = std::array<Patch, 16>;

/// What one leaf adds to the equations, in terms of its 16 coefficients.
struct LeafEquations {
    static constexpr std::size_t maximum_sides = 9;
    PatchMatrix matrix{};
    std::array<Patch, maximum_sides> right_sides{};
};

/// An unknown that is held at a value.
struct Pin {
    std::uint32_t unknown;
    double value;
};

class FrontalSolver {
public:
    /// The basis must outlive this.
    explicit FrontalSolver(const Basis& basis);
    ~FrontalSolver();

    /// Takes the first `sides` right sides. Throws if the equations settle no surface.
    void factor(const std::function<LeafEquations(std::size_t leaf)>& equations, std::size_t sides,
                std::span<const Pin> pins);

    /// The unknowns for the first right side.
    [[nodiscard]] std::vector<double> solution() const;
    /// A right side times its solution.
    [[nodiscard]] double quadratic_form(std::size_t side) const;
    /// Gives each leaf's part of the inverse matrix: the covariance of its coefficients over the noise's variance.
    void for_each_covariance(const std::function<void(std::size_t leaf, const PatchMatrix&)>& visit) const;

private:
    class Fronts;
    std::unique_ptr<Fronts> fronts_;
};

}  // namespace fairing
