// Truncated hierarchical bicubic B-splines on a quadtree (Giannelli, Juettler and Speleers, 2012).
//
// In each leaf the surface is a sum of the 4 by 4 B-splines of that leaf's level. The coefficient of a B-spline that
// lies wholly within its level is an unknown of the fit. One that reaches into coarser leaves inherits its coefficient
// from the level above, by subdivision, and that keeps the curvature continuous from leaf to leaf.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "spline/quadtree.hpp"

namespace fairing {

/// One value for each B-spline of a leaf, with Y running fastest.
using Patch = std::array<double, 16>;

inline Patch patch_of(const Blend& along_x, const Blend& along_y) {
    Patch products{};
    for (std::size_t i = 0; i < 4; ++i)
        for (std::size_t j = 0; j < 4; ++j) products[4 * i + j] = along_x[i] * along_y[j];
    return products;
}

class Basis {
public:
    struct Term {
        std::uint32_t unknown;
        double weight;
    };
    using Splines = std::array<std::uint32_t, 16>;

    explicit Basis(Quadtree tree);

    [[nodiscard]] const Quadtree& tree() const { return tree_; }
    [[nodiscard]] std::size_t leaf_count() const { return splines_.size(); }
    [[nodiscard]] std::size_t unknown_count() const { return owners_.size(); }

    [[nodiscard]] const Splines& splines_of(std::size_t leaf) const { return splines_[leaf]; }
    /// A B-spline's coefficient as a weighted mean of unknowns.
    [[nodiscard]] std::span<const Term> terms_of(std::uint32_t spline) const {
        return std::span(terms_).subspan(term_starts_[spline], term_starts_[spline + 1] - term_starts_[spline]);
    }
    /// Where the B-spline of an unknown is highest, and the size of its cells.
    [[nodiscard]] Point peak_of(std::size_t unknown) const { return tree_.place_in(owners_[unknown], -1, -1); }
    [[nodiscard]] std::uint32_t level_of(std::size_t unknown) const { return owners_[unknown].level; }

    /// The coefficients of each leaf.
    [[nodiscard]] std::vector<Patch> patches(std::span<const double> unknowns) const;
    /// Averages `width` values for each leaf on to the unknowns and back: over about a cell, whatever its level.
    [[nodiscard]] std::vector<double> blurred(std::span<const double> values, std::size_t width = 1) const;

private:
    struct Level;

    void add_terms(const Level& level, std::uint32_t depth);
    void find_means();

    Quadtree tree_;
    std::vector<Splines> splines_;
    std::vector<Cell> owners_;  ///< for each unknown, the last of the 4 by 4 cells of its B-spline
    std::vector<Term> terms_;
    std::vector<std::size_t> term_starts_{0};
    /// The mean height of each leaf, from the unknowns.
    std::vector<Term> means_;
    std::vector<std::size_t> mean_starts_{0};
    std::vector<double> volumes_;  ///< under each unknown's function
};

}  // namespace fairing
