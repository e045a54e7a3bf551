// A surface of heights: a bicubic patch for each leaf of a quadtree.
#pragma once

#include <vector>

#include "spline/basis.hpp"

namespace fairing {

/// A height with its first and second derivatives.
struct Derivatives {
    double z = 0;
    double x = 0;
    double y = 0;
    double xx = 0;
    double xy = 0;
    double yy = 0;

    /// The Z of the unit normal, which turns a small difference in height into a distance.
    [[nodiscard]] double normal_z() const { return 1 / std::sqrt(1 + x * x + y * y); }
    [[nodiscard]] Point normal() const { return Point{-x, -y, 1} * normal_z(); }
};

/// Past its rim it keeps the values of the rim.
struct HeightSpline {
    Quadtree tree;
    std::vector<Patch> patches{};
    double datum = 0;  ///< what the coefficients are measured from, so that survey coordinates keep their digits

    [[nodiscard]] double height(LeafPlace place) const {
        return datum + blended(Axis::values(place.u), columns(place.leaf, Axis::values(place.v)).data());
    }
    [[nodiscard]] double height(double x, double y) const { return height(tree.locate(x, y)); }
    [[nodiscard]] Derivatives derivatives(LeafPlace place) const;
    [[nodiscard]] Derivatives derivatives(double x, double y) const { return derivatives(tree.locate(x, y)); }
    [[nodiscard]] Point point_at(LeafPlace place) const {
        return tree.place_in(tree.leaves()[place.leaf], place.u, place.v) + Point{0, 0, height(place)};
    }
    /// From a point to the surface near it. Beside a wall that is far less than the difference in height.
    [[nodiscard]] double distance_to(Point point) const;

private:
    [[nodiscard]] Blend columns(std::size_t leaf, const Blend& blend) const {
        const double* const first = patches[leaf].data();
        return {blended(blend, first), blended(blend, first + 4), blended(blend, first + 8),
                blended(blend, first + 12)};
    }
};

}  // namespace fairing
