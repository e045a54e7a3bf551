#include "toolpath/tabs/tab.hpp"

#include "geometry/curve.hpp"

namespace tapecam::toolpath {

bool Tab::is_beyond_an_end(Vec2 axis, double radius) const {
    const double along = dot(axis - at, unit(end - at));
    return along <= -radius || along >= distance(at, end) + radius;
}

TabLifts::TabLifts(const std::vector<Tab>& tabs, const Feature& feature) : radius_(feature.tool.cutter.radius) {
    const bool makes_a_floor = feature.kind == OperationKind::pocket || feature.kind == OperationKind::face;
    std::vector<Box2> boxes;
    for (const Tab& tab : tabs) {
        if (makes_a_floor && feature.floor() >= tab.minimum_top) continue;
        tabs_.push_back(&tab);
        boxes.push_back(tab.centre_line.bounds().grown(tab.width / 2 + radius_));
        top_ = std::max(top_, tab.top);
    }
    tree_ = BoxTree<Vec2>(boxes);
}

double TabLifts::lowest_at(Vec2 axis) const {
    double lowest = -infinity;
    tree_.overlapping({axis, axis}, [&](std::size_t i) {
        const Tab& tab = *tabs_[i];
        if (tab.centre_line.distance(axis) < tab.width / 2 + radius_ && !tab.is_beyond_an_end(axis, radius_))
            lowest = std::max(lowest, tab.top);
    });
    return lowest;
}

// The span is split wherever it crosses a line or a circle that bounds a lift, and the middle of each part decides.
std::vector<TabLifts::Part> TabLifts::parts_of(const Span& span) const {
    const Curve path(span);
    std::vector<double> ends{1};
    tree_.overlapping(span.bounds(), [&](std::size_t i) {
        const Tab& tab = *tabs_[i];
        const double reach = tab.width / 2 + radius_;
        const Vec2 along = unit(tab.end - tab.at);
        const Curve middle(Span{tab.at, tab.end});
        for (const ImplicitCircle& border :
             {ImplicitCircle::around(tab.centre_line.from, reach), ImplicitCircle::around(tab.centre_line.to, reach),
              middle.offset(reach), middle.offset(-reach), ImplicitCircle{tab.at - along * radius_, along},
              ImplicitCircle{tab.end + along * radius_, along}})
            path.intersect(border, [&](double t) { ends.push_back(path.fraction(t)); });
    });
    std::ranges::sort(ends);
    std::vector<Part> parts;
    double done = 0;
    for (const double end : ends) {
        if (end < 1 && std::min(end - done, 1 - end) * span.length() < tolerance::coincident) continue;
        if (end == done) break;
        const double lowest = lowest_at(span.point((done + end) / 2));
        if (!parts.empty() && parts.back().lowest == lowest) parts.pop_back();
        parts.push_back({end, lowest});
        done = end;
    }
    return parts;
}

}  // namespace tapecam::toolpath
