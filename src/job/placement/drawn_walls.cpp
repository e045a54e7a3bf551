#include "job/placement/drawn_walls.hpp"

namespace tapecam {

bool is_cut_inside(const Feature& feature, const Loop& loop) {
    if (feature.kind == OperationKind::pocket || feature.side == Side::inside) return loop.depth % 2 == 0;
    return feature.side == Side::automatic && loop.depth % 2 == 1;
}

DrawnWalls::DrawnWalls(const Feature& feature) : feature_(feature) {
    std::vector<Box2> boxes;
    for (const Loop& loop : feature.drawing->loops) {
        for (std::size_t i = 0; i < loop.contour.span_count(); ++i) {
            spans_.push_back(loop.contour.span(i));
            depths_.push_back(loop.depth);
            boxes.push_back(spans_.back().bounds());
        }
    }
    tree_ = BoxTree<Vec2>(boxes);
}

bool DrawnWalls::cuts_every_outside() const {
    return feature_.kind == OperationKind::profile && feature_.side == Side::outside;
}

double DrawnWalls::side_of(const Loop& loop) const {
    if (cuts_every_outside()) return loop.depth % 2 == 0 ? -1 : 1;
    return feature_.kind == OperationKind::pocket || feature_.side == Side::inside ? 1 : -1;
}

bool DrawnWalls::has_room(const Loop& loop, Vec2 axis, double slack) const {
    const auto distance_to = [&](std::size_t span) {
        return cuts_every_outside() && depths_[span] != loop.depth ? infinity : spans_[span].distance(axis);
    };
    return tree_.nearest(axis, distance_to, std::max(0.0, standoff() - slack)).item == BoxTree<Vec2>::none;
}

}  // namespace tapecam
