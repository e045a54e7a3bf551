#include "verify/stock/moves.hpp"

#include "base/thinning.hpp"

namespace tapecam::verify {
namespace {

/// A recording has no feed words, so each of its blocks is timed by itself.
bool may_join(const Conditions& one, const Conditions& other) {
    return &one == &other || (one.origin && other.origin && one.tool == other.tool && one.feed == other.feed &&
                              one.rapid == other.rapid && one.spindle == other.spindle && one.rpm == other.rpm);
}

/// Collects the points of strokes that may be joined, and thins them.
class MoveBuilder {
public:
    MoveBuilder(const Track& track, double error, const std::function<void(const StraightMove&)>& visit)
        : track_(track), error_(error), visit_(visit) {}

    void build() {
        constexpr std::size_t window = 256;  // bounds the thinning's quadratic worst case
        // Pulses stray this far from a straight line. A stroke that wanders more has a corner in it.
        const double straight = std::max(error_, 1.5 * track_.pulse);
        const Conditions* last = nullptr;
        for (std::uint32_t index = 0; index < track_.strokes.size(); ++index) {
            const Stroke stroke = track_.strokes[index];
            const Conditions& conditions = track_.conditions_of(stroke);
            if (last == nullptr || !may_join(*last, conditions) || points_.back().at != stroke.from ||
                points_.size() >= window || turns_back(stroke)) {
                flush();
                points_.push_back({stroke.from, index, 0, 0});
            }
            last = &conditions;
            const double seconds = (stroke.end - stroke.start).value;
            if (stroke.wander <= straight) {
                points_.push_back({stroke.to, index, seconds, stroke.wander});
                continue;
            }
            Track::Points buffer;
            for (const Vec3 pulse : track_.unpack(stroke, buffer).subspan(1))
                points_.push_back({pulse, index, seconds / stroke.step_count, static_cast<float>(track_.pulse)});
        }
        flush();
    }

private:
    /// With the stroke that leads to it.
    struct Point {
        Vec3 at;
        std::uint32_t stroke;
        double seconds;
        float wander;
    };

    /// Thinning would lose a peck, whose way back and forth lies on one line.
    [[nodiscard]] bool turns_back(const Stroke& stroke) const {
        return dot(points_.back().at - points_[points_.size() - 2].at, stroke.to - stroke.from) < 0;
    }

    void flush() {
        if (points_.empty()) return;
        float wander = 0;
        for (const Point& point : points_) wander = std::max(wander, point.wander);
        const Corners corners = corners_within(0, points_.size() - 1, std::max<double>(error_, wander),
                                               [&](std::size_t index) { return points_[index].at; });
        for (std::size_t corner = 1; corner < corners.kept.size(); ++corner) {
            const std::size_t first = corners.kept[corner - 1];
            const std::size_t last = corners.kept[corner];
            double seconds = 0;
            for (std::size_t index = first + 1; index <= last; ++index) seconds += points_[index].seconds;
            visit_({points_[first].at, points_[last].at, points_[first + 1].stroke, points_[last].stroke,
                    static_cast<float>(seconds), wander + static_cast<float>(corners.maximum_off)});
        }
        points_.clear();
    }

    const Track& track_;
    double error_;
    const std::function<void(const StraightMove&)>& visit_;
    std::vector<Point> points_;
};

}  // namespace

void for_each_move(const Track& track, double error, const std::function<void(const StraightMove&)>& visit) {
    MoveBuilder(track, error, visit).build();
}

Deviation locate(const Track& track, const StraightMove& move, Vec3 tip) {
    std::size_t nearest = move.first_stroke;
    double minimum = infinity;
    for (std::size_t index = move.first_stroke; index <= move.last_stroke; ++index) {
        const Stroke stroke = track.strokes[index];
        const double apart = distance_to_segment(tip, stroke.from, stroke.to);
        if (apart < minimum - tolerance::coincident) nearest = index;
        minimum = std::min(minimum, apart);
    }
    return track.locate(nearest, tip);
}

}  // namespace tapecam::verify
