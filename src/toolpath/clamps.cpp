#include "toolpath/clamps.hpp"

#include "toolpath/offset/clipping.hpp"

namespace tapecam::toolpath {

ClampClearance::ClampClearance(const std::vector<Box3>& clamps, const Cutter& cutter) : cutter_(cutter) {
    for (const Box3& clamp : clamps) {
        const Box2 plan{clamp.low.xy(), clamp.high.xy()};
        clamps_.push_back({plan, clamp.high.z, ContourIndex(std::vector{rectangle(plan)})});
    }
}

double ClampClearance::lowest_tip(const Span& span) const {
    constexpr double margin = 1;  // clamps are placed by hand
    double lowest = -infinity;
    for (const Clamp& clamp : clamps_) {
        const auto comes_within = [&](double radius) {
            if (clamp.plan.squared_distance(span.from) < radius * radius) return true;
            return span.from != span.to && !flat::is_clear(span, clamp.outline, radius);
        };
        if (comes_within(cutter_.radius + margin))
            lowest = std::max(lowest, clamp.top + margin);
        else if (cutter_.holder_radius > cutter_.radius && comes_within(cutter_.holder_radius + margin))
            lowest = std::max(lowest, clamp.top + margin - cutter_.stick_out);
    }
    return lowest;
}

}  // namespace tapecam::toolpath
