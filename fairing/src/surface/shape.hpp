// What a surface is made of: a spline of heights, how well the points settle it, and where it was measured.
#pragma once

#include "fairing/surface.hpp"
#include "surface/height_fit.hpp"

namespace fairing {

struct Surface::Shape {
    HeightFit fit;
};

}  // namespace fairing
