#include "geometry/drawing.hpp"

#include <map>

#include "geometry/box_tree.hpp"

namespace tapecam {
namespace {

/// Contour::encloses for a long contour that is asked often: only the spans on a ray towards +X have a say.
class Enclosure {
public:
    explicit Enclosure(const Contour& contour) : contour_(contour) {
        std::vector<Box2> boxes(contour.span_count());
        for (std::size_t i = 0; i < boxes.size(); ++i) boxes[i] = contour.span(i).bounds();
        tree_ = BoxTree<Vec2>(boxes);
    }

    [[nodiscard]] bool holds(Vec2 point) const {
        bool inside = false;
        tree_.overlapping({point, {infinity, point.y}}, [&](std::size_t i) {
            const Span span = contour_.span(i);
            if (Contour{{{span.from, span.bulge}, {span.to}}}.encloses(point)) inside = !inside;
        });
        return inside;
    }

private:
    const Contour& contour_;
    BoxTree<Vec2> tree_;
};

}  // namespace

Box2 Drawing::bounds() const {
    Box2 box;
    for (const Loop& loop : loops) box.add(loop.contour.bounds());
    for (const Chain& chain : chains) box.add(chain.contour.bounds());
    if (box.empty())
        for (const Mark& mark : marks) box.add(mark.at);
    return box;
}

void Drawing::move_by(Vec2 shift) {
    for (Loop& loop : loops)
        for (Vertex& vertex : loop.contour.vertices) vertex.at += shift;
    for (Chain& chain : chains)
        for (Vertex& vertex : chain.contour.vertices) vertex.at += shift;
    for (Mark& mark : marks) mark.at += shift;
}

void nest(std::vector<Loop>& loops) {
    std::vector<Box2> boxes;
    std::vector<double> areas;
    for (const Loop& loop : loops) {
        boxes.push_back(loop.contour.bounds());
        areas.push_back(loop.contour.area());
    }
    const BoxTree<Vec2> tree(boxes);
    std::map<std::size_t, Enclosure> indexed;
    const auto encloses = [&](std::size_t loop, Vec2 point) {
        constexpr std::size_t worth_an_index = 64;
        const Contour& contour = loops[loop].contour;
        if (std::min(contour.span_count(), loops.size()) < worth_an_index) return contour.encloses(point);
        return indexed.try_emplace(loop, contour).first->second.holds(point);
    };
    for (std::size_t i = 0; i < loops.size(); ++i) {
        // Not a vertex and not a middle, where a drawn loop is most likely to touch another.
        const Vec2 probe = loops[i].contour.span(0).point(0.382);
        loops[i].depth = 0;
        tree.overlapping({probe, probe}, [&](std::size_t other) {
            if (std::abs(areas[other]) > std::abs(areas[i]) && encloses(other, probe)) ++loops[i].depth;
        });
    }
    for (std::size_t i = 0; i < loops.size(); ++i)
        if ((areas[i] > 0) != (loops[i].depth % 2 == 0)) loops[i].contour = loops[i].contour.reversed();
}

std::optional<Circle> as_circle(const Contour& contour, double error) {
    if (!contour.closed) return std::nullopt;
    const Box2 box = contour.bounds();
    const Circle found{box.centre(), (box.size().x + box.size().y) / 4};
    for (std::size_t i = 0; i < contour.span_count(); ++i)
        for (const double share : {0.0, 0.25, 0.5, 0.75})
            if (std::abs(distance(contour.span(i).point(share), found.centre) - found.radius) > error)
                return std::nullopt;
    return found;
}

}  // namespace tapecam
