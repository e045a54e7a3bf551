// The measured points of a surface, checked and made ready for searching.
#pragma once

#include <span>
#include <vector>

#include "cloud/point_tree.hpp"

namespace fairing {

struct Cloud {
    /// Leaves out strays that lie far from all the rest, and holds a repeated point once. Throws if the points can
    /// carry no surface z = f(x, y).
    explicit Cloud(std::span<const Point> measured);

    PointTree tree;
    std::vector<PointIndex> index_of;  ///< each measured point's place in the tree; `no_point` for a stray
    Extent extent;
};

}  // namespace fairing
