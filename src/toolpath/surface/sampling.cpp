#include "toolpath/surface/sampling.hpp"

#include "base/thinning.hpp"

namespace tapecam::toolpath::surface {
namespace {

class AdaptiveSampler {
public:
    AdaptiveSampler(const ClSurface& surface, double line_length, const ClPointAt& point_at)
        : tolerances_(surface.tolerances()),
          is_ball_(surface.cutter().is_ball()),
          length_(line_length),
          point_at_(point_at) {}

    std::vector<ClPoint> run() {
        // Each step is halved at least once, and is short enough that gentle slopes need no second halving.
        const auto steps = static_cast<std::size_t>(length_ / (1.6 * tolerances_.max_chord)) + 1;
        const auto fraction_of = [&](std::size_t step) {
            return static_cast<double>(step) / static_cast<double>(steps);
        };
        points_.reserve(2 * steps + 1);
        points_.push_back(point_at_(0, no_face));
        for (std::size_t step = 0; step < steps; ++step)
            subdivide_to(fraction_of(step), fraction_of(step + 1),
                         point_at_(fraction_of(step + 1), points_.back().face));
        return std::move(points_);
    }

private:
    /// Adds the CL points after the last one, up to `end`.
    void subdivide_to(double from, double to, const ClPoint& end) {
        if ((to - from) * length_ > tolerances_.gap) {
            const ClPoint start = points_.back();
            const double halfway = (from + to) / 2;
            const ClPoint middle = point_at_(halfway, start.face);
            if (!is_flat(start, middle, end)) {
                subdivide_to(from, halfway, middle);
                subdivide_to(halfway, to, end);
                return;
            }
            points_.push_back(middle);
        }
        points_.push_back(end);
    }

    [[nodiscard]] bool is_flat(const ClPoint& start, const ClPoint& middle, const ClPoint& end) const {
        if (start.is_cut != middle.is_cut || middle.is_cut != end.is_cut) return false;
        if (!middle.is_cut) return true;
        const Vec3 chord = end.tip - start.tip;
        if (length(chord) > 2 * tolerances_.max_chord ||
            distance_to_segment(middle.tip, start.tip, end.tip) > tolerances_.sampling)
            return false;
        // A cutter with a sharper corner follows stairs, and three treads may happen to line up.
        const auto tilt = [&](const ClPoint& cl) { return std::abs(dot(cl.normal, chord)); };
        return is_ball_ || std::max({tilt(start), tilt(middle), tilt(end)}) <= 4 * tolerances_.sampling;
    }

    PassTolerances tolerances_;
    bool is_ball_;
    double length_;
    const ClPointAt& point_at_;
    std::vector<ClPoint> points_;
};

}  // namespace

std::vector<ClPoint> sample_line(const ClSurface& surface, double line_length, const ClPointAt& point_at) {
    return AdaptiveSampler(surface, line_length, point_at).run();
}

std::vector<ClPoint> sample_row(const ClSurface& surface, double y) {
    const double start = surface.bounds().low.x;
    const double width = surface.bounds().size().x;
    return sample_line(surface, width, [&](double fraction, std::size_t hint) {
        const Vec2 axis{start + fraction * width, y};
        ClPoint cl = surface.cl_point(axis, hint);
        if (surface.feature().kind == OperationKind::rough)
            cl.tip.z = std::max(cl.tip.z, surface.above_clamps(axis, axis));
        return cl;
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
