#include "toolpath/flat/other_operations.hpp"

namespace tapecam::toolpath::flat {

OtherOperations::OtherOperations(const Job& job)
    : stock_(job.specification().stock_bounds()), tolerance_(job.setup.tolerance) {
    if (job.operations.size() < 2) return;
    const Box3 solid = job.setup.solid ? job.setup.solid->mesh.bounds().grown(tolerance_) : Box3{};
    for (const auto& [feature, strategy] : job.operations) {
        std::vector<const Contour*> loops;
        std::vector<const Contour*> walls;
        const bool has_walls = feature.kind == OperationKind::profile || feature.kind == OperationKind::pocket;
        for (std::size_t i = 0; !feature.is_3d() && i < feature.drawing->loops.size(); ++i) {
            const Loop& loop = feature.drawing->loops[i];
            if (has_walls || (feature.kind == OperationKind::face && loop.depth == 0)) loops.push_back(&loop.contour);
            const bool is_border = job.setup.solid && loop.contour.bounds().contains(solid.low.xy());
            if (has_walls && !is_border) walls.push_back(&loop.contour);
        }
        operations_.push_back({&feature, ContourIndex(loops), ContourIndex(walls)});
    }
}

std::vector<const ContourIndex*> OtherOperations::walls_besides(const Feature& own) const {
    std::vector<const ContourIndex*> walls;
    for (const Other& other : operations_)
        if (other.feature != &own && !other.walls.empty()) walls.push_back(&other.walls);
    return walls;
}

double OtherOperations::stock_top_at(const Feature& own, Vec2 axis) const {
    double top = stock_.high.z;
    for (const Other& other : operations_) {
        const Feature& earlier = *other.feature;
        if (&earlier == &own) break;
        const double needed = own.tool.cutter.radius + earlier.allowance - tolerance_;
        const bool clears = earlier.kind == OperationKind::face ||
                            (earlier.kind == OperationKind::pocket && other.loops.distance(axis) >= needed);
        if (clears && other.loops.encloses(axis)) top = std::min(top, earlier.floor());
    }
    return top;
}

std::vector<const Feature*> OtherOperations::earlier_profiles(const Feature& own, Vec2 axis) const {
    std::vector<const Feature*> profiles;
    for (const Other& other : operations_) {
        if (other.feature == &own) break;
        if (other.feature->kind == OperationKind::profile &&
            other.walls.distance(axis) <= own.tool.cutter.radius + own.allowance + tolerance_)
            profiles.push_back(other.feature);
    }
    return profiles;
}

double OtherOperations::earlier_step_down(const Feature& own, Vec2 axis) const {
    double smallest = infinity;
    for (const Feature* earlier : earlier_profiles(own, axis))
        if (const double step = earlier->limits.step_down; step > 0 && earlier->floor() - step <= own.floor())
            smallest = std::min(smallest, step);
    return smallest;
}

bool OtherOperations::is_cut_through(const Feature& own, Vec2 axis) const {
    return std::ranges::any_of(earlier_profiles(own, axis),
                               [&](const Feature* earlier) { return earlier->floor() <= stock_.low.z + tolerance_; });
}

}  // namespace tapecam::toolpath::flat
