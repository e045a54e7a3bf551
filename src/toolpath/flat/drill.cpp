// Drilling: travel at the safe height and one drilling cycle a hole, which is all that a positioning control can do.
#include "job/holes.hpp"
#include "toolpath/flat/operations.hpp"
#include "toolpath/flat/tour.hpp"

namespace tapecam::toolpath::flat {

void plan_drill(const Task& task) {
    const Operation& operation = task.operation;
    task.spend(0);
    Warnings remarks;
    std::vector<Vec2> centres;
    for (const Hole& hole : holes_of(operation, task.job.tolerance, remarks)) centres.push_back(hole.centre);
    for (const std::string& remark : remarks) task.warn(remark);

    const double peck = operation.step_down < operation.top - operation.floor() ? operation.step_down : 0;
    const double strokes = peck > 0 ? operation.depth / peck : 1;
    task.route.expect(3 * strokes * static_cast<double>(centres.size()));
    for (const std::size_t hole : short_tour(centres, task.route.at().xy())) {
        task.route.travel_to(centres[hole]);
        task.route.add(Drill{task.route.approach_height(operation), operation.floor(), peck, task.plunge_feed()});
    }
}

}  // namespace tapecam::toolpath::flat
