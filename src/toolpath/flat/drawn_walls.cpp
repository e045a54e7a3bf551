#include "toolpath/flat/drawn_walls.hpp"

namespace tapecam::toolpath::flat {

DrawnWalls::DrawnWalls(const Feature& feature) : feature_(feature), index_(contours_of(feature.drawing->loops)) {}

bool DrawnWalls::cuts_every_outside() const {
    return feature_.kind == OperationKind::profile && feature_.side == Side::outside;
}

double DrawnWalls::side_of(const Loop& loop) const {
    if (cuts_every_outside()) return loop.depth % 2 == 0 ? -1 : 1;
    return feature_.kind == OperationKind::pocket || feature_.side == Side::inside ? 1 : -1;
}

bool DrawnWalls::has_room(const Loop& loop, Vec2 axis, double slack) const {
    const auto distance_to = [&](std::size_t span) {
        const ContourIndex::Entry& wall = index_.entries()[span];
        const bool counts = !cuts_every_outside() || feature_.drawing->loops[wall.contour].depth == loop.depth;
        return counts ? wall.span.distance(axis) : infinity;
    };
    return index_.tree().nearest(axis, distance_to, std::max(0.0, wall_distance() - slack)).item == BoxTree<Vec2>::none;
}

}  // namespace tapecam::toolpath::flat
