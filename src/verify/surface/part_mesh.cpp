#include "verify/surface/part_mesh.hpp"

namespace tapecam::verify {

PartMesh::PartMesh(const Mesh& mesh) : mesh_(mesh), bounds_(mesh.bounds()) {
    std::vector<Box3> boxes(mesh.faces.size());
    for (std::size_t face = 0; face < boxes.size(); ++face)
        for (const Vec3 corner : mesh.triangle(face)) boxes[face].add(corner);
    tree_ = BoxTree<Vec3>(boxes);
}

template <class Visit>
void PartMesh::near(const Sweep& sweep, const double& within, Visit visit) const {
    const Box2 axis{lower(sweep.from.xy(), sweep.to.xy()), upper(sweep.from.xy(), sweep.to.xy())};
    const Vec2 way = unit((sweep.to - sweep.from).xy());
    const Vec2 across = left_of(way);
    const double run = dot((sweep.to - sweep.from).xy(), way);
    const double radius = sweep.cutter.radius;
    const bool is_long = run > radius;

    tree_.search(
        [&](const Box3& box) {
            const Box2 plan = plan_of(box);
            double out = length(upper(upper(plan.low - axis.high, axis.low - plan.high), Vec2{}));
            double tip = sweep.lowest();
            if (is_long) {  // only the part of the move that is beside the box can matter
                const Vec2 offset = plan.centre() - sweep.from.xy();
                out = std::max(out, std::abs(dot(offset, across)) - dot(plan.size(), upper(across, -across)) / 2);
                const double reach = dot(plan.size(), upper(way, -way)) / 2 + radius + std::max(within, 0.0);
                const double downhill = dot(offset, way) + (sweep.to.z < sweep.from.z ? reach : -reach);
                tip = std::lerp(sweep.from.z, sweep.to.z, std::clamp(downhill / run, 0.0, 1.0));
            }
            return cutter_distance(sweep.cutter, out, box.high.z - tip) < within;
        },
        [&](std::size_t face) { visit(mesh_.triangle(face)); });
}

double PartMesh::depth(const Sweep& sweep, double cutoff, double enough) const {
    double minimum = -cutoff;
    double within = minimum;
    near(sweep, within, [&](const Triangle& triangle) {
        minimum = swept_distance(sweep, triangle, minimum);
        within = -minimum > enough ? -infinity : minimum;
    });
    return -minimum;
}

double PartMesh::rim_depth(const Sweep& sweep, double inside) const {
    double maximum = 0;
    near(sweep, -inside, [&](const Triangle& triangle) {
        const RimDepth found = rim_depth_in(sweep, triangle);
        if (found.depth <= maximum) return;
        // Past the triangle's edge the surface may fall away from its plane.
        maximum = sweep.from == sweep.to ? std::max(maximum, std::min(found.depth, farthest(found.place, found.place)))
                                         : found.depth;
    });
    return maximum;
}

double PartMesh::farthest(Vec3 from, Vec3 to) const {
    const auto apart = [&](Vec3 point, std::size_t face) {
        return distance(point, nearest_on_triangle(point, mesh_.triangle(face)));
    };
    const Vec3 middle = (from + to) / 2;
    const auto found = tree_.nearest(middle, [&](std::size_t face) { return apart(middle, face); });
    if (found.item == BoxTree<Vec3>::none) return infinity;
    return std::max(apart(from, found.item), apart(to, found.item));
}

bool PartMesh::covers(Vec3 point) const {
    bool covered = false;
    tree_.search([&](const Box3& box) { return !covered && box.high.z > point.z && plan_of(box).contains(point.xy()); },
                 [&](std::size_t face) {
                     const Triangle corners = mesh_.triangle(face);
                     Vec3 weights;
                     for (std::size_t i = 0; i < 3; ++i)
                         weights[i] = cross((corners[(i + 1) % 3] - point).xy(), (corners[(i + 2) % 3] - point).xy());
                     const double area = weights.x + weights.y + weights.z;
                     if (std::abs(area) < tolerance::coincident * tolerance::coincident) return;
                     weights = weights / area;
                     covered = lower(weights, Vec3{}) == Vec3{} &&
                               dot(weights, {corners[0].z, corners[1].z, corners[2].z}) > point.z;
                 });
    return covered;
}

}  // namespace tapecam::verify
