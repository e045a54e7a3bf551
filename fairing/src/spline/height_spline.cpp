#include "spline/height_spline.hpp"

namespace fairing {

Derivatives HeightSpline::derivatives(LeafPlace place) const {
    const std::uint32_t level = tree.leaves()[place.leaf].level;
    const Axis along_x = tree.along_x(level);
    const Axis along_y = tree.along_y(level);
    const Blend plain = columns(place.leaf, Axis::values(place.v));
    const Blend sloped = columns(place.leaf, along_y.slopes(place.v));
    const Blend bent = columns(place.leaf, along_y.bends(place.v));
    const Blend values = Axis::values(place.u);
    const Blend slopes = along_x.slopes(place.u);
    return {.z = datum + blended(values, plain.data()),
            .x = blended(slopes, plain.data()),
            .y = blended(values, sloped.data()),
            .xx = blended(along_x.bends(place.u), plain.data()),
            .xy = blended(slopes, sloped.data()),
            .yy = blended(values, bent.data())};
}

double HeightSpline::distance_to(Point point) const {
    constexpr int maximum_steps = 30;
    // Each step goes towards the foot on the tangent plane, and is halved for as long as it leads farther away.
    Point foot{point.x, point.y, height(point.x, point.y)};
    double fraction = 1;
    for (int step = 0; step < maximum_steps; ++step) {
        Point next = foot + across(point - foot, derivatives(foot.x, foot.y).normal()) * fraction;
        next.z = height(next.x, next.y);
        if (distance(next, point) < distance(foot, point)) {
            foot = next;
        } else {
            fraction /= 2;
        }
    }
    return distance(foot, point);
}

}  // namespace fairing
