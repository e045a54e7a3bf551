#include "toolpath/tabs/tab.hpp"

#include <map>

#include "toolpath/offset/clipping.hpp"
#include "toolpath/offset/contours.hpp"

namespace tapecam::toolpath {

TabLifts::TabLifts(const std::vector<Tab>& tabs, const Feature& feature) {
    const bool makes_a_floor = feature.kind == OperationKind::pocket || feature.kind == OperationKind::face;
    std::map<std::pair<double, double>, std::vector<Contour>> by_size;
    for (const Tab& tab : tabs) {
        if (makes_a_floor && feature.floor() >= tab.minimum_top) continue;
        by_size[{tab.width, tab.top}].push_back(flat::contour_of({tab.centre_line}, false));
        top_ = std::max(top_, tab.top);
    }
    for (const auto& [size, lines] : by_size)
        groups_.push_back({ContourIndex(lines), size.first / 2 + feature.tool.cutter.radius, size.second});
}

double TabLifts::lowest_at(Vec2 axis) const {
    double lowest = -infinity;
    for (const Group& group : groups_)
        if (group.centre_lines.nearest(axis, group.reach) != nullptr) lowest = std::max(lowest, group.top);
    return lowest;
}

std::vector<TabLifts::Part> TabLifts::parts_of(const Span& span) const {
    std::vector<double> ends{1};
    for (const Group& group : groups_)
        for (const flat::Interval& clear : flat::clear_parts(span, group.centre_lines, group.reach))
            ends.insert(ends.end(), {clear.first, clear.last});
    std::ranges::sort(ends);
    std::vector<Part> parts;
    double done = 0;
    for (const double end : ends) {
        if (end <= done) continue;
        const double lowest = lowest_at(span.point((done + end) / 2));
        if (!parts.empty() && parts.back().lowest == lowest) parts.pop_back();
        parts.push_back({end, lowest});
        done = end;
    }
    return parts;
}

}  // namespace tapecam::toolpath
