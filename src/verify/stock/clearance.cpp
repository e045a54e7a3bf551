#include "verify/stock/clearance.hpp"

#include <fmt/core.h>

#include "verify/path/polyline.hpp"
#include "verify/path/swept.hpp"

namespace tapecam::verify {
namespace {

/// How deep a box gets inside a sweep. The tool goes up without end, so it cannot meet the box and miss its top.
double depth_in_clamp(const Sweep& sweep, const Box3& clamp) {
    const Box2 plan = plan_of(clamp);
    const Box2 axis{lower(sweep.from, sweep.to).xy(), upper(sweep.from, sweep.to).xy()};
    if (sweep.lowest() >= clamp.high.z || !axis.grown(sweep.cutter.radius).overlaps(plan)) return 0;
    const Vec3 low = at_height(plan.low, clamp.high.z);
    const double first = swept_distance(sweep, {low, {plan.high.x, low.y, low.z}, clamp.high}, 0);
    return -swept_distance(sweep, {low, clamp.high, {low.x, plan.high.y, low.z}}, first);
}

/// How far above the tip the top of a clamp is, at most, while it lies within a radius of the axis.
double clamp_above_tip(const StraightMove& move, double radius, const Box3& clamp, double cutoff) {
    const auto meets = [&](double above) {
        const Vec3 lift{0, 0, above};
        return depth_in_clamp({move.from + lift, move.to + lift, {radius}}, clamp) > precision;
    };
    double met = cutoff;
    double clear = clamp.high.z - std::min(move.from.z, move.to.z);
    if (clear <= met || !meets(met)) return cutoff;
    while (clear - met > tolerance::measuring) {
        const double middle = (met + clear) / 2;
        (meets(middle) ? met : clear) = middle;
    }
    return clear;
}

}  // namespace

void check_shank_and_holder(const stock::Stock& stock, double highest, const StraightMove& move, const Tool& tool,
                            double tolerance, ToolUse& use, FaultLog& log) {
    const Cutter& cutter = tool.cutter;
    const auto above_tip = [&](const Sweep& sweep, double cutoff) {
        return highest - sweep.lowest() > cutoff + precision ? stock.interference(sweep, cutoff) : cutoff;
    };
    const auto first_over = [&](const Sweep& sweep, double height) {
        return first_contact(sweep, [&](const Sweep& part) { return stock.interference(part, height) > height; });
    };
    // A shank rubs on a wall that the flutes have cut, so it is made wide enough to find the wall on the grid.
    const Sweep shank{move.from, move.to, {cutter.radius + 2 * tolerance + stock.cell() / 4}};
    const double flutes = cutter.flute_length + tolerance;
    if (const double wall = above_tip(shank, flutes); wall > flutes)
        log.add({Code::holder, tool.number, 0}, move, wall, [&]() -> FaultLog::Description {
            return {Severity::caution,
                    first_over(shank, flutes),
                    fmt::format("the shank of {} meets stock above its {:g} mm of flute", tool_text(tool),
                                cutter.flute_length),
                    "Use a tool with longer flutes",
                    "mm",
                    "the walls stand up to"};
        });

    if (cutter.holder_radius == 0 && cutter.stick_out == infinity) return;
    // A holder of unknown size is at least wider than the shank.
    const Sweep holder{move.from, move.to, {std::max(cutter.holder_radius, shank.cutter.radius)}};
    const double allowed = cutter.stick_out + tolerance;
    const double needed = above_tip(holder, std::min(use.stick_out, allowed));
    use.stick_out = std::max(use.stick_out, needed);
    if (needed > allowed)
        log.add({Code::holder, tool.number, 1}, move, needed, [&]() -> FaultLog::Description {
            return {Severity::alarm,
                    first_over(holder, allowed),
                    fmt::format("the holder of {} meets stock, at a stick-out of {:g} mm", tool_text(tool),
                                cutter.stick_out),
                    "Set the tool farther out of its holder",
                    "mm",
                    "it needs"};
        });
}

void check_clamps(std::span<const Box3> clamps, const StraightMove& move, const Tool& tool, ToolUse& use,
                  FaultLog& log) {
    const Cutter& cutter = tool.cutter;
    for (std::size_t index = 0; index < clamps.size(); ++index) {
        const Box3& clamp = clamps[index];
        const auto report = [&](const Sweep& sweep, double lift, std::string_view part, const char* remedy) {
            const double depth = depth_in_clamp(sweep, clamp);
            if (depth <= tolerance::measuring) return false;
            log.add({Code::clamp, tool.number, index}, move, depth, [&]() -> FaultLog::Description {
                const auto meets = [&](const Sweep& some) { return depth_in_clamp(some, clamp) > precision; };
                return {Severity::alarm, first_contact(sweep, meets) - Vec3{0, 0, lift},
                        fmt::format("{}{} runs into the clamp from {} to {}", part, tool_text(tool),
                                    place_text(clamp.low), place_text(clamp.high)),
                        remedy, ""};
            });
            return true;
        };
        if (report({move.from, move.to, cutter}, 0, "", "Move the clamp, or take the path round or over it")) continue;
        if (cutter.holder_radius == 0) {
            // A holder of unknown size may reach over any clamp.
            use.stick_out = std::max(use.stick_out, clamp.high.z - std::min(move.from.z, move.to.z));
            continue;
        }
        use.stick_out = clamp_above_tip(move, cutter.holder_radius, clamp, use.stick_out);
        if (cutter.stick_out == infinity) continue;
        const Vec3 lift{0, 0, cutter.stick_out};
        report({move.from + lift, move.to + lift, {cutter.holder_radius}}, lift.z, "the holder of ",
               "Move the clamp, or set the tool farther out of its holder");
    }
}

}  // namespace tapecam::verify
