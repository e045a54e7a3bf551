#include "toolpath/tabs/tabbed_walls.hpp"

#include "geometry/contour_index.hpp"

namespace tapecam::toolpath {
namespace {

/// Finds places on a loop by their distance along it.
class ArcLengthTable {
public:
    explicit ArcLengthTable(const Contour& contour) : contour_(contour) {
        for (std::size_t i = 0; i < contour.span_count(); ++i)
            starts_.push_back(starts_.back() + contour.span(i).length());
    }

    struct Place {
        Vec2 at;
        Vec2 tangent;
    };

    [[nodiscard]] double length() const { return starts_.back(); }

    [[nodiscard]] Place place(double along) const {
        along -= length() * std::floor(along / length());
        const auto next = std::upper_bound(starts_.begin() + 1, starts_.end() - 1, along);
        const double size = *next - next[-1];
        const double fraction = size > 0 ? (along - next[-1]) / size : 0;
        const Span span = contour_.span(static_cast<std::size_t>(next - starts_.begin()) - 1);
        return {span.point(fraction), span.tangent(fraction)};
    }

private:
    const Contour& contour_;
    std::vector<double> starts_{0};
};

/// One profile's pass along one loop.
struct WallPass {
    const Feature* feature;
    const Loop* loop;
    Tabs tabs;  ///< that it asks for on this loop
};

/// With `--side auto` a count is for outlines and islands. A place goes to the nearest loop.
void add_passes(const Feature& feature, std::vector<WallPass>& passes) {
    const std::size_t first = passes.size();
    for (const Loop& loop : feature.drawing->loops) {
        const bool counts = feature.tabs.at.empty() && (feature.side != Side::automatic || loop.depth % 2 == 0);
        passes.push_back(
            {&feature, &loop, {counts ? feature.tabs.count : 0, {}, feature.tabs.width, feature.tabs.height}});
    }
    if (feature.tabs.at.empty()) return;
    const ContourIndex walls(contours_of(feature.drawing->loops));
    for (const Vec2 point : feature.tabs.at)
        if (const ContourIndex::Entry* wall = walls.nearest(point))
            passes[first + wall->contour].tabs.at.push_back(wall->span.point(wall->span.nearest_fraction(point)));
}

/// One loop that was read twice may differ a little, having been joined with other layers.
bool is_same_wall(const WallPass& one, const WallPass& other, double tolerance) {
    const Contour& first = one.loop->contour;
    const Contour& second = other.loop->contour;
    return one.feature != other.feature &&
           is_cut_inside(*one.feature, *one.loop) == is_cut_inside(*other.feature, *other.loop) &&
           distance(first.bounds().high, second.bounds().high) <= tolerance &&
           std::abs(std::abs(first.area()) - std::abs(second.area())) <= tolerance * first.length() &&
           ContourIndex(std::vector{&first}).distance(second.vertices[0].at) <= tolerance;
}

void add_cut(const Feature& feature, ProfiledWall& wall) {
    const double axis = feature.tool.cutter.radius + feature.allowance;
    wall.nearest_axis = std::min(wall.nearest_axis, axis);
    wall.farthest_axis = std::max(wall.farthest_axis, axis);
    wall.cut_width = std::max(wall.cut_width, axis + feature.tool.cutter.radius);
}

void add_pass(const WallPass& pass, ProfiledWall& wall) {
    add_cut(*pass.feature, wall);
    wall.floor = std::min(wall.floor, pass.feature->floor());
    if (pass.tabs.count == 0 && pass.tabs.at.empty()) return;
    const auto rank = [](const Feature& feature) {
        return std::pair(feature.depth - feature.top, feature.tabs.height);
    };
    if (!wall.has_tabs() || rank(*pass.feature) > rank(*wall.feature)) {
        wall.feature = pass.feature;
        wall.loop = pass.loop;
        wall.tabs.height = pass.tabs.height;
    }
    wall.tabs.count = std::max(wall.tabs.count, pass.tabs.count);
    wall.tabs.width = std::max(wall.tabs.width, pass.tabs.width);
    for (const Vec2 point : pass.tabs.at)
        if (std::ranges::count(wall.tabs.at, point) == 0) wall.tabs.at.push_back(point);
}

/// A solid stands on the table. Under a drawing with no stock, the bottom is not known.
std::optional<double> stock_bottom(const JobSetup& setup) {
    if (setup.stock) return setup.stock->low.z;
    return setup.solid ? std::optional(setup.solid->mesh.bounds().low.z) : std::nullopt;
}

TabSite site_at(const ProfiledWall& wall, Vec2 at, Vec2 tangent) {
    const bool inside_is_left = wall.loop->depth % 2 == 0;
    return {at, left_of(tangent) * (wall.cut_inside == inside_is_left ? 1 : -1)};
}

}  // namespace

double ProfiledWall::minimum_tab_top() const {
    constexpr double thinnest = 0.5;
    return tab_bottom + std::min(tabs.height, thinnest);
}

Tab ProfiledWall::tab_at(const TabSite& site) const {
    return {site.at,
            site.at + site.normal * cut_width,
            {site.at + site.normal * nearest_axis, site.at + site.normal * farthest_axis},
            tabs.width,
            std::min(tab_bottom + tabs.height, std::max(feature->top, minimum_tab_top())),
            minimum_tab_top(),
            feature};
}

std::vector<ProfiledWall> profiled_walls(const Job& job) {
    std::vector<WallPass> passes;
    for (const Operation& operation : job.operations)
        if (operation.feature.kind == OperationKind::profile) add_passes(operation.feature, passes);
    std::vector<Box2> corners(passes.size());
    for (std::size_t i = 0; i < passes.size(); ++i) corners[i].add(passes[i].loop->contour.bounds().low);
    const BoxTree<Vec2> tree(corners);

    std::vector<ProfiledWall> walls;
    std::vector<std::size_t> wall_of(passes.size());
    for (std::size_t i = 0; i < passes.size(); ++i) {
        const WallPass& pass = passes[i];
        wall_of[i] = walls.size();
        tree.overlapping(corners[i].grown(job.setup.tolerance), [&](std::size_t other) {
            if (other < i && is_same_wall(pass, passes[other], job.setup.tolerance)) wall_of[i] = wall_of[other];
        });
        if (wall_of[i] == walls.size())
            walls.push_back({pass.feature, pass.loop, is_cut_inside(*pass.feature, *pass.loop)});
        add_pass(pass, walls[wall_of[i]]);
    }

    const std::optional<double> bottom = stock_bottom(job.setup);
    for (ProfiledWall& wall : walls) {
        wall.tab_bottom = std::max(wall.feature->top - wall.feature->depth, bottom.value_or(-infinity));
        wall.is_cut_through = !bottom || wall.floor <= *bottom + job.setup.tolerance;
        // The waterlines of a finish follow a solid's outline too.
        for (const Operation& operation : job.operations)
            if (job.setup.solid && operation.feature.kind == OperationKind::finish) add_cut(operation.feature, wall);
    }
    return walls;
}

std::vector<std::vector<TabSite>> tab_sites(const ProfiledWall& wall) {
    constexpr int trials_each_way = 16;
    constexpr double farthest_shift = 0.4;  // of the spacing
    const Contour& contour = wall.loop->contour;
    std::vector<std::vector<TabSite>> sites;
    if (!wall.tabs.at.empty()) {
        const ContourIndex spans(std::vector{&contour});
        for (const Vec2 point : wall.tabs.at) {
            const Span& span = spans.nearest(point)->span;
            sites.push_back({site_at(wall, point, span.tangent(span.nearest_fraction(point)))});
        }
        return sites;
    }

    const ArcLengthTable lengths(contour);
    const double axis = wall.feature->tool.cutter.radius + wall.feature->allowance;
    const double path_length = lengths.length() + (wall.cut_inside ? -2 : 2) * pi * axis;
    // At least a third of the path stays at full depth.
    sites.resize(static_cast<std::size_t>(std::clamp(path_length / (3 * wall.reach()), 0.0, 1.0 * wall.tabs.count)));
    for (std::size_t tab = 0; tab < sites.size(); ++tab) {
        const double spacing = lengths.length() / static_cast<double>(sites.size());
        for (int trial = -trials_each_way; trial <= trials_each_way; ++trial) {
            const double shift = farthest_shift * trial / trials_each_way;
            const double along = (static_cast<double>(tab) + 0.5) * spacing + shift * spacing;
            const auto [at, tangent] = lengths.place(along);
            const double bend = std::abs(angle_between(lengths.place(along - wall.reach()).tangent, tangent)) +
                                std::abs(angle_between(tangent, lengths.place(along + wall.reach()).tangent));
            sites[tab].push_back(site_at(wall, at, tangent));
            sites[tab].back().cost = bend + std::abs(shift);
        }
        std::ranges::stable_sort(sites[tab], {}, &TabSite::cost);
    }
    return sites;
}

}  // namespace tapecam::toolpath
