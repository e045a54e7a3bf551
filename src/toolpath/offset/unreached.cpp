#include "toolpath/offset/unreached.hpp"

#include <functional>

namespace tapecam::toolpath::flat {
namespace {

/// The wall that the cutter skips between one contact and the next.
class SkippedWall {
public:
    SkippedWall(const Contour& loop, const WallContact& before, const WallContact& after, bool wraps)
        : loop_(loop),
          along_{before.along.last, after.along.first + (wraps ? 2 * static_cast<double>(loop.span_count()) : 0)},
          leaves_(before.last_axis),
          returns_(after.first_axis),
          between_corners_(is_corner(before) && is_corner(after)) {}

    [[nodiscard]] Neck worst(const ContourIndex& paths, double wall_distance, double tolerance) const {
        Neck worst;
        const auto measure = [&](double along) {
            const Vec2 point = point_at(along);
            if (distance(point, leaves_) - wall_distance <= std::max(tolerance, worst.stock)) return;
            const double stock = paths.distance(point) - wall_distance;
            if (stock > worst.stock) worst = {point, stock};
        };
        for (double first = along_.first; first < along_.last;) {
            const double last = std::min(std::floor(first) + 1, along_.last);
            measure((first + last) / 2);
            measure(last);
            first = last;
        }
        return worst;
    }

    /// The most that would be left here if this were an inside corner, or 0 if it cannot be one.
    [[nodiscard]] double corner_stock(double wall_distance, double tolerance) const {
        constexpr double for_curved_walls = 1.5;
        constexpr double deepest = 3;                   // radii, as in a corner of 29 degrees
        constexpr double groove_turn = 125 * pi / 180;  // walls that face each other more, with others between them
        if (between_corners_ || distance(leaves_, returns_) > tolerance) return 0;
        const double turn = angle_between(point_at(along_.first) - leaves_, point_at(along_.last) - leaves_);
        const bool one_vertex = std::floor(along_.last / 2) - std::floor(along_.first / 2) <= 1;
        if (!one_vertex && std::abs(turn) > groove_turn) return 0;
        return wall_distance * std::min(for_curved_walls * (1 / std::cos(turn / 2) - 1), deepest);
    }

private:
    static bool is_corner(const WallContact& contact) {
        return std::fmod((contact.along.first + contact.along.last) / 2, 2) > 1;
    }

    [[nodiscard]] Vec2 point_at(double along) const {
        const auto span = static_cast<std::size_t>(along / 2);
        return loop_.span(span % loop_.span_count()).point(std::min(1.0, along - 2 * static_cast<double>(span)));
    }

    const Contour& loop_;
    Interval along_;
    Vec2 leaves_;
    Vec2 returns_;
    bool between_corners_;
};

/// A neck has two walls, but is one place.
std::vector<Neck> without_duplicates(std::vector<Neck> found, double wall_distance) {
    std::ranges::stable_sort(found, std::greater{}, &Neck::stock);
    std::vector<Box2> boxes;
    boxes.reserve(found.size());
    for (const Neck& neck : found) boxes.push_back(Box2{neck.at, neck.at}.grown(wall_distance));
    const BoxTree<Vec2> tree(boxes);
    std::vector<bool> merged(found.size());
    std::vector<Neck> places;
    for (std::size_t i = 0; i < found.size(); ++i) {
        if (merged[i]) continue;
        places.push_back(found[i]);
        tree.overlapping(boxes[i], [&](std::size_t other) { merged[other] = true; });
    }
    return places;
}

}  // namespace

Unreached unreached_by(const Offset& offset, const std::vector<Contour>& loops, double tolerance) {
    std::vector<std::vector<WallContact>> contacts(loops.size());
    for (const WallContact& contact : offset.contacts) contacts[contact.loop].push_back(contact);
    const ContourIndex paths(offset.paths);

    Unreached unreached;
    for (std::size_t loop = 0; loop < loops.size(); ++loop) {
        std::vector<WallContact>& touches = contacts[loop];
        if (touches.empty()) unreached.loops.push_back(loop);
        std::ranges::stable_sort(touches, {},
                                 [](const WallContact& touch) { return touch.along.first + touch.along.last; });
        for (std::size_t i = 0; i < touches.size(); ++i) {
            const bool wraps = i + 1 == touches.size();
            const SkippedWall skipped(loops[loop], touches[i], touches[wraps ? 0 : i + 1], wraps);
            const Neck worst = skipped.worst(paths, offset.distance, tolerance);
            if (worst.stock > tolerance && worst.stock > tolerance + skipped.corner_stock(offset.distance, tolerance))
                unreached.necks.push_back(worst);
        }
    }
    unreached.necks = without_duplicates(std::move(unreached.necks), offset.distance);
    return unreached;
}

}  // namespace tapecam::toolpath::flat
