#include "toolpath/flat/pilot.hpp"

#include "toolpath/offset/contours.hpp"

namespace tapecam::toolpath::flat {
namespace {

/// Ramps and helices fall no more than this for each millimetre that they advance: 5 degrees.
constexpr double entry_slope = 0.0874;

double entry_length(Level level) { return (level.above - level.floor) / entry_slope; }

std::vector<Level> levels_of(const Task& task) {
    const Operation& operation = task.operation;
    const double depth = operation.feature.top - operation.feature.floor();
    const double passes =
        operation.feature.limits.step_down > 0
            ? std::max(1.0, std::ceil((depth - tolerance::coincident) / operation.feature.limits.step_down))
            : 1;
    task.route.expect(passes);
    std::vector<Level> levels(static_cast<std::size_t>(passes));
    for (std::size_t i = 0; i < levels.size(); ++i) {
        levels[i].above = i == 0 ? operation.feature.top : levels[i - 1].floor;
        levels[i].floor =
            std::lerp(operation.feature.top, operation.feature.floor(), static_cast<double>(i + 1) / passes);
    }
    return levels;
}

}  // namespace

Pilot::Pilot(const Task& task, const std::vector<Tab>& tabs) : task_(task), levels_(levels_of(task)) {
    std::vector<Contour> centres;
    for (const Tab& tab : tabs) {
        centres.push_back(point_contour(tab.centre));
        tab_reach_ = tab.reach;
        tab_top_ = std::min(tab.top, task.operation.feature.top);
    }
    tab_centres_ = Walls(centres);
}

bool Pilot::near_tab(Vec2 point, double margin) const { return tab_centres_.distance(point) < tab_reach_ + margin; }

void Pilot::cut(const Contour& path, Level level, const Room& room) {
    Route& route = task_.route;
    route.expect(static_cast<double>(path.span_count()));
    const Span link{route.at().xy(), start_of(path)};
    const bool linked = down_ && (link.length() < tolerance::coincident || room.holds(link));
    if (linked) {
        follow(link, route.at().z, route.at().z);
    } else {
        route.travel_to(link.to);
        route.move({at_height(link.to, route.approach_height(task_.operation))});
    }
    down_ = true;
    if (route.at().z > level.floor) enter(path, level, room);
    for (std::size_t i = 0; i < path.span_count(); ++i) follow(path.span(i), level.floor, level.floor);
}

void Pilot::cut_to_depth(const std::vector<Contour>& paths, const Room& room) {
    double spans = 0;
    for (const Contour& path : paths) spans += static_cast<double>(path.span_count());
    task_.route.expect(spans * static_cast<double>(levels_.size()));
    for (const Level& level : levels_)
        for (const Contour& path : paths) cut(path, level, room);
    lift();
}

void Pilot::lift() {
    task_.route.retract();
    down_ = false;
}

void Pilot::finish() const {
    if (forced_plunge_)
        task_.warn(Code::entry, "the cutter plunges where it has no room for a ramp or a helix, first at " +
                                    place_text(*forced_plunge_));
}

void Pilot::enter(const Contour& path, Level level, const Room& room) {
    const Entry entry = task_.operation.strategy.entry;
    if (entry == Entry::helix && enter_on_helix(path, level, room)) return;
    if (entry != Entry::plunge && enter_on_ramp(path, level)) return;
    if (entry == Entry::ramp && enter_on_helix(path, level, room)) return;
    if (entry != Entry::plunge && !forced_plunge_) forced_plunge_ = start_of(path);
    sink_to(level.floor);
}

/// On a circle that is tangent to the path's start, and small enough to leave no core.
bool Pilot::enter_on_helix(const Contour& path, Level level, const Room& room) {
    const Vec2 start = start_of(path);
    const Vec2 heading = path.vertices.size() > 1 ? path.span(0).tangent(0) : Vec2{1, 0};
    const double default_turn = task_.operation.strategy.milling == Milling::climb ? 1 : -1;
    for (const double fraction_of_radius : {0.9, 0.6, 0.4, 0.25}) {
        for (const double turn : {default_turn, -default_turn}) {
            const Vec2 across = left_of(heading) * (2 * turn * fraction_of_radius * task_.radius());
            const Contour lap{{{start, turn}, {start + across, turn}}, true};
            if (!room.holds(lap.span(0)) || !room.holds(lap.span(1))) continue;
            descend({lap}, std::ceil(entry_length(level) / lap.length()), level);
            return true;
        }
    }
    return false;
}

/// Along the path itself, so it needs no room: round and round a short loop, or else out and back.
bool Pilot::enter_on_ramp(const Contour& path, Level level) {
    const double shortest = task_.radius() / 2;
    const double wanted = entry_length(level);
    const double length = path.length();
    if (length < shortest) return false;
    if (path.closed && length <= wanted) {
        descend({path}, std::ceil(wanted / length), level);
    } else {
        const Contour out = leading_part(path, std::max(wanted / 2, shortest));
        descend({out, out.reversed()}, std::ceil(wanted / 2 / out.length() - tolerance::coincident), level);
    }
    return true;
}

/// A lap ends where it starts.
void Pilot::descend(const std::vector<Contour>& lap, double laps, Level level) {
    laps = std::max(laps, 1.0);
    std::vector<Span> spans;
    double length = 0;
    for (const Contour& part : lap) {
        length += part.length();
        for (std::size_t i = 0; i < part.span_count(); ++i) spans.push_back(part.span(i));
    }
    task_.route.expect(laps * static_cast<double>(spans.size()));
    const double slope = (level.above - level.floor) / (laps * length);
    const std::size_t count = static_cast<std::size_t>(laps) * spans.size();
    sink_to(level.above);
    double height = level.above;
    for (std::size_t i = 0; i < count; ++i) {
        const Span& span = spans[i % spans.size()];
        const double next = i + 1 == count ? level.floor : height - slope * span.length();
        follow(span, height, next);
        height = next;
    }
}

void Pilot::sink_to(double height) {
    feed_vertically(near_tab(task_.route.at().xy(), 0) ? std::max(height, tab_top_) : height);
}

void Pilot::follow(const Span& span, double from_height, double to_height) {
    if (to_height >= tab_top_) {
        feed_along(span, from_height, to_height);
        return;
    }
    double done = 0;
    const auto advance = [&](double fraction, double lowest) {
        if (fraction <= done) return;
        feed_along(span.part(done, fraction), std::max(std::lerp(from_height, to_height, done), lowest),
                   std::max(std::lerp(from_height, to_height, fraction), lowest));
        done = fraction;
    };
    for (const Stretch& free : tab_centres_.clear_parts(span, tab_reach_)) {
        advance(free.first, tab_top_);
        advance(free.last, -infinity);
    }
    advance(1, tab_top_);
}

void Pilot::feed_along(const Span& span, double from_height, double to_height) {
    const double chord = distance(span.from, span.to);
    if (chord < tolerance::coincident) return;
    feed_vertically(from_height);
    program::Move move{at_height(span.to, to_height), task_.operation.strategy.feed};
    if (const double fall = from_height - to_height; fall > 0)
        move.feed = std::min(*move.feed, task_.plunge_feed() * (std::hypot(span.length(), fall) / fall));
    if (std::abs(span.bulge) * chord / 2 >= tolerance::coincident) move.arc = Arc{span.centre(), span.sweep()};
    task_.route.move(move);
}

void Pilot::feed_vertically(double height) {
    const Vec3 from = task_.route.at();
    task_.route.move(
        {at_height(from.xy(), height), height < from.z ? task_.plunge_feed() : task_.operation.strategy.feed});
}

}  // namespace tapecam::toolpath::flat
