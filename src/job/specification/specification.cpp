#include "job/specification/specification.hpp"

namespace tapecam {

Box3 Specification::part_bounds() const {
    Box3 box = setup.solid ? setup.solid->mesh.bounds() : Box3{};
    for (const Feature& feature : features) {
        if (feature.is_3d()) {
            box.add(feature.model->mesh.bounds());
            continue;
        }
        const Box2 flat = feature.drawing->bounds();
        box.add(Box3{at_height(flat.low, feature.top - feature.depth), at_height(flat.high, feature.top)});
    }
    return box;
}

Box3 Specification::stock_bounds() const {
    if (setup.stock) return *setup.stock;
    double margin = 0;
    for (const Feature& feature : features)
        if (!feature.is_3d() && feature.kind != OperationKind::face)
            margin = std::max(margin, 3 * feature.tool.cutter.radius);
    const Box3 part = part_bounds();
    return {part.low - Vec3{margin, margin, 0}, part.high + Vec3{margin, margin, 0}};
}

std::vector<Tool> Specification::tool_sequence() const {
    std::vector<Tool> tools;
    for (const Feature& feature : features)
        if (tools.empty() || tools.back().number != feature.tool.number) tools.push_back(feature.tool);
    return tools;
}

}  // namespace tapecam
