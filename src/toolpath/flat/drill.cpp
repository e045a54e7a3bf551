// Drilling: travel at the safe height and one drilling cycle a hole, which is all that a positioning control can do.
#include <numeric>

#include "toolpath/flat/holes.hpp"
#include "toolpath/flat/operations.hpp"
#include "toolpath/flat/tour.hpp"

namespace tapecam::toolpath::flat {

void plan_drill(const OperationContext& context) {
    const Feature& feature = context.feature;
    context.spend(0);
    Findings left_out;
    std::vector<Vec2> centres;
    for (const Hole& hole : holes_of(feature, context.setup.tolerance, context.others.walls_besides(feature), left_out))
        centres.push_back(hole.centre);
    for (Finding& finding : left_out) context.add(std::move(finding));

    const double peck = feature.limits.step_down < feature.top - feature.floor() ? feature.limits.step_down : 0;
    const double strokes = peck > 0 ? feature.depth / peck : 1;
    context.builder.expect(3 * strokes * static_cast<double>(centres.size()));
    std::vector<std::size_t> order(centres.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    if (!context.strategy.in_listed_order) order = short_tour(centres, context.builder.at().xy());
    for (const std::size_t hole : order) {
        context.builder.travel_to(centres[hole]);
        context.builder.add(program::Drill{context.builder.approach_height(feature),
                                           feature.floor() - context.strategy.break_through, peck,
                                           context.plunge_feed()});
    }
}

}  // namespace tapecam::toolpath::flat
