// What a surface is made of: a bicubic spline of heights, and where it was measured.
#pragma once

#include "fairing/surface.hpp"
#include "fit/axis.hpp"
#include "surface/coverage.hpp"

namespace fairing {

/// A height with its first and second derivatives.
struct Relief {
    double z = 0;
    double x = 0;
    double y = 0;
    double xx = 0;
    double xy = 0;
    double yy = 0;
};

struct HeightSpline {
    Axis along_x{};
    Axis along_y{};
    std::vector<double> heights{};  ///< with y running fastest

    [[nodiscard]] double height(double x, double y) const {
        const Axis::Place in_x = along_x.locate(x);
        const Axis::Place in_y = along_y.locate(y);
        return blended(Axis::values(in_x.share), columns(in_x.span, in_y.span, Axis::values(in_y.share)).data());
    }
    [[nodiscard]] Relief relief(double x, double y) const;

private:
    [[nodiscard]] Blend columns(std::size_t span_x, std::size_t span_y, const Blend& blend) const {
        const std::size_t stride = along_y.coefficients();
        const double* const first = &heights[span_x * stride + span_y];
        return {blended(blend, first), blended(blend, first + stride), blended(blend, first + 2 * stride),
                blended(blend, first + 3 * stride)};
    }
};

struct Surface::Shape {
    HeightSpline spline;
    Coverage coverage;
};

}  // namespace fairing
