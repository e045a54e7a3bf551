#include "program/program.hpp"

#include "base/tolerance.hpp"

namespace tapecam::program {

std::vector<Instruction> strokes_of(const Drill& drill, Vec3 above) {
    constexpr double peck_clearance = 0.254;
    std::vector<Instruction> steps;
    const auto go = [&](double z, std::optional<Feed> feed) {
        steps.emplace_back(Move{at_height(above.xy(), z), feed});
    };
    go(drill.clear, {});
    for (int stroke = 1; drill.peck > 0 && drill.clear - stroke * drill.peck > drill.bottom + tolerance::coincident;
         ++stroke) {
        const double depth = drill.clear - stroke * drill.peck;
        go(depth, drill.feed);
        go(drill.clear, {});
        go(std::min(depth + peck_clearance, drill.clear), {});
    }
    go(drill.bottom, drill.feed);
    if (drill.dwell.value > 0) steps.emplace_back(Dwell{drill.dwell});
    go(above.z, {});
    return steps;
}

}  // namespace tapecam::program
