// What can be told of ordered points before any fit: their noise, lone outliers, closure and corners.
#pragma once

#include <span>
#include <vector>

#include "points.hpp"

namespace fairing {

struct Section {
    double noise = 0;
    bool closed = false;
    std::vector<bool> suspect{};        ///< points that jump off a smooth run of their neighbours
    std::vector<std::size_t> apexes{};  ///< for each corner in order, the point nearest to it
};

/// Throws for fewer than three different points.
Section survey_section(std::span<const Point> points, std::optional<bool> closed);

}  // namespace fairing
