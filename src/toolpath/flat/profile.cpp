// Profiles and engraving: one path for each contour, the inner ones first, so that a part is held until its last cut.
#include <climits>
#include <map>

#include "base/text.hpp"
#include "toolpath/flat/tour.hpp"
#include "toolpath/flat/wall_pass.hpp"
#include "toolpath/offset/contours.hpp"

namespace tapecam::toolpath::flat {
namespace {

/// Loops that the cutter must avoid together, and how deeply each is nested.
struct LoopSet {
    std::vector<Contour> contours{};
    std::vector<int> depths{};
};

/// Cutting every loop on its outside cuts into the loop around it by intent, so each depth then stands alone.
std::map<int, LoopSet, std::greater<>> loop_sets(const Task& task) {
    std::map<int, LoopSet, std::greater<>> sets;
    for (const Loop& loop : task.drawing().loops) {
        LoopSet& set = sets[task.feature.side == Side::outside ? loop.depth : 0];
        set.contours.push_back(loop.contour);
        set.depths.push_back(loop.depth);
    }
    return sets;
}

/// Deeper paths rank higher. At one depth, a cavity between walls comes before the path around them all.
std::vector<int> ranks_of(const Offset& offset, const LoopSet& set) {
    std::vector<int> ranks(offset.paths.size(), INT_MAX);
    for (const WallContact& contact : offset.contacts)
        ranks[contact.path] = std::min(ranks[contact.path], 2 * set.depths[contact.loop]);
    for (std::size_t i = 0; i < ranks.size(); ++i)
        if (offset.paths[i].area() > -tolerance::coincident) ++ranks[i];
    return ranks;
}

std::vector<Vec2> centres_of(const std::vector<Contour>& paths) {
    std::vector<Vec2> middles;
    middles.reserve(paths.size());
    for (const Contour& path : paths) middles.push_back(path.bounds().centre());
    return middles;
}

void warn_of_missing_tabs(const Task& task, const std::vector<Tab>& tabs) {
    const Tabs& asked = task.feature.tabs;
    if (asked.count == 0 || !asked.at.empty()) return;
    const std::vector<Loop>& loops = task.drawing().loops;
    std::vector<std::size_t> counts(loops.size());
    for (const Tab& tab : tabs) ++counts[tab.loop];
    for (std::size_t i = 0; i < loops.size(); ++i) {
        if (!takes_tabs(task.feature, loops[i]) || counts[i] == static_cast<std::size_t>(asked.count)) continue;
        task.warn(Code::tabs, loops[i].contour.bounds().centre(),
                  "the loop around " + place_text(loops[i].contour.bounds().centre()) + " has room for " +
                      counted(counts[i], "tab") + ", not " + std::to_string(asked.count));
    }
}

/// Drops the tabs that these paths pass over.
void drop_passed_tabs(const std::vector<Contour>& paths, std::vector<Tab>& tabs) {
    if (tabs.empty()) return;
    const ContourIndex passing(paths);
    std::erase_if(tabs, [&](const Tab& tab) { return passing.distance(tab.centre) < tab.reach; });
}

}  // namespace

void plan_profile(const Task& task) {
    warn_of_open_chains(task);
    std::vector<Tab> tabs = tabs_of(task.feature);
    warn_of_missing_tabs(task, tabs);
    const std::vector<DogBone> bones = dog_bones_of(task.feature);
    const Region region = task.feature.side == Side::inside ? Region::inside : Region::outside;
    PassWriter writer(task, tabs);
    Leads leads(task, writer);

    for (const auto& [depth, set] : loop_sets(task)) {
        const Offsetter offsetter(set.contours, region, task.allowed_error());
        Offset offset = wall_offset(task, offsetter);
        const FreeSpace space{&offsetter.walls(), offsetter.clearance(offset)};
        const auto order = ranked_tour(centres_of(offset.paths), ranks_of(offset, set), task.builder.at().xy());
        drop_passed_tabs(offset.paths, tabs);
        add_dog_bones(task, bones, offset.paths);
        for (std::size_t i = 0; i < order.size(); ++i) {
            task.report(i, order.size());
            const Contour path = in_milling_direction(task, offset.paths[order[i]]);
            writer.cut_to_depth({leads.around(started_at_vertex_near(path, task.builder.at().xy()), space)}, space);
        }
    }
    for (const Tab& tab : tabs)
        task.warn(Code::tabs, tab.at,
                  "the tab at " + place_text(tab.at) + " holds nothing: the cutter does not pass there");
    leads.finish();
    writer.finish();
}

void plan_engrave(const Task& task) {
    task.spend(0);
    std::vector<Contour> paths;
    std::vector<int> ranks;
    for (const Chain& chain : task.drawing().chains) {
        paths.push_back(simplified(chain.contour, 0).contour);
        ranks.push_back(INT_MAX);
    }
    for (const Loop& loop : task.drawing().loops) {
        paths.push_back(simplified(loop.contour, 0).contour);
        ranks.push_back(loop.depth);
    }

    PassWriter writer(task);
    const auto order = ranked_tour(centres_of(paths), ranks, task.builder.at().xy());
    for (std::size_t i = 0; i < order.size(); ++i) {
        task.report(i, order.size());
        Contour path = started_at_vertex_near(paths[order[i]], task.builder.at().xy());
        task.builder.expect(static_cast<double>(path.span_count() * writer.levels().size()));
        for (const Level& level : writer.levels()) {
            const Vec2 here = task.builder.at().xy();
            if (distance(here, end_of(path)) < distance(here, start_of(path))) path = path.reversed();
            writer.cut(path, level);
        }
        writer.lift();
    }
    writer.finish();
}

}  // namespace tapecam::toolpath::flat
