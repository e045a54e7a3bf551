#include "import/sketch/bezier.hpp"

#include <array>
#include <utility>

#include "base/tolerance.hpp"

namespace tapecam::input {
namespace {

/// The last two points of de Casteljau's construction, relative to the curve's start, with their weights as Z.
/// The curve's point lies between them, and its tangent runs through both.
std::pair<Vec3, Vec3> last_casteljau_pair(const Bezier& curve, double fraction) {
    thread_local std::array<Vec3, highest_spline_degree + 1> row;
    const std::size_t count = curve.points.size();
    for (std::size_t i = 0; i < count; ++i)
        row[i] = at_height((curve.points[i].at.xy() - curve.start()) * curve.points[i].weight, curve.points[i].weight);
    for (std::size_t size = count - 1; size > 1; --size)
        for (std::size_t i = 0; i < size; ++i) row[i] = between(row[i], row[i + 1], fraction);
    return {row[0], row[1]};
}

template <class Iterator>
Vec2 towards_first_distinct_point(Iterator first, Iterator last) {
    for (Iterator next = first; next != last; ++next)
        if (distance(next->at.xy(), first->at.xy()) > tolerance::coincident)
            return unit(next->at.xy() - first->at.xy());
    return {};
}

}  // namespace

Vec2 Bezier::point(double fraction) const {
    if (fraction == 1) return end();
    const auto [before, after] = last_casteljau_pair(*this, fraction);
    const Vec3 lifted = between(before, after, fraction);
    return start() + lifted.xy() / lifted.z;
}

Vec2 Bezier::tangent(double fraction) const {
    if (fraction == 0) return towards_first_distinct_point(points.begin(), points.end());
    if (fraction == 1) return -towards_first_distinct_point(points.rbegin(), points.rend());
    const auto [before, after] = last_casteljau_pair(*this, fraction);
    return unit(after.xy() / after.z - before.xy() / before.z);
}

bool Bezier::is_straight(double error) const {
    return std::all_of(points.begin(), points.end(), [&](const ControlPoint& control) {
        return distance_to_segment(control.at.xy(), start(), end()) <= error;
    });
}

}  // namespace tapecam::input
