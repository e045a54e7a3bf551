// Profiles and pockets: the cutter stays in a region and clears its walls, and a pocket's floor too.
#include <map>

#include "job/placement/dog_bones.hpp"
#include "job/placement/tabs.hpp"
#include "verify/flat/excess.hpp"
#include "verify/flat/gauges.hpp"
#include "verify/flat/reach.hpp"

namespace tapecam::verify {
namespace {

Walls axes_of_bones(const std::vector<DogBone>& bones) {
    std::vector<Contour> ways;
    ways.reserve(bones.size());
    for (const DogBone& bone : bones) ways.push_back({{{bone.start}, {bone.end}}});
    return Walls(ways);
}

BoxTree<Vec2> tree_of_tabs(const std::vector<Tab>& tabs) {
    std::vector<Box2> boxes;
    boxes.reserve(tabs.size());
    for (const Tab& tab : tabs) boxes.push_back(Box2{tab.centre, tab.centre}.grown(tab.reach));
    return BoxTree<Vec2>(boxes);
}

class WallGauge final : public Gauge {
public:
    WallGauge(const Specification& job, const Feature& feature, double top, Region region)
        : job_(job),
          feature_(feature),
          top_(top),
          radius_(feature.tool.cutter.radius),
          region_(std::move(region)),
          tabs_(feature.kind == OperationKind::profile ? tabs_of(feature) : std::vector<Tab>{}),
          tab_tree_(tree_of_tabs(tabs_)),
          bones_(dog_bones_of(feature)),
          bone_axes_(axes_of_bones(bones_)) {}

    [[nodiscard]] Fault gouge(const Sweep& sweep, double ignore) const override {
        const Fault too_deep{feature_.floor() - sweep.lowest(), Element::floor};
        ignore = std::max(ignore, too_deep.size);
        const Fault fault = into_walls(sweep, feature_.allowance, ignore);
        return greater(greater(too_deep, fault), into_tabs(sweep, ignore));
    }

    [[nodiscard]] Leftover leftover(const TrackIndex& cut, const Progress& progress) const override {
        const Track earlier_track = earlier_cut();
        const TrackIndex earlier(earlier_track);
        const TrackIndex* before = earlier_track.strokes.empty() ? nullptr : &earlier;
        const FlatExcess excess(cut, job_, feature_, 0, before);

        Leftover left;
        find_reach(region_, radius_, feature_.allowance, spare(), [&](const Reach& reach) {
            left.excess.add(excess.on(targets(reach), Element::wall, {}));
            add_unreachable(reach.unreached, excess, left);
            progress("measuring excess", reach.fraction_done);
        });
        left.excess.add(excess.on(bone_targets(), Element::wall, {}));
        if (feature_.kind == OperationKind::pocket) {
            const double cleared_from = feature_.rest_after > 0 ? feature_.rest_after / 2 : infinity;
            const FlatExcess ridges(cut, job_, feature_, floor_width(feature_, job_.setup.tolerance), before);
            left.excess.add(ridges.on(Floor{region_, feature_.floor(), radius_ + feature_.allowance + spare(),
                                            cleared_from + feature_.allowance, left.excess.depth.fault.size}));
        }
        return left;
    }

    [[nodiscard]] double deviation(Vec3 point) const override {
        const double outside = region_.clearance({point.xy(), point.xy()}, radius_ + feature_.allowance);
        const double from_wall = std::max(outside - feature_.allowance, point.z - top_);
        double above_floor = point.z - feature_.floor();
        tab_tree_.overlapping(Box2{point.xy(), point.xy()}.grown(radius_), [&](std::size_t index) {
            above_floor = std::min(above_floor, std::max(0.0, point.z - tabs_[index].top));
        });
        if (feature_.kind == OperationKind::profile && from_wall > radius_ / 2 && above_floor > job_.setup.tolerance)
            return infinity;
        const double in_bone = radius_ - bone_axes_.farthest({point.xy(), point.xy()});
        return std::min(std::max(from_wall, in_bone), above_floor);
    }

    [[nodiscard]] bool is_open() const override { return !region_.inside; }

    [[nodiscard]] Fault into_part(const Sweep& sweep, double ignore) const override {
        return into_walls(sweep, 0, ignore);
    }

    [[nodiscard]] std::vector<Vec3> wall_points() const override {
        std::vector<Vec3> points;
        const std::vector<std::size_t>& starts = region_.walls.starts();
        for (std::size_t loop = 0; loop + 1 < starts.size(); ++loop)
            points.push_back(at_height(region_.walls.segments()[starts[loop]].from, feature_.floor()));
        return points;
    }

    [[nodiscard]] double distance_past_walls(const Sweep& sweep) const override {
        const double needed = radius_ + feature_.allowance + feature_.limits.entry_room;
        return region_.walls.farthest({sweep.from.xy(), sweep.to.xy()}) - needed;
    }

    [[nodiscard]] double past_overcuts(const Sweep& sweep) const override {
        const double aside = bone_axes_.farthest({sweep.from.xy(), sweep.to.xy()}) + sweep.cutter.radius - radius_;
        return std::max(aside, feature_.floor() - sweep.lowest());
    }

private:
    /// The planner's offset may be off by twice its fraction of the tolerance.
    [[nodiscard]] double spare() const { return 2 * tolerance::for_offset(job_.setup.tolerance); }

    [[nodiscard]] Fault into_walls(const Sweep& sweep, double allowance, double ignore) const {
        if (top_ - sweep.lowest() <= ignore) return {top_ - sweep.lowest(), Element::top};
        const double ample = sweep.cutter.radius + allowance - ignore;
        const double clearance = region_.clearance({sweep.from.xy(), sweep.to.xy()}, ample);
        const Fault fault = into_block(sweep, clearance - allowance, top_, Element::wall);
        return fault.size > ignore && !bones_.empty() ? lesser(fault, {past_overcuts(sweep), Element::wall}) : fault;
    }

    [[nodiscard]] Fault into_tabs(const Sweep& sweep, double ignore) const {
        const Segment axis{sweep.from.xy(), sweep.to.xy()};
        Fault maximum{ignore, Element::tab};
        tab_tree_.overlapping(axis.bounds().grown(sweep.cutter.radius), [&](std::size_t index) {
            const Tab& tab = tabs_[index];
            const double clearance = axis.distance(tab.centre) - (tab.reach - radius_);
            maximum.size = std::max(maximum.size, into_block(sweep, clearance, tab.top, Element::tab).size);
        });
        return maximum;
    }

    [[nodiscard]] std::vector<Target> targets(const Reach& reach) const {
        std::vector<Target> found;
        found.reserve(reach.contacts.size());
        for (const Contact& contact : reach.contacts) add_target(contact, found);
        return found;
    }

    [[nodiscard]] std::vector<Target> bone_targets() const {
        std::vector<Target> found;
        for (const DogBone& bone : bones_) {
            const Vec2 tip = bone.end + unit(bone.corner - bone.end) * radius_;
            // With several gauges for one operation, each looks after the bones of its own walls.
            if (region_.walls.farthest({bone.corner, bone.corner}) < job_.setup.tolerance)
                add_target({{tip, tip}, {bone.end, bone.end}}, found);
        }
        return found;
    }

    /// Where a tab keeps the cutter up, the wall need be cut only down to the tab.
    void add_target(const Contact& contact, std::vector<Target>& found) const {
        const double margin = job_.setup.tolerance;
        double floor = feature_.floor();
        bool crosses_border = false;
        tab_tree_.overlapping(contact.axis.bounds().grown(margin), [&](std::size_t index) {
            const Tab& tab = tabs_[index];
            if (contact.axis.distance(tab.centre) > tab.reach + margin) return;
            floor = std::max(floor, tab.top);
            for (const Vec2 end : {contact.axis.from, contact.axis.to})
                crosses_border = crosses_border || distance(end, tab.centre) > tab.reach + 2 * margin;
        });
        if (!crosses_border) {
            found.push_back({contact.outline, floor});
            return;
        }
        const Vec2 outline_middle = contact.outline.point(0.5);
        const Vec2 axis_middle = contact.axis.point(0.5);
        add_target({{contact.outline.from, outline_middle}, {contact.axis.from, axis_middle}}, found);
        add_target({{outline_middle, contact.outline.to}, {axis_middle, contact.axis.to}}, found);
    }

    /// For rest machining: the larger cutter's way round the walls, given the benefit of the doubt in tight places.
    [[nodiscard]] Track earlier_cut() const {
        Track track;
        if (feature_.kind != OperationKind::pocket || feature_.rest_after <= 0) return track;
        const double radius = feature_.rest_after / 2;
        track.conditions.push_back({.cutter = {radius}});
        find_reach(region_, radius, feature_.allowance, -spare(), [&](const Reach& reach) {
            for (const Contact& contact : reach.contacts)
                track.strokes.add(
                    {at_height(contact.axis.from, feature_.floor()), at_height(contact.axis.to, feature_.floor())});
        });
        return track;
    }

    void add_unreachable(const std::vector<UnreachedWall>& unreached, const FlatExcess& excess, Leftover& left) const {
        std::vector<std::size_t> places;
        std::size_t hint = no_stroke;
        for (const UnreachedWall& wall : unreached)
            for (const double fraction : {0.5, 1.0}) {
                const bool counted = !places.empty() && places.back() == wall.place;
                const double ignore = counted ? left.unreachable.fault.size : job_.setup.tolerance;
                const Vec3 point = at_height(wall.outline.point(fraction), feature_.floor());
                const double thickness = excess.at(point, ignore, hint);
                if (thickness <= ignore) continue;
                left.unreachable.add({{thickness}, point});
                if (!counted) places.push_back(wall.place);
            }
        std::ranges::sort(places);
        left.unreachable_places += static_cast<std::size_t>(std::unique(places.begin(), places.end()) - places.begin());
    }

    const Specification& job_;
    const Feature& feature_;
    double top_;
    double radius_;
    Region region_;
    std::vector<Tab> tabs_;
    BoxTree<Vec2> tab_tree_;
    std::vector<DogBone> bones_;
    Walls bone_axes_;
};

}  // namespace

Gauges wall_gauges(const Specification& job, const Feature& feature, double top) {
    const bool inside = feature.kind == OperationKind::pocket || feature.side == Side::inside;
    const bool each_outside = !inside && feature.side == Side::outside;
    std::map<int, std::vector<Contour>> regions;
    for (const Loop& loop : feature.drawing->loops) {
        const bool cut_on_left = inside || (each_outside && loop.depth % 2 == 1);
        regions[each_outside ? loop.depth : 0].push_back(cut_on_left ? loop.contour : loop.contour.reversed());
    }
    Gauges gauges;
    for (const auto& [depth, contours] : regions)
        gauges.push_back(std::make_unique<WallGauge>(job, feature, top, Region{Walls(contours), inside}));
    return gauges;
}

}  // namespace tapecam::verify
