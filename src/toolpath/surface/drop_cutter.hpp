// Lowers a cutter on to a mesh, exactly. Built once, it may then be used by many threads.
#pragma once

#include <vector>

#include "geometry/box_tree.hpp"
#include "toolpath/surface/contact.hpp"

namespace tapecam::toolpath::surface {

inline constexpr std::size_t no_face = BoxTree<Vec3>::none;

/// Where the lowered cutter stops.
struct DropResult {
    Contact contact{};
    std::size_t face = no_face;

    [[nodiscard]] bool touches() const { return face != no_face; }
};

class DropCutter {
public:
    explicit DropCutter(const Mesh& mesh);

    [[nodiscard]] const std::vector<Facet>& facets() const { return facets_; }

    /// The tip stops at `floor` unless a facet holds it higher. `hint`, a face touched nearby, only saves time.
    [[nodiscard]] DropResult drop(const Cutter& cutter, Vec2 axis, double floor, std::size_t hint = no_face) const;
    /// As if the mesh had only this face.
    [[nodiscard]] DropResult drop_on(std::size_t face, const Cutter& cutter, Vec2 axis, double floor) const;
    /// A result for each face that would hold the tip above `floor`.
    [[nodiscard]] std::vector<DropResult> drops_above(const Cutter& cutter, Vec2 axis, double floor) const;

private:
    std::vector<Facet> facets_;
    BoxTree<Vec3> tree_;
};

/// For each face, its edges that no other face shares and its corners that lie on any such edge.
std::vector<FacetParts> rim_parts(const Mesh& mesh);

}  // namespace tapecam::toolpath::surface
