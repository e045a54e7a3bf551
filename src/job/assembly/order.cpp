#include "job/assembly/order.hpp"

#include <algorithm>

#include "geometry/box_tree.hpp"

namespace tapecam::job {
namespace {

/// A loop's box holds its inside too, so a profile that frees a part never passes work on that part.
std::vector<Box2> ground_of(const Operation& operation) {
    if (operation.feature.is_3d()) return {Box2{{}, {}}.grown(tolerance::farthest)};
    const double reach =
        2 * (operation.feature.tool.cutter.radius + operation.strategy.lead) + operation.feature.allowance;
    std::vector<Box2> boxes;
    for (const Loop& loop : operation.feature.drawing->loops) boxes.push_back(loop.contour.bounds().grown(reach));
    for (const Chain& chain : operation.feature.drawing->chains) boxes.push_back(chain.contour.bounds().grown(reach));
    for (const DrawnPoint& mark : operation.feature.drawing->marks)
        boxes.push_back(Box2{mark.at, mark.at}.grown(reach));
    return boxes;
}

bool shares_ground(const BoxTree<Vec2>& ground, const Operation& other) {
    bool shared = false;
    for (const Box2& box : ground_of(other))
        if (!shared) ground.overlapping(box, [&](std::size_t) { shared = true; });
    return shared;
}

}  // namespace

void gather_by_tool(std::vector<Operation>& operations) {
    for (auto moving = operations.begin(); moving != operations.end(); ++moving) {
        auto place = moving;
        while (place != operations.begin() && (place - 1)->feature.tool.number != moving->feature.tool.number) --place;
        if (place == operations.begin() || place == moving) continue;
        const BoxTree<Vec2> ground(ground_of(*moving));
        if (std::none_of(place, moving, [&](const Operation& passed) { return shares_ground(ground, passed); }))
            std::rotate(place, moving, moving + 1);
    }
}

}  // namespace tapecam::job
