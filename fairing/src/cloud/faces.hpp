// Finds the smooth face that a point lies on: the nearest quadratic that fits both its own points and that one. For a
// point at the edge of a step it is centred some way back. A point on a tight feature lies on none.
#pragma once

#include <unordered_map>

#include "cloud/local_fit.hpp"

namespace fairing {

struct Face {
    const LocalQuadratic* fit = nullptr;  ///< null if there is none
    double deviation = 0;                 ///< of its points, and at least the noise
};

class Faces {
public:
    /// The points must outlive this, and this the faces that it gives. The point `except` has no part in any fit.
    Faces(const PointTree& points, double noise, PointIndex except = no_point)
        : points_(points), noise_(noise), except_(except) {}

    Face of(PointIndex point);
    /// Whether the points about this one lie so far from any quadratic that a wall must stand between them.
    bool is_at_wall(PointIndex point);

private:
    struct CentredFit {
        LocalQuadratic fit;
        double deviation;
        double radius;
    };

    const CentredFit& fit_about(PointIndex point);
    Face find(PointIndex point);

    const PointTree& points_;
    double noise_;
    PointIndex except_;
    std::unordered_map<PointIndex, CentredFit> fits_;
    std::unordered_map<PointIndex, Face> faces_;
};

}  // namespace fairing
