// A k-d tree of points on the XY plane. It reorders them, so that neighbours lie together in memory.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "points.hpp"

namespace fairing {

using PointIndex = std::uint32_t;
inline constexpr PointIndex no_point = ~PointIndex{0};

/// Nearest first.
struct Neighbours {
    static constexpr std::size_t capacity = 32;
    std::array<PointIndex, capacity> points{};
    std::array<double, capacity> squared_distances{};
    std::size_t count = 0;

    [[nodiscard]] std::span<const PointIndex> all() const { return {points.data(), count}; }
    [[nodiscard]] std::span<const PointIndex> first(std::size_t wanted) const {
        return {points.data(), std::min(wanted, count)};
    }
    [[nodiscard]] double radius() const { return count == 0 ? 0 : std::sqrt(squared_distances[count - 1]); }
};

class PointTree {
public:
    PointTree() = default;
    explicit PointTree(std::span<const Point> points);

    [[nodiscard]] std::size_t size() const { return points_.size(); }
    [[nodiscard]] Point operator[](std::size_t point) const { return points_[point]; }
    [[nodiscard]] const std::vector<Point>& points() const { return points_; }
    /// Where a point stood in the list that was given.
    [[nodiscard]] PointIndex source(std::size_t point) const { return sources_[point]; }

    /// A rejected point keeps its index, and no search finds it.
    void reject(std::size_t point) { rejected_[point] = true; }
    [[nodiscard]] bool is_rejected(std::size_t point) const { return rejected_[point]; }

    [[nodiscard]] Neighbours nearest(Point place, std::size_t count, std::size_t except = no_point) const;
    /// Without the point itself.
    [[nodiscard]] Neighbours neighbours(std::size_t point, std::size_t count) const {
        return nearest(points_[point], count, point);
    }
    /// Of the points on one side of `place` in X and in Y.
    [[nodiscard]] Neighbours nearest_in_quadrant(Point place, std::size_t count, bool right, bool above) const;

    /// Where the points divide into compact blocks of at most `size`: 0 first, and the number of points last.
    [[nodiscard]] std::vector<PointIndex> block_starts(std::size_t size) const;

private:
    struct Box {
        static constexpr double far = std::numeric_limits<double>::infinity();
        double left = -far;
        double right = far;
        double bottom = -far;
        double top = far;

        [[nodiscard]] double squared_distance(Point place) const;
    };
    struct Entry;
    struct Search;

    void build(std::size_t node, std::span<Entry> entries);
    void search(std::size_t node, std::size_t first, std::size_t count, Search& query) const;
    [[nodiscard]] Neighbours found_by(Search query) const;

    std::vector<Point> points_;
    std::vector<PointIndex> sources_;
    std::vector<bool> rejected_;
    std::vector<Box> boxes_;  ///< node n has the children 2n and 2n + 1, which halve its points
};

}  // namespace fairing
