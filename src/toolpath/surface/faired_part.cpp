#include "toolpath/surface/faired_part.hpp"

#include "base/tolerance.hpp"
#include "fairing/surface.hpp"

namespace tapecam::toolpath::surface {
namespace {

DropResult held_above(double floor, const DropResult& rest) {
    return rest.contact.tip > floor ? rest : DropResult{{floor}};
}

}  // namespace

Vec3 FairedPart::normal_at(Vec2 place) const {
    const Vec2 in_job = frame_.in_job(place);
    const fairing::Point normal = surface_.at(in_job.x, in_job.y).normal;
    return at_height(frame_.turned({normal.x, normal.y}), normal.z);
}

/// The cutter lowered on to this one point of the surface.
Contact FairedPart::contact_at(const Cutter& cutter, Vec2 axis, Vec2 place) const {
    const Vec2 in_job = frame_.in_job(place);
    const double height = surface_.height(in_job.x, in_job.y) + frame_.lift;
    return {height - cutter.height_at(distance(place, axis)), at_height(place, height)};
}

/// Moves a contact towards the place where the cutter would touch its tangent plane. The step is shortened until the
/// tip rises by half of what that plane promises, so the search cannot swing about on a sharp crown. Returns false
/// once the cutter is tangent to the surface, or the contact has come to the end of the measured area.
bool FairedPart::slide(const Cutter& cutter, Vec2 axis, Contact& contact) const {
    constexpr int maximum_halvings = 12;
    const Vec3 normal = normal_at(contact.point.xy());
    const Vec3 on_cutter = at_height(axis, contact.tip) + contact_offset(cutter, normal);
    const double sunk = dot(contact.point - on_cutter, normal);
    if (sunk < tolerance::coincident) return false;
    double fraction = 1;
    for (int halving = 0; halving < maximum_halvings; ++halving, fraction /= 2) {
        const Vec2 place = between(contact.point.xy(), on_cutter.xy(), fraction);
        const Contact tried = contact_at(cutter, axis, place);
        if ((tried.tip - contact.tip) * normal.z < fraction * sunk / 2) continue;
        if (const Vec2 in_job = frame_.in_job(place); !surface_.covers(in_job.x, in_job.y)) continue;
        contact = tried;
        return true;
    }
    return false;
}

DropResult FairedPart::settled(const Cutter& cutter, Vec2 axis, const DropResult& on_mesh) const {
    constexpr int maximum_slides = 40;
    if (!on_mesh.touches()) return on_mesh;
    Contact contact = contact_at(cutter, axis, on_mesh.contact.point.xy());
    contact.part = rims_[on_mesh.face] & on_mesh.contact.part;
    for (int slides = 0; contact.part == 0 && slides < maximum_slides; ++slides)
        if (!slide(cutter, axis, contact)) break;
    return {contact, on_mesh.face};
}

// The mesh is searched with no floor, since the surface may stand above a floor that its facets lie under.

DropResult FairedPart::drop_on(std::size_t face, const Cutter& cutter, Vec2 axis, double floor) const {
    return held_above(floor, settled(cutter, axis, guard_.drop_on(face, cutter, axis, -infinity)));
}

DropResult FairedPart::drop(const Cutter& cutter, Vec2 axis, double floor, std::size_t hint) const {
    const DropResult on_mesh = guard_.drop(cutter, axis, -infinity, hint);
    DropResult rest = settled(cutter, axis, on_mesh);
    if (rest.contact.tip >= on_mesh.contact.tip) return held_above(floor, rest);
    // In a hollow the facets stand above the surface. Any that the cutter now sinks into may mark a second contact.
    for (const DropResult& rival : guard_.drops_above(cutter, axis, std::max(rest.contact.tip, floor))) {
        if (rival.contact.point == on_mesh.contact.point) continue;
        if (const DropResult other = settled(cutter, axis, rival); other.contact.tip > rest.contact.tip) rest = other;
    }
    return held_above(floor, rest);
}

}  // namespace tapecam::toolpath::surface
