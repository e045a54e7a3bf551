// Sets a cutter on a faired surface itself, by the surface's normal, so that no facet shows in the cut. The mesh is
// the guard: it says near which point the cutter touches, and where else it would cut in because it does not fit.
#pragma once

#include <span>

#include "toolpath/surface/drop_cutter.hpp"
#include "toolpath/surface/frame.hpp"

namespace fairing {
class Surface;
}

namespace tapecam::toolpath::surface {

class FairedPart {
public:
    /// `guard` holds the surface's mesh in the frame, and `rims` the rim parts of that mesh. All must outlive this.
    FairedPart(const fairing::Surface& surface, const Frame& frame, const DropCutter& guard,
               std::span<const FacetParts> rims)
        : surface_(surface), frame_(frame), guard_(guard), rims_(rims) {}

    /// As those of `DropCutter`. A contact keeps the part of its facet only on the rim, where the cutter hangs on an
    /// edge; elsewhere the cutter is tangent to the surface.
    [[nodiscard]] DropResult drop(const Cutter& cutter, Vec2 axis, double floor, std::size_t hint = no_face) const;
    [[nodiscard]] DropResult drop_on(std::size_t face, const Cutter& cutter, Vec2 axis, double floor) const;

    [[nodiscard]] Vec3 normal_at(Vec2 place) const;

private:
    [[nodiscard]] Contact contact_at(const Cutter& cutter, Vec2 axis, Vec2 place) const;
    [[nodiscard]] bool slide(const Cutter& cutter, Vec2 axis, Contact& contact) const;
    [[nodiscard]] DropResult settled(const Cutter& cutter, Vec2 axis, const DropResult& on_mesh) const;

    const fairing::Surface& surface_;
    Frame frame_;
    const DropCutter& guard_;
    std::span<const FacetParts> rims_;
};

}  // namespace tapecam::toolpath::surface
