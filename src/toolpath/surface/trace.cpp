#include "toolpath/surface/trace.hpp"

#include "base/thinning.hpp"

namespace tapecam::toolpath::surface {
namespace {

class LineTracer {
public:
    LineTracer(const Ground& ground, double line_length, const StandAt& stand_at)
        : fineness_(ground.fineness()),
          is_ball_(ground.cutter().is_ball()),
          length_(line_length),
          stand_at_(stand_at) {}

    std::vector<Stand> run() {
        // Each step is halved at least once, and is short enough that gentle slopes need no second halving.
        const auto steps = static_cast<std::size_t>(length_ / (1.6 * fineness_.max_chord)) + 1;
        const auto fraction_of = [&](std::size_t step) {
            return static_cast<double>(step) / static_cast<double>(steps);
        };
        stands_.reserve(2 * steps + 1);
        stands_.push_back(stand_at_(0, no_face));
        for (std::size_t step = 0; step < steps; ++step)
            reach(fraction_of(step), fraction_of(step + 1), stand_at_(fraction_of(step + 1), stands_.back().face));
        return std::move(stands_);
    }

private:
    /// Adds the stands after the last one, up to `end`.
    void reach(double from, double to, const Stand& end) {
        if ((to - from) * length_ > fineness_.gap) {
            const Stand start = stands_.back();
            const double halfway = (from + to) / 2;
            const Stand middle = stand_at_(halfway, start.face);
            if (!is_plain(start, middle, end)) {
                reach(from, halfway, middle);
                reach(halfway, to, end);
                return;
            }
            stands_.push_back(middle);
        }
        stands_.push_back(end);
    }

    [[nodiscard]] bool is_plain(const Stand& start, const Stand& middle, const Stand& end) const {
        if (start.wanted != middle.wanted || middle.wanted != end.wanted) return false;
        if (!middle.wanted) return true;
        const Vec3 chord = end.tip - start.tip;
        if (length(chord) > 2 * fineness_.max_chord ||
            distance_to_segment(middle.tip, start.tip, end.tip) > fineness_.sampling)
            return false;
        // A cutter with a sharper corner follows stairs, and three treads may happen to line up.
        const auto tilt = [&](const Stand& stand) { return std::abs(dot(stand.normal, chord)); };
        return is_ball_ || std::max({tilt(start), tilt(middle), tilt(end)}) <= 4 * fineness_.sampling;
    }

    Fineness fineness_;
    bool is_ball_;
    double length_;
    const StandAt& stand_at_;
    std::vector<Stand> stands_;
};

}  // namespace

std::vector<Stand> trace(const Ground& ground, double line_length, const StandAt& stand_at) {
    return LineTracer(ground, line_length, stand_at).run();
}

std::vector<Stand> trace_row(const Ground& ground, double y) {
    const double start = ground.field().low.x;
    const double width = ground.field().size().x;
    return trace(ground, width, [&](double fraction, std::size_t hint) {
        return ground.stand({start + fraction * width, y}, hint);
    });
}

std::vector<Vec3> thinned(std::span<const Vec3> points, double error) {
    if (points.empty()) return {};
    const Corners corners = corners_within(0, points.size() - 1, error, [&](std::size_t i) { return points[i]; });
    std::vector<Vec3> kept(corners.kept.size());
    std::ranges::transform(corners.kept, kept.begin(), [&](std::size_t corner) { return points[corner]; });
    return kept;
}

}  // namespace tapecam::toolpath::surface
