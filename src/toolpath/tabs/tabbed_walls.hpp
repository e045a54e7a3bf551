// The walls that a job's profiles cut, each once however many passes it gets, and where tabs could stand on them.
#pragma once

#include <vector>

#include "job/job.hpp"
#include "toolpath/tabs/tab.hpp"

namespace tapecam::toolpath {

/// A place for a tab.
struct TabSite {
    Vec2 at{};        ///< on the wall
    Vec2 normal{};    ///< towards the cut
    double cost = 0;  ///< how far it is from the even spacing, and how much the wall bends there
};

struct ProfiledWall {
    const Feature* feature = nullptr;  ///< of the deepest pass that asks for tabs, or else of the first
    const Loop* loop = nullptr;        ///< in that feature's drawing
    bool cut_inside = false;
    Tabs tabs{.width = 0};  ///< all that its passes ask for; the height is that of `feature`

    // Over all its passes.
    double nearest_axis = infinity;  ///< from the wall
    double farthest_axis = 0;
    double cut_width = 0;
    double floor = infinity;

    double tab_bottom = 0;
    bool is_cut_through = false;

    [[nodiscard]] bool has_tabs() const { return tabs.count > 0 || !tabs.at.empty(); }
    /// From the middle of a tab to where the cutter's axis comes down.
    [[nodiscard]] double reach() const { return tabs.width / 2 + feature->tool.cutter.radius; }
    /// The nearest that two tabs may stand, with the cutter coming down between them.
    [[nodiscard]] double tab_spacing() const { return 2 * reach() + 1; }
    /// Below this a tab is too thin to hold.
    [[nodiscard]] double minimum_tab_top() const;
    /// Across the wall's own cuts.
    [[nodiscard]] Tab tab_at(const TabSite& site) const;
};

/// In the order in which they are first cut.
std::vector<ProfiledWall> profiled_walls(const Job& job);

/// For each tab that the wall has room for, the sites that it may take, the best first. A tab that the user placed has
/// only one. Counted tabs are spread evenly, and a wall too short for them all gets fewer.
std::vector<std::vector<TabSite>> tab_sites(const ProfiledWall& wall);

}  // namespace tapecam::toolpath
