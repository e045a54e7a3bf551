// Where a cutter that is lowered on a vertical line first touches one triangle: on its face, an edge or a vertex.
#pragma once

#include <cstdint>

#include "geometry/mesh.hpp"
#include "stock/cutter.hpp"

namespace tapecam::toolpath::surface {

struct Facet {
    Triangle corners{};
    Vec3 normal{};  ///< unit and not downwards; zero if the triangle has no area
};

Facet facet_of(const Triangle& corners);

/// Parts of a facet, one bit each. Edge `i` runs from corner `i` to the next. The face itself has no bit.
using FacetParts = std::uint8_t;
constexpr FacetParts edge_part(std::size_t edge) { return static_cast<FacetParts>(1U << edge); }
constexpr FacetParts corner_part(std::size_t corner) { return static_cast<FacetParts>(8U << (corner % 3)); }

struct Contact {
    double tip = -infinity;  ///< the height of the cutter's tip
    Vec3 point{};
    FacetParts part = 0;
};

/// Replaces `contact` if the facet holds the tip higher.
bool raise_contact(const Cutter& cutter, Vec2 axis, const Facet& facet, Contact& contact);

/// The unit normal of the surface that the tip follows while this contact lasts.
Vec3 contact_normal(const Cutter& cutter, Vec2 axis, const Facet& facet, const Contact& contact);

/// From the tip to the point of the cutter that touches a plane with this unit normal.
Vec3 contact_offset(const Cutter& cutter, Vec3 normal);

}  // namespace tapecam::toolpath::surface
