#include "job/placement/tabs.hpp"

#include <optional>

#include "job/placement/drawn_walls.hpp"

namespace tapecam {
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

class TabPlacer {
public:
    explicit TabPlacer(const Feature& feature)
        : feature_(feature),
          walls_(feature),
          loops_(feature.drawing->loops),
          reach_(feature.tabs.width / 2 + feature.tool.cutter.radius) {}

    [[nodiscard]] Tab nearest_to(Vec2 point) const {
        Tab best;
        double minimum = infinity;
        for (std::size_t loop = 0; loop < loops_.size(); ++loop) {
            for (std::size_t i = 0; i < loops_[loop].contour.span_count(); ++i) {
                const Span span = loops_[loop].contour.span(i);
                if (span.distance(point) >= minimum) continue;
                minimum = span.distance(point);
                const double fraction = span.nearest_fraction(point);
                best = tab_at(loop, {span.point(fraction), span.tangent(fraction)});
            }
        }
        return best;
    }

    void spread_over(std::size_t loop, std::vector<Tab>& tabs) const {
        const ArcLengthTable lengths(loops_[loop].contour);
        const bool around = walls_.side_of(loops_[loop]) * loops_[loop].contour.area() < 0;
        const double path_length = lengths.length() + (around ? 2 : -2) * pi * walls_.wall_distance();
        // At least a third of the path stays at full depth.
        const int count = static_cast<int>(std::clamp(path_length / (3 * reach_), 0.0, 1.0 * feature_.tabs.count));
        for (int i = 0; i < count; ++i) {
            const double spacing = lengths.length() / count;
            if (const auto tab = best_near(loop, lengths, (i + 0.5) * spacing, spacing)) tabs.push_back(*tab);
        }
    }

private:
    [[nodiscard]] Tab tab_at(std::size_t loop, const ArcLengthTable::Place& place) const {
        const Vec2 centre = place.at + left_of(place.tangent) * (walls_.side_of(loops_[loop]) * walls_.wall_distance());
        return {loop, place.at, centre, reach_, feature_.top - feature_.depth + feature_.tabs.height};
    }

    /// Weighs a move from the even spacing against how much the wall bends under the tab.
    [[nodiscard]] std::optional<Tab> best_near(std::size_t loop, const ArcLengthTable& lengths, double even,
                                               double spacing) const {
        constexpr int trials_each_way = 16;
        constexpr double farthest_shift = 0.4;  // of the spacing
        constexpr double roughness = 0.05;      // of the wall distance: a wall this uneven still takes a tab
        std::optional<Tab> best;
        double minimum = infinity;
        for (int trial = -trials_each_way; trial <= trials_each_way; ++trial) {
            const double shift = farthest_shift * trial / trials_each_way;
            const double along = even + shift * spacing;
            const ArcLengthTable::Place place = lengths.place(along);
            const double bend = std::abs(angle_between(lengths.place(along - reach_).tangent, place.tangent)) +
                                std::abs(angle_between(place.tangent, lengths.place(along + reach_).tangent));
            const double cost = bend + std::abs(shift);
            const Tab tab = tab_at(loop, place);
            if (cost >= minimum || !walls_.has_room(loops_[loop], tab.centre, roughness * walls_.wall_distance()))
                continue;
            minimum = cost;
            best = tab;
        }
        return best;
    }

    const Feature& feature_;
    DrawnWalls walls_;
    const std::vector<Loop>& loops_;
    double reach_;
};

}  // namespace

bool takes_tabs(const Feature& feature, const Loop& loop) {
    return feature.side != Side::automatic || loop.depth % 2 == 0;
}

std::vector<Tab> tabs_of(const Feature& feature) {
    const bool wanted = feature.tabs.count > 0 || !feature.tabs.at.empty();
    if (feature.kind != OperationKind::profile || !wanted || feature.drawing->loops.empty()) return {};
    const TabPlacer placer(feature);
    std::vector<Tab> tabs;
    tabs.reserve(feature.tabs.at.size());
    for (const Vec2 point : feature.tabs.at) tabs.push_back(placer.nearest_to(point));
    if (!tabs.empty()) return tabs;
    for (std::size_t loop = 0; loop < feature.drawing->loops.size(); ++loop)
        if (takes_tabs(feature, feature.drawing->loops[loop])) placer.spread_over(loop, tabs);
    return tabs;
}

}  // namespace tapecam
