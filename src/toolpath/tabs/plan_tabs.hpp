// Where the tabs of a whole job stand. Each joins a piece to one that is held, so holding spreads inwards from the
// stock's edge: through the waste, through the slug around a part in a window, and from part to part in a tight nest.
#pragma once

#include <set>
#include <vector>

#include "base/finding.hpp"
#include "job/job.hpp"
#include "toolpath/tabs/tab.hpp"
#include "toolpath/tabs/through_cuts.hpp"

namespace tapecam::toolpath {

/// How a job's pieces are held once it has been cut.
struct TabPlan {
    std::vector<Tab> tabs{};
    std::optional<ThroughCuts> cuts{};  ///< only if the job has tabs, leads or helices
    std::set<StockPiece> held{clamped_stock};

    /// Whether a cutter that follows the span may touch a piece that the job cuts free, but for the parts
    /// behind `walls`.
    [[nodiscard]] bool touches_loose_piece(const Span& span, double radius, const ContourIndex& walls) const;
    /// Whether it would cut through the web between the nearest of `walls` and the next cut, in a job that has tabs.
    [[nodiscard]] bool severs_web(const Span& span, double radius, const ContourIndex& walls) const;
};

/// A wall that gets fewer tabs than were asked for, or whose tabs hold nothing, gets a caution.
TabPlan plan_tabs(const Job& job, Findings& findings);

}  // namespace tapecam::toolpath
