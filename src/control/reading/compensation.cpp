#include "control/reading/compensation.hpp"

#include <utility>

#include "base/tolerance.hpp"

namespace tapecam::control {
namespace {

/// Offset ends nearer than this are a tangent joint.
constexpr double smooth_joint = 0.001;

/// The line or circle that a move's offset lies on, seen from one of its ends.
struct OffsetCurve {
    Vec2 point;
    Vec2 heading;
    std::optional<Vec2> centre;
};

OffsetCurve offset_curve_of(const Block& block, Vec2 at, double offset) {
    if (block.action != Action::arc) {
        const Vec2 heading = unit((block.to - block.from).xy());
        return {at + left_of(heading) * offset, heading, {}};
    }
    const double way = block.arc.sweep > 0 ? 1 : -1;
    if (distance(at, block.arc.centre) < way * offset - smooth_joint)
        throw ControlAlarm{Code::format, "the cutter is too large for this arc", *block.location};
    const Vec2 heading = left_of(unit(at - block.arc.centre)) * way;
    return {at + left_of(heading) * offset, heading, block.arc.centre};
}

std::optional<Vec2> line_meets_circle(Vec2 point, Vec2 heading, const OffsetCurve& circle, Vec2 near) {
    const Vec2 foot = point + heading * dot(*circle.centre - point, heading);
    const double square = squared_length(circle.point - *circle.centre) - squared_length(foot - *circle.centre);
    if (square < 0) return std::nullopt;
    return foot + heading * std::copysign(std::sqrt(square), dot(near - foot, heading));
}

/// The control has its own, apart from the planner's in src/geometry, so that a replay does not repeat its mistakes.
std::optional<Vec2> intersection_of(const OffsetCurve& a, const OffsetCurve& b, Vec2 near) {
    if (!a.centre && !b.centre)
        return a.point + a.heading * (cross(b.point - a.point, b.heading) / cross(a.heading, b.heading));
    if (!a.centre) return line_meets_circle(a.point, a.heading, b, near);
    if (!b.centre) return line_meets_circle(b.point, b.heading, a, near);
    const Vec2 apart = *b.centre - *a.centre;
    if (length(apart) < tolerance::coincident) return std::nullopt;
    const double powers = squared_length(a.point - *a.centre) - squared_length(b.point - *b.centre);
    const Vec2 on_common_chord = *a.centre + apart * (0.5 + powers / (2 * squared_length(apart)));
    return line_meets_circle(on_common_chord, left_of(unit(apart)), a, near);
}

bool moves_in_plane(const Block& block) {
    return block.action == Action::arc ||
           (block.moves() && distance(block.from.xy(), block.to.xy()) > tolerance::coincident);
}

}  // namespace

void Compensation::take(const DecodedBlock& decoded, double offset) {
    const Block& block = decoded.block;
    if (held_ && offset != held_->offset) finish();
    if (offset == 0 && !cutter_) {
        next_.take(decoded);
        return;
    }
    if (!moves_in_plane(block)) {
        if (held_) {
            waiting_.push_back(decoded);
        } else {
            // A block that names X or Y after G40 goes to that very point.
            const bool returns = offset == 0 && block.moves() && (block.programmed_axes & 3) != 0;
            pass(decoded, returns ? block.to.xy() : cutter_.value_or(block.to.xy()));
        }
        return;
    }
    if (block.action == Action::arc && (!held_ || block.arc.plane != Plane::xy))
        throw ControlAlarm{Code::format, "cutter compensation must begin and end with a straight move, and stay in XY",
                           *block.location};
    if (offset == 0) {
        pass(decoded, block.to.xy());
        return;
    }
    const bool is_entry = !held_;
    if (held_) join(block);
    held_ = {decoded, offset, is_entry};
}

void Compensation::finish() {
    if (held_) release(offset_curve_of(held_->decoded.block, held_->decoded.block.to.xy(), held_->offset).point);
}

void Compensation::join(const Block& following) {
    const Held held = *held_;
    const Vec2 corner = following.from.xy();
    const OffsetCurve before = offset_curve_of(held.decoded.block, corner, held.offset);
    const OffsetCurve after = offset_curve_of(following, corner, held.offset);
    if (held.is_entry || distance(before.point, after.point) < smooth_joint) {
        release(after.point);
    } else if (cross(before.heading, after.heading) * held.offset > tolerance::coincident) {
        const std::optional<Vec2> intersection = intersection_of(before, after, corner);
        if (!intersection)
            throw ControlAlarm{Code::format, "the cutter is too large for this inside corner", *following.location};
        release(*intersection);
    } else {
        release(before.point);
        Block round = following;
        round.action = Action::arc;
        round.halt = Halt::none;
        round.changes_tool = false;
        round.to = at_height(after.point, following.from.z);
        round.arc = {corner, sweep_between(before.point - corner, after.point - corner, held.offset < 0)};
        next_.take({round});
        cutter_ = after.point;
    }
}

void Compensation::release(Vec2 end) {
    Held held = *std::exchange(held_, std::nullopt);
    Block& block = held.decoded.block;
    const Vec2 start = cutter_.value_or(block.from.xy());
    bool reversed = !held.is_entry &&
                    dot(end - start, (block.to - block.from).xy()) < -smooth_joint * distance(block.from, block.to);
    if (block.action == Action::arc) {
        const Vec2 centre = block.arc.centre;
        const double sweep = block.arc.sweep + angle_between(block.to.xy() - centre, end - centre) -
                             angle_between(block.from.xy() - centre, start - centre);
        const bool vanished = distance(start, centre) * std::abs(sweep) < 2 * smooth_joint;
        reversed = !vanished && sweep * block.arc.sweep < 0;
        block.arc.sweep = sweep;
        if (vanished) block.action = Action::line;
    }
    if (reversed)
        throw ControlAlarm{Code::format, "the cutter is too large for this move: it would run backwards",
                           *block.location};
    pass(held.decoded, end);
    for (const DecodedBlock& decoded : waiting_) pass(decoded, end);
    waiting_.clear();
}

void Compensation::pass(DecodedBlock decoded, Vec2 end) {
    cutter_ = end == decoded.block.to.xy() ? std::nullopt : std::optional(end);
    decoded.block.to = at_height(end, decoded.block.to.z);
    next_.take({decoded.block});
}

}  // namespace tapecam::control
