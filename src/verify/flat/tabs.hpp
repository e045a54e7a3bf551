// Tabs as the cut stock shows them: short, low stretches where stock still stands in the middle of the cut along a
// wall. Where the planner meant them to be is never asked.
#pragma once

#include "stock/stock.hpp"
#include "verify/flat/reach.hpp"
#include "verify/path/tip_path_index.hpp"

namespace tapecam::verify {

struct FoundTab {
    Contour tab_line{};  ///< along the way of the cutter's axis
    double width = 0;    ///< of the waist
    double top = 0;
};

/// What counts as a tab.
struct TabShape {
    double lowest_top = 0;
    double highest_top = 0;
    double longest = 0;
};

/// Stretches that take up more than half of their loop are no tabs.
std::vector<FoundTab> find_tabs(const std::vector<Contact>& contacts, const TabShape& shape, const stock::Stock& stock,
                                const TipPathIndex& index);

/// Where tabs keep the cutter up: while its axis is within `reach` of a waist, its tip may be as high as `top`.
struct TabZones {
    Walls tab_lines{std::vector<Contour>{}};
    double reach = 0;
    double top = -infinity;

    TabZones() = default;
    TabZones(const std::vector<FoundTab>& tabs, double within, double up_to);
};

}  // namespace tapecam::verify
