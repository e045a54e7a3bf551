#include "toolpath/surface/clearway.hpp"

#include "toolpath/surface/trace.hpp"

namespace tapecam::toolpath::surface {
namespace {

/// A unit is the tolerance, but no less than this: a real slide strays by so much, however fine its tape is.
constexpr double minimum_unit = 0.025;

// In units. A link's ends stand off farther than its middle must, so most links are one straight move. Thinning and
// sampling leave two units, of which meshing and the post may take one.
constexpr double clearance_at_ends = 4;
constexpr double clearance_between = 3;
constexpr double link_thinning = 0.8;

}  // namespace

Clearway::Clearway(const Ground& ground, double ceiling)
    : ground_(ground), ceiling_(ceiling), unit_(std::max(ground.setting(), minimum_unit)) {}

/// Its tip is `margin` below the real one. A negative margin slims the cutter.
Cutter Clearway::grown(double margin) const {
    return {ground_.cutter().radius + margin, std::max(ground_.cutter().corner + margin, 0.0)};
}

/// Straight up from a slope of up to 60 degrees. From steeper ground the cutter first backs away from whatever is in
/// its way, which takes a step for each wall of a corner. Out of a sharp corner it goes midway between the walls.
std::optional<Vec3> Clearway::step_off_by(Vec3 tip, double margin) const {
    constexpr int maximum_steps = 4;
    constexpr double sharpest_corner = -0.99;  // the cosine between the walls' normals, for a wedge of 8 degrees
    const double highest = tip.z + 2 * clearance_at_ends * unit_;
    const double stride = margin + ground_.fineness().thinning;
    Vec2 axis = tip.xy();
    Vec2 last_way;
    for (int step = 0; step <= maximum_steps; ++step) {
        const Rest rest = ground_.part().drop(grown(margin), axis, tip.z - margin);
        if (!rest.touches()) return at_height(axis, tip.z);
        if (rest.contact.tip + margin <= highest) return at_height(axis, rest.contact.tip + margin);
        const Vec2 way = unit(axis - rest.contact.point.xy());
        const double cosine = dot(way, last_way);
        if (cosine < sharpest_corner) break;
        axis = cosine < 0 ? tip.xy() + (way + last_way) * (stride / (1 + cosine)) : axis + way * stride;
        last_way = way;
    }
    return std::nullopt;
}

Standoff Clearway::step_off(Vec3 tip) const {
    constexpr int maximum_halvings = 4;
    // A pass may lie this far inside the mesh, and must not be taken for being under a wall's top.
    const Fineness& fineness = ground_.fineness();
    const double slack = std::min(fineness.sampling + fineness.gap + ground_.mesh_slack(), ground_.cutter().radius / 2);
    double room = 1;
    for (int halving = 0; halving <= maximum_halvings; ++halving, room /= 2) {
        std::optional<Vec3> end = step_off_by(tip, room * clearance_at_ends * unit_);
        if (!end) continue;
        end->z = std::min(end->z, ceiling_);
        if (end->xy() == tip.xy() || is_free(tip, *end, -slack)) return {*end, room};
    }
    return {tip, 0};
}

std::vector<Vec3> Clearway::raised_line(Vec3 from, Vec3 to, double margin) const {
    const Cutter cutter = grown(margin);
    const Vec3 rise = unit(cross(to - from, cross({0, 0, 1}, to - from)));
    const auto stand_at = [&](double fraction, std::size_t hint) {
        const Vec3 on_line = between(from, to, fraction);
        const Rest rest = ground_.part().drop(cutter, on_line.xy(), on_line.z - margin, hint);
        if (!rest.touches()) return Stand{on_line, rise, no_face, true};
        const Vec3 normal = contact_normal(cutter, on_line.xy(), ground_.part().facets()[rest.face], rest.contact);
        return Stand{at_height(on_line.xy(), rest.contact.tip + margin), normal, rest.face, true};
    };
    std::vector<Vec3> line{from};
    for (const Stand& stand : trace(ground_, distance(from.xy(), to.xy()), stand_at)) line.push_back(stand.tip);
    line.push_back(to);
    return line;
}

bool Clearway::is_free(Vec3 from, Vec3 to, double margin) const {
    return std::ranges::all_of(raised_line(from, to, margin), [&](Vec3 point) {
        return distance_to_segment(point, from, to) < tolerance::coincident;
    });
}

std::vector<Vec3> Clearway::way_between(const Standoff& from, const Standoff& to) const {
    // Within one narrow slot or hole there is no more room to be had, short of climbing out of it.
    const double room = std::max(from.room, to.room);
    if (room > 0 && room < 1 && is_free(from.tip, to.tip, room * clearance_between * unit_)) return {from.tip, to.tip};

    const double highest = std::min(ceiling_, std::max(from.tip.z, to.tip.z) + 2 * ground_.cutter().radius);
    const std::vector<Vec3> line = raised_line(from.tip, to.tip, clearance_between * unit_);
    if (std::ranges::any_of(line, [&](Vec3 point) { return point.z > highest; })) return {};
    // An end that is short of room rises straight up, since thinning might take that room away.
    std::vector<Vec3> way = thinned(std::span(line).subspan(1, line.size() - 2), link_thinning * unit_);
    way.insert(way.begin(), from.tip);
    way.push_back(to.tip);
    return way;
}

}  // namespace tapecam::toolpath::surface
