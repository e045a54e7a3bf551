#include "job/dog_bones.hpp"

#include <optional>

#include "job/drawn_walls.hpp"

namespace tapecam {
namespace {

// A degree to spare, so that corners drawn at exactly the limits count.
constexpr double least_corner_turn = 29 * pi / 180;
constexpr double most_corner_turn = 151 * pi / 180;

/// The point that lies `standoff` to the left of both spans' tangents at the given shares.
Vec2 beside_both(const Span& before, double before_share, const Span& after, double after_share, double standoff) {
    const Vec2 first = before.tangent(before_share);
    const Vec2 second = after.tangent(after_share);
    const Vec2 on_first = before.point(before_share) + left_of(first) * standoff;
    const Vec2 on_second = after.point(after_share) + left_of(second) * standoff;
    return on_first + first * (cross(on_second - on_first, second) / cross(first, second));
}

/// Where the cutter comes to rest in the corner between two spans, if they are long enough to hold it.
std::optional<Vec2> seat_in_corner(const Span& before, const Span& after, double standoff) {
    constexpr int refinements = 8;
    Vec2 seat = beside_both(before, 1, after, 0, standoff);
    for (int i = 0; i < refinements && (before.is_arc() || after.is_arc()); ++i)
        seat = beside_both(before, before.nearest_share(seat), after, after.nearest_share(seat), standoff);
    const auto touches = [&](const Span& span) {
        return std::abs(span.distance(seat) - std::abs(standoff)) < tolerance::measuring;
    };
    return touches(before) && touches(after) ? std::optional(seat) : std::nullopt;
}

}  // namespace

std::vector<DogBone> dog_bones_of(const Operation& operation) {
    const bool has_walls = operation.kind == OperationKind::profile || operation.kind == OperationKind::pocket;
    if (!operation.dog_bones || !has_walls) return {};
    const DrawnWalls walls(operation);
    std::vector<DogBone> bones;
    for (const Loop& loop : operation.drawing->loops) {
        const double side = walls.side_of(loop);
        const std::size_t count = loop.contour.span_count();
        for (std::size_t i = 0; i < count; ++i) {
            const Span before = loop.contour.span((i + count - 1) % count);
            const Span after = loop.contour.span(i);
            const double turn = side * angle_between(before.tangent(1), after.tangent(0));
            if (turn < least_corner_turn || turn > most_corner_turn) continue;
            const std::optional<Vec2> seat = seat_in_corner(before, after, side * walls.standoff());
            if (!seat || !walls.has_room(loop, *seat, tolerance::measuring)) continue;
            bones.push_back({after.from, *seat, after.from + unit(*seat - after.from) * walls.standoff()});
        }
    }
    return bones;
}

}  // namespace tapecam
