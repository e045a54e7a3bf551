#include "points.hpp"

#include <algorithm>

namespace fairing {

Extent extent_of(std::span<const Point> points) {
    if (points.empty()) return {};
    Extent box{points[0], points[0]};
    for (const Point point : points) {
        box.low = {std::min(box.low.x, point.x), std::min(box.low.y, point.y), std::min(box.low.z, point.z)};
        box.high = {std::max(box.high.x, point.x), std::max(box.high.y, point.y), std::max(box.high.z, point.z)};
    }
    return box;
}

double quantile(std::vector<double> values, double fraction) {
    if (values.empty()) return 0;
    const auto at = values.begin() + static_cast<std::ptrdiff_t>(fraction * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), at, values.end());
    return *at;
}

void require_sound(std::span<const Point> points, const Options& options) {
    for (const std::optional<double>& value : {options.smoothness, options.max_move, options.max_gap})
        if (value && !(*value > 0 && std::isfinite(*value)))
            throw Error(Fault::bad_option, "smoothness, max_move and max_gap must be above zero");
    if (!std::isfinite(options.probe_radius)) throw Error(Fault::bad_option, "probe_radius is no finite number");
    for (std::size_t i = 0; i < points.size(); ++i)
        if (!std::isfinite(dot(points[i], points[i])))
            throw Error(Fault::not_finite, "point " + std::to_string(i + 1) + " is no finite place");
}

void settle_moves(std::span<const Point> measured, const std::vector<bool>& rejected, std::optional<double> max_move,
                  std::vector<Point>& faired, Summary& summary) {
    double squares = 0;
    for (std::size_t i = 0; i < measured.size(); ++i) {
        if (rejected[i]) {
            ++summary.rejected;
            continue;
        }
        double move = distance(faired[i], measured[i]);
        if (max_move && move > *max_move) {
            ++summary.held;
            summary.farthest_held = std::max(summary.farthest_held, move);
            faired[i] = measured[i] + (faired[i] - measured[i]) * (*max_move / move);
            move = *max_move;
        }
        squares += move * move;
        summary.largest_move = std::max(summary.largest_move, move);
    }
    summary.rms_move = std::sqrt(squares / std::max(1.0, static_cast<double>(measured.size() - summary.rejected)));
}

void note_hollow(double curvature, Point place, double size, std::optional<Hollow>& tightest) {
    constexpr double flattest = 1e-3;
    if (curvature * size > flattest && (!tightest || 1 / curvature < tightest->radius))
        tightest = Hollow{1 / curvature, place};
}

}  // namespace fairing
