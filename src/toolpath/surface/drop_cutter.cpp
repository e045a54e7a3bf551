#include "toolpath/surface/drop_cutter.hpp"

#include <numeric>
#include <tuple>

namespace tapecam::toolpath::surface {
namespace {

/// For each vertex, one number for all vertices in the same place.
std::vector<std::uint32_t> welded_numbers(const std::vector<Vec3>& vertices) {
    std::vector<std::uint32_t> order(vertices.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {},
                      [&](std::uint32_t i) { return std::tie(vertices[i].x, vertices[i].y, vertices[i].z); });
    std::vector<std::uint32_t> numbers(vertices.size());
    for (std::size_t i = 0; i < order.size(); ++i)
        numbers[order[i]] = i > 0 && vertices[order[i]] == vertices[order[i - 1]] ? numbers[order[i - 1]] : order[i];
    return numbers;
}

/// Whether the top of a box reaches into the cutter, with its tip at this height.
inline bool reaches_into(const Box3& box, const Cutter& cutter, Vec2 axis, double tip) {
    const double above = box.high.z - tip;
    if (above <= 0) return false;
    const double flat = cutter.flat_radius();
    const double rise = std::min(above, cutter.corner);
    const double squared_bulge = rise * (2 * cutter.corner - rise);
    const double squared_reach =
        flat == 0 ? squared_bulge : flat * (flat + 2 * std::sqrt(squared_bulge)) + squared_bulge;
    return Box2{box.low.xy(), box.high.xy()}.squared_distance(axis) <= squared_reach;
}

}  // namespace

DropCutter::DropCutter(const Mesh& mesh) {
    std::vector<Box3> boxes(mesh.faces.size());
    facets_.reserve(mesh.faces.size());
    for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
        facets_.push_back(facet_of(mesh.triangle(face)));
        for (const Vec3 corner : facets_.back().corners) boxes[face].add(corner);
    }
    tree_ = BoxTree<Vec3>(boxes);
}

DropResult DropCutter::drop_on(std::size_t face, const Cutter& cutter, Vec2 axis, double floor) const {
    DropResult dropped{{floor}};
    if (face != no_face && raise_contact(cutter, axis, facets_[face], dropped.contact)) dropped.face = face;
    return dropped;
}

DropResult DropCutter::drop(const Cutter& cutter, Vec2 axis, double floor, std::size_t hint) const {
    DropResult dropped = drop_on(hint, cutter, axis, floor);
    tree_.search([&](const Box3& box) { return reaches_into(box, cutter, axis, dropped.contact.tip); },
                 [&](std::size_t face) {
                     if (raise_contact(cutter, axis, facets_[face], dropped.contact)) dropped.face = face;
                 });
    return dropped;
}

std::vector<DropResult> DropCutter::drops_above(const Cutter& cutter, Vec2 axis, double floor) const {
    std::vector<DropResult> drops;
    tree_.search([&](const Box3& box) { return reaches_into(box, cutter, axis, floor); },
                 [&](std::size_t face) {
                     if (const DropResult dropped = drop_on(face, cutter, axis, floor); dropped.touches())
                         drops.push_back(dropped);
                 });
    return drops;
}

std::vector<FacetParts> rim_parts(const Mesh& mesh) {
    const std::vector<std::uint32_t> numbers = welded_numbers(mesh.vertices);
    const auto vertex = [&](std::size_t face, std::size_t corner) { return numbers[mesh.faces[face][corner % 3]]; };
    std::vector<std::pair<std::uint64_t, std::size_t>> edges;  // both ends, and three times the face plus the edge
    edges.reserve(3 * mesh.faces.size());
    for (std::size_t slot = 0; slot < 3 * mesh.faces.size(); ++slot) {
        const std::uint64_t from = vertex(slot / 3, slot);
        const std::uint64_t to = vertex(slot / 3, slot + 1);
        if (from != to) edges.emplace_back(std::min(from, to) << 32 | std::max(from, to), slot);
    }
    std::ranges::sort(edges);
    std::vector<FacetParts> parts(mesh.faces.size());
    std::vector<bool> on_rim(numbers.size());
    for (std::size_t i = 0; i < edges.size(); ++i) {
        const auto [ends, slot] = edges[i];
        if ((i > 0 && edges[i - 1].first == ends) || (i + 1 < edges.size() && edges[i + 1].first == ends)) continue;
        parts[slot / 3] |= edge_part(slot % 3);
        on_rim[vertex(slot / 3, slot)] = on_rim[vertex(slot / 3, slot + 1)] = true;
    }
    for (std::size_t slot = 0; slot < 3 * mesh.faces.size(); ++slot)
        if (on_rim[vertex(slot / 3, slot)]) parts[slot / 3] |= corner_part(slot);
    return parts;
}

}  // namespace tapecam::toolpath::surface
