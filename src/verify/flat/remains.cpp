#include "verify/flat/remains.hpp"

namespace tapecam::verify {

double FlatGap::to(Vec3 from, Vec3 to, const Conditions& conditions) const {
    const double reach = conditions.cutter.radius - width;
    const double level = point.z - std::max(0.0, conditions.cutter.corner - corner);
    const auto sideways = [&](Vec3 tip) { return distance(tip.xy(), point.xy()) - reach; };
    if (to.z < from.z) std::swap(from, to);

    // Past the nearest place both gaps grow, so the best lies between it and the lower end, where they are equal.
    Vec3 high = between(from, to, nearest_fraction(point.xy(), from.xy(), to.xy()));
    const double nearest = sideways(high);
    if (nearest >= high.z - level || high.z == from.z) return std::max(nearest, high.z - level);
    Vec3 low = from;
    if (sideways(low) <= low.z - level) return low.z - level;
    while (high.z - low.z > fineness / 10) {
        const Vec3 middle = (low + high) / 2;
        (sideways(middle) > middle.z - level ? low : high) = middle;
    }
    return high.z - level;
}

double floor_width(const Feature& feature, double tolerance) {
    const Cutter& cutter = feature.tool.cutter;
    const double asked = std::max(feature.scallop, cutter.height_at(feature.stepover / 2));
    const double below_centre = std::max(0.0, cutter.corner - std::max(asked, tolerance / 2) - tolerance);
    return cutter.corner - std::sqrt(cutter.corner * cutter.corner - below_centre * below_centre);
}

Remains::Remains(const Cut& cut, const Specification& job, const Feature& feature, double width, const Cut* earlier)
    : cut_(cut),
      earlier_(earlier),
      stock_(job.setup.stock ? plan_of(*job.setup.stock) : Box2{Box2::filled(-infinity), Box2::filled(infinity)}),
      top_(feature.top),
      tolerance_(job.setup.tolerance),
      width_(width),
      corner_(feature.tool.cutter.corner) {}

double Remains::at_most(Vec3 middle, std::span<const Vec3> corners, double ignore, std::size_t& hint) const {
    Box2 box;
    for (const Vec3 corner : corners) box.add(corner.xy());
    if (!box.overlaps(stock_)) return 0;

    const double uncut = top_ - middle.z;
    if (uncut <= ignore) return uncut;
    const auto bound_by = [&](const Cut& cut, double width, std::size_t& tried_first) {
        const FlatGap gap{middle, width, corner_};
        const Query query{ignore, uncut, tried_first};
        const Witness witness = by_chords_ ? cut.closest_chord(gap, query) : cut.closest(gap, query);
        if (witness.stroke == no_stroke) return uncut;
        tried_first = witness.stroke;
        double maximum = -infinity;
        for (const Vec3 corner : corners)
            maximum = std::max(maximum, cut.at_most(FlatGap{corner, width, corner_}, witness));
        return std::min(maximum, uncut);
    };
    const double maximum = bound_by(cut_, width_, hint);
    std::size_t no_hint = no_stroke;
    return earlier_ != nullptr && maximum > ignore
               ? std::min(maximum, bound_by(*earlier_, std::min(width_, 0.0), no_hint))
               : maximum;
}

double Remains::at(Vec3 point, double ignore, std::size_t& hint) const {
    return at_most(point, {&point, 1}, ignore, hint);
}

Worsts Remains::on(const std::vector<Target>& targets, Element element, const Progress& progress) const {
    Worst worst = worst_on(targets, progress);
    const bool in_depth = explain(worst, element);
    const double size = worst.fault.size;
    if (element == Element::floor) return {worst, {}, worst};
    if (size <= tolerance::measuring) return in_depth ? Worsts{worst, {}, worst} : Worsts{worst, worst, {}};
    // Stock that stands at its full height is at fault both ways.
    if (size > top_ - worst.place.z - tolerance::measuring) return {worst, worst, worst};
    if (in_depth) return {worst, sideways_on(targets, size, element), worst};
    return {worst, worst, in_depth_on(targets, size)};
}

/// Going by the moves that are at most `too_high`.
Worst Remains::sideways_on(const std::vector<Target>& targets, double too_high, Element element) const {
    Remains lenient = *this;
    lenient.raised_ = too_high + fineness;
    Worst worst = lenient.worst_on(targets, {});
    lenient.explain(worst, element);
    worst.place.z -= lenient.raised_;
    return worst;
}

/// Going by the moves that are at most `too_far` to the side, give or take the tolerance. With that much play the
/// chords settle everything, so this costs little.
Worst Remains::in_depth_on(const std::vector<Target>& targets, double too_far) const {
    Remains lenient = *this;
    lenient.width_ -= too_far + tolerance_;
    lenient.by_chords_ = true;
    Worst worst = lenient.worst_on(targets, {});
    lenient.explain(worst, Element::floor);
    return worst;
}

Worst Remains::worst_on(const std::vector<Target>& targets, const Progress& progress) const {
    const auto measure = [&](std::size_t index, Tally& tally) {
        const Bound bound = [&](Vec3 from, Vec3 to, double ignore) {
            return Fault{at_most((from + to) / 2, std::array{from, to}, ignore, tally.hint)};
        };
        const Target& target = targets[index];
        const double height = target.floor + raised_;
        worst_on_segment(at_height(target.line.from, height), at_height(target.line.to, height), bound, tally.worst);
    };
    return worst_of(targets.size(), measure, progress, "measuring excess").worst;
}

Worsts Remains::on(const Floor& floor) const {
    constexpr std::size_t squares_a_side = 32;
    const Box2& box = floor.room.walls.bounds();
    if (box.empty()) return {};
    const double side = std::max(box.size().x, box.size().y) / squares_a_side;
    const auto measure = [&](std::size_t square, Tally& tally) {
        const std::size_t row = square / squares_a_side;
        const Vec2 at{static_cast<double>(square % squares_a_side) + 0.5, static_cast<double>(row) + 0.5};
        search_square(floor, box.low + at * side, side / 2, tally);
    };
    Worst worst = worst_of(squares_a_side * squares_a_side, measure).worst;
    explain(worst, Element::floor);
    return {worst, {}, worst};
}

void Remains::search_square(const Floor& floor, Vec2 centre, double half_side, Tally& tally) const {
    const double reach = half_side * std::numbers::sqrt2;
    const double ample =
        (floor.maximum_clearance < infinity ? floor.maximum_clearance + reach : floor.minimum_clearance) + reach;
    const double clearance = floor.room.clearance({centre, centre}, ample);
    if (clearance + reach < floor.minimum_clearance || clearance - reach > floor.maximum_clearance) return;

    // Where passes only just meet, proving that nothing at all is left would take squares without end. So ridges
    // under half the tolerance are not looked for, and a gross one is not measured to the micrometre.
    constexpr double gross_precision = 0.01;
    const double known = std::max({tolerance_ / 2, floor.known_excess, tally.worst.fault.size});
    const double ignore = known + fineness + gross_precision * std::max(0.0, known - tolerance_);
    const Vec3 middle = at_height(centre, floor.height);
    if (is_clear(middle, half_side, ignore, tally.hint)) return;
    if (clearance >= floor.minimum_clearance && clearance <= floor.maximum_clearance) {
        const double thickness = at(middle, known, tally.hint);
        if (thickness > known) tally.worst = {{thickness}, middle};
    }
    if (reach < fineness) return;
    for (const Vec2 way : std::array<Vec2, 4>{{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}})
        search_square(floor, centre + way * (half_side / 2), half_side / 2, tally);
}

/// Whether one stroke has cleared the circle round a square.
bool Remains::is_clear(Vec3 middle, double half_side, double ignore, std::size_t& hint) const {
    if (top_ - middle.z <= ignore || !stock_.grown(half_side).contains(middle.xy())) return true;
    const double reach = half_side * std::numbers::sqrt2;
    const Witness witness = cut_.closest(FlatGap{middle, width_ + reach, corner_}, {ignore, ignore, hint});
    if (witness.stroke != no_stroke) hint = witness.stroke;
    return witness.stroke != no_stroke ||
           (earlier_ != nullptr && earlier_->closest(FlatGap{middle, reach}, {ignore, ignore}).stroke != no_stroke);
}

/// Names the stroke that came closest, and returns whether it fell short in depth rather than sideways.
bool Remains::explain(Worst& worst, Element element) const {
    worst.fault.element = element;
    if (worst.fault.size == 0) return false;
    const Witness witness = cut_.closest(FlatGap{worst.place, width_, corner_}, {});
    worst.stroke = witness.stroke;
    if (witness.stroke == no_stroke) return false;
    const double too_high = std::min(witness.from.z, witness.to.z) - worst.place.z;
    const bool in_depth = too_high > std::max(worst.fault.size - tolerance::measuring, worst.fault.size / 2);
    if (in_depth && element == Element::wall) worst.fault.element = Element::floor;
    return in_depth;
}

}  // namespace tapecam::verify
