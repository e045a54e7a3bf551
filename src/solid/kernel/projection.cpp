#include "solid/kernel/projection.hpp"

#include <algorithm>
#include <boost/polygon/polygon.hpp>

namespace tapecam::solid {
namespace {

namespace bp = boost::polygon;
using GridPoint = bp::point_data<int>;

/// Boost.Polygon is exact on integers. The grid is as fine as lets the triangles fit into this many steps.
constexpr double grid_steps = 1 << 28;

}  // namespace

std::vector<Vec2> part_above(const Triangle& triangle, double level) {
    std::vector<Vec2> corners;
    for (std::size_t i = 0; i < 3; ++i) {
        const Vec3 from = triangle[i];
        const Vec3 to = triangle[(i + 1) % 3];
        if (from.z >= level) corners.push_back(from.xy());
        if ((from.z >= level) != (to.z >= level))
            corners.push_back(between(from, to, (level - from.z) / (to.z - from.z)).xy());
    }
    return corners;
}

std::vector<Polygon> projection_above(const std::vector<Triangle>& triangles, double level) {
    Box2 bounds;
    for (const Triangle& triangle : triangles)
        for (const Vec3 corner : triangle) bounds.add(corner.xy());
    const double step = std::max({bounds.size().x, bounds.size().y, 1.0}) / grid_steps;
    bp::polygon_set_data<int> united;
    for (const Triangle& triangle : triangles) {
        std::vector<GridPoint> corners;
        for (const Vec2 corner : part_above(triangle, level)) {
            const Vec2 steps = (corner - bounds.low) / step;
            corners.emplace_back(static_cast<int>(std::lround(steps.x)), static_cast<int>(std::lround(steps.y)));
        }
        if (corners.size() >= 3) united.insert(bp::polygon_data<int>(corners.begin(), corners.end()));
    }
    std::vector<bp::polygon_with_holes_data<int>> pieces;
    united.get(pieces);

    const auto ring_of = [&](const auto& ring, bp::direction_1d wanted) {
        std::vector<Vec2> points;
        for (const GridPoint& point : ring) points.push_back(bounds.low + Vec2{point.x() * step, point.y() * step});
        if (points.front() == points.back()) points.pop_back();
        if (bp::winding(ring) != wanted) std::ranges::reverse(points);
        return points;
    };
    std::vector<Polygon> polygons;
    for (const auto& piece : pieces) {
        Polygon& polygon = polygons.emplace_back(Polygon{ring_of(piece, bp::COUNTERCLOCKWISE)});
        for (auto hole = piece.begin_holes(); hole != piece.end_holes(); ++hole)
            polygon.push_back(ring_of(*hole, bp::CLOCKWISE));
    }
    return polygons;
}

}  // namespace tapecam::solid
