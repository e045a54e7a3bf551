// Writes the moves that cut flat paths at their Z levels: the entry, the links between paths, and the lifts over tabs.
// Every cutting move passes the tabs here, so no entry, lead or link can cut one.
#pragma once

#include <optional>
#include <vector>

#include "job/placement/tabs.hpp"
#include "toolpath/flat/operations.hpp"
#include "toolpath/offset/clipping.hpp"

namespace tapecam::toolpath::flat {

/// The layer of stock that one depth pass takes.
struct Level {
    double above = 0;
    double floor = 0;
};

/// Where the cutter may leave its path: at least `clearance` from the walls. Without walls it may not.
struct FreeSpace {
    const ContourIndex* walls = nullptr;
    double clearance = 0;

    [[nodiscard]] bool contains(const Span& span) const {
        return walls != nullptr && is_clear(span, *walls, clearance);
    }
};

class PassWriter {
public:
    explicit PassWriter(const Task& task, const std::vector<Tab>& tabs = {});

    /// Equal passes, none deeper than the step down.
    [[nodiscard]] const std::vector<Level>& levels() const { return levels_; }
    /// Whether the cutter is lifted anywhere within `margin` of this point.
    [[nodiscard]] bool near_tab(Vec2 point, double margin) const;

    /// Cuts one path at one level. If the cutter is down and there is room, it goes there without lifting.
    void cut(const Contour& path, Level level, const FreeSpace& space = {});
    /// Cuts the paths in turn at every level, and lifts the cutter.
    void cut_to_depth(const std::vector<Contour>& paths, const FreeSpace& space = {});
    void lift();
    /// Warns of entries that were not made as asked.
    void finish() const;

private:
    void enter(const Contour& path, Level level, const FreeSpace& space);
    bool enter_on_helix(const Contour& path, Level level, const FreeSpace& space);
    bool enter_on_ramp(const Contour& path, Level level);
    void descend(const std::vector<Contour>& lap, Level level);
    void plunge_to(double height);
    void follow(const Span& span, double from_height, double to_height);
    void feed_along(const Span& span, double from_height, double to_height);
    void feed_vertically(double height);

    const Task& task_;
    std::vector<Level> levels_;
    ContourIndex tab_centres_;
    double tab_reach_ = 0;
    double tab_top_ = -infinity;
    bool down_ = false;
    std::optional<Vec2> forced_plunge_;
};

}  // namespace tapecam::toolpath::flat
