#include "toolpath/surface/ground.hpp"

#include "job/placement/surface_passes.hpp"

namespace tapecam::toolpath::surface {
namespace {

Fineness fineness_for(double setting, const Cutter& cutter) {
    const double fraction = tolerance::for_passes(setting);
    const double sampling = 0.3 * fraction;
    return {0.1 * fraction, sampling, 0.6 * fraction,
            std::min(std::sqrt(8 * cutter.radius * sampling), cutter.radius / 4)};
}

Box2 seen_from_above(const Box3& box) { return {box.low.xy(), box.high.xy()}; }

}  // namespace

Ground::Ground(const Job& job, const Operation& operation)
    : operation_(operation),
      setting_(job.setup.tolerance),
      cutter_{operation.feature.tool.cutter.radius + operation.feature.allowance,
              operation.feature.tool.cutter.corner + operation.feature.allowance},
      fineness_(fineness_for(setting_, cutter_)),
      floor_(lowest_tip(job.setup, operation.feature)),
      top_(operation.feature.model->mesh.bounds().high.z + operation.feature.allowance),
      stock_(seen_from_above(job.specification().stock_bounds())),
      frame_{operation.feature.model->mesh.bounds().centre().xy(), direction(operation.strategy.angle),
             operation.feature.allowance},
      part_(own_mesh()) {
    if (is_sheet(operation.feature.model->mesh)) rims_ = rim_parts(operation.feature.model->mesh);
    if (operation.feature.model->surface && has_rims())
        faired_.emplace(*operation.feature.model->surface, frame_, part_, rims_);
    if (operation.feature.kind == OperationKind::rough && !has_rims()) {
        for (const double x : {stock_.low.x, stock_.high.x})
            for (const double y : {stock_.low.y, stock_.high.y}) field_.add(frame_.from_job({x, y}));
    } else {
        for (const Facet& facet : part_.facets())
            for (const Vec3 corner : facet.corners) field_.add(corner.xy());
    }
    field_ = field_.grown(cutter_.radius + fineness_.gap);
}

Mesh Ground::own_mesh() const {
    Mesh mesh = operation_.feature.model->mesh;
    for (Vec3& vertex : mesh.vertices) vertex = at_height(frame_.from_job(vertex.xy()), vertex.z + frame_.lift);
    return mesh;
}

Rest Ground::drop(Vec2 axis, double lowest, std::size_t hint) const {
    return faired_ ? faired_->drop(cutter_, axis, lowest, hint) : part_.drop(cutter_, axis, lowest, hint);
}

Rest Ground::drop_on(std::size_t face, Vec2 axis, double lowest) const {
    return faired_ ? faired_->drop_on(face, cutter_, axis, lowest) : part_.drop_on(face, cutter_, axis, lowest);
}

Stand Ground::stand(Vec2 axis, std::size_t hint) const {
    // A face that lies on the floor itself must still count as touched.
    const Rest rest = drop(axis, floor_ - tolerance::coincident, hint);
    return stand_of(at_height(axis, std::max(rest.contact.tip, floor_)), rest);
}

Stand Ground::stand_of(Vec3 tip, const Rest& rest) const {
    Stand stand{.tip = tip, .face = rest.face};
    if (rest.touches())
        stand.normal = faired_ && rest.contact.part == 0
                           ? faired_->normal_at(rest.contact.point.xy())
                           : contact_normal(cutter_, tip.xy(), part_.facets()[rest.face], rest.contact);
    const bool on_part = rest.touches() && !falls_off_rim(tip, rest);
    if (operation_.feature.kind == OperationKind::finish) {
        stand.wanted = on_part;
    } else {
        const double reach = operation_.feature.tool.cutter.radius - setting_;
        stand.wanted = (on_part || !has_rims()) && stock_.squared_distance(in_job(tip).xy()) <= reach * reach;
    }
    return stand;
}

/// Past a rim the cutter sinks into a surface that nobody measured. It may do so by a little more than a ridge's
/// height, which lets one pass come within half a spacing of any rim.
bool Ground::falls_off_rim(Vec3 tip, const Rest& rest) const {
    constexpr double upright = 0.01;
    constexpr double margin = 1.25;
    if (!has_rims() || (rims_[rest.face] & rest.contact.part) == 0) return false;
    const Vec3 normal = part_.facets()[rest.face].normal;
    const auto sunk_behind = [&](Vec3 side) {
        return dot(rest.contact.point - tip - contact_offset(cutter_, side), side);
    };
    const double sunk = normal.z < upright
                            ? std::min(sunk_behind(normal), sunk_behind(at_height(-normal.xy(), normal.z)))
                            : sunk_behind(normal);
    const double lean = length(normal.xy());
    const double half_spacing = surface_stepover(operation_.feature) / std::max({lean, normal.z, upright}) / 2;
    const double ridge = std::max({surface_scallop(operation_.feature, setting_), cutter_.height_at(half_spacing),
                                   cutter_.is_ball() ? 0 : half_spacing * lean});
    return sunk > margin * ridge + operation_.feature.allowance + fineness_.thinning;
}

}  // namespace tapecam::toolpath::surface
