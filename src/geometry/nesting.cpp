#include "geometry/nesting.hpp"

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

bool nest_within(std::vector<Loop>& loops, int deepest) {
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
        if (loops[i].depth > deepest) return false;
    }
    for (std::size_t i = 0; i < loops.size(); ++i)
        if ((areas[i] > 0) != (loops[i].depth % 2 == 0)) loops[i].contour = loops[i].contour.reversed();
    return true;
}

}  // namespace tapecam
