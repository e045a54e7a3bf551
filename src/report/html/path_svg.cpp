// The path alone, as a drawing that prints at true size.
#include <fmt/core.h>

#include <array>

#include "base/text.hpp"
#include "report/html/page.hpp"

namespace tapecam::report {

std::string path_svg(const MotionLog& motion, const std::string& title) {
    const std::vector<TrailPoint>& trail = motion.trail();
    Box2 box;
    for (const TrailPoint& point : trail) box.add(point.at.xy());
    constexpr double margin = 5;
    box = box.grown(margin);
    const auto append_point = [&](std::string& data, char command, Vec2 point) {
        data += command;
        append_fixed(data, point.x, 4);
        data += ' ';
        append_fixed(data, -point.y, 4);
    };

    const double travel_height = motion.travel_height();
    std::array<std::string, 2> strokes;  // cuts, then travel
    std::array<std::optional<Vec2>, 2> pens;
    for (std::size_t i = 1; i < trail.size(); ++i) {
        const Vec3 from = trail[i - 1].at;
        const Vec3 to = trail[i].at;
        const std::size_t kind = trail[i].rapid || std::min(from.z, to.z) >= travel_height ? 1 : 0;
        // A move straight down leaves a dot, which is all that shows of a drilled hole.
        if (from.xy() == to.xy() && (kind == 1 || from.z <= to.z || pens[kind] == to.xy())) continue;
        if (pens[kind] != from.xy()) append_point(strokes[kind].append("\n"), 'M', from.xy());
        append_point(strokes[kind], 'L', to.xy());
        pens[kind] = to.xy();
    }
    constexpr double strokes_across = 800;
    const double width = length(box.size()) / strokes_across;
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}mm" height="{1}mm" viewBox="{2} {3} {0} {1}" fill="none" stroke-linecap="round" stroke-linejoin="round">
<title>{4}</title>
<desc>The path of the tool's tip from above, within about {5} mm.</desc>
<g id="travel" stroke="#9aa3ad" stroke-width="{6}" stroke-dasharray="{7}"><path d="{8}"/></g>
<g id="cuts" stroke="#1d5fa8" stroke-width="{6}"><path d="{9}"/></g>
</svg>
)",
        fixed(box.size().x, 4), fixed(box.size().y, 4), fixed(box.low.x, 4), fixed(-box.high.y, 4), as_text(title),
        fixed(motion.trail_error(), 4), fixed(width, 4), fixed(4 * width, 4), strokes[1], strokes[0]);
}

}  // namespace tapecam::report
