#include <numeric>

// Drilling: travel at the safe height and one drilling cycle a hole, which is all that a positioning control can do.
#include "job/placement/holes.hpp"
#include "toolpath/flat/operations.hpp"
#include "toolpath/flat/tour.hpp"

namespace tapecam::toolpath::flat {

void plan_drill(const Task& task) {
    const Operation& operation = task.operation;
    task.spend(0);
    Findings remarks;
    std::vector<Vec2> centres;
    for (const Hole& hole : holes_of(operation.feature, task.job.setup.tolerance, remarks))
        centres.push_back(hole.centre);
    for (const Finding& remark : remarks) task.warn(remark.code, remark.message);

    const double peck = operation.feature.limits.step_down < operation.feature.top - operation.feature.floor()
                            ? operation.feature.limits.step_down
                            : 0;
    const double strokes = peck > 0 ? operation.feature.depth / peck : 1;
    task.route.expect(3 * strokes * static_cast<double>(centres.size()));
    std::vector<std::size_t> order(centres.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    if (!operation.strategy.in_listed_order) order = short_tour(centres, task.route.at().xy());
    for (const std::size_t hole : order) {
        task.route.travel_to(centres[hole]);
        task.route.add(
            program::Drill{task.route.approach_height(operation), operation.feature.floor(), peck, task.plunge_feed()});
    }
}

}  // namespace tapecam::toolpath::flat
