#include "job/job.hpp"

namespace tapecam {

Box3 Job::part_bounds() const {
    Box3 box = solid ? solid->mesh.bounds() : Box3{};
    for (const Operation& operation : operations) {
        if (operation.is_3d()) {
            box.add(operation.model->mesh.bounds());
            continue;
        }
        const Box2 flat = operation.drawing->bounds();
        box.add(Box3{at_height(flat.low, operation.top - operation.depth), at_height(flat.high, operation.top)});
    }
    return box;
}

Box3 Job::stock_bounds() const {
    if (stock) return *stock;
    double margin = 0;
    for (const Operation& operation : operations)
        if (!operation.is_3d() && operation.kind != OperationKind::face)
            margin = std::max(margin, 3 * operation.tool.cutter.radius);
    const Box3 part = part_bounds();
    return {part.low - Vec3{margin, margin, 0}, part.high + Vec3{margin, margin, 0}};
}

std::vector<Tool> Job::tool_sequence() const {
    std::vector<Tool> tools;
    for (const Operation& operation : operations)
        if (tools.empty() || tools.back().number != operation.tool.number) tools.push_back(operation.tool);
    return tools;
}

}  // namespace tapecam
