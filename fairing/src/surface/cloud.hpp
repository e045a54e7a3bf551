// Points sorted into square buckets on the XY plane, so that neighbours are found quickly and lie together in memory.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "points.hpp"

namespace fairing {

class Cloud {
public:
    /// Leaves out strays that lie far from all the rest. Throws if the others can carry no surface z = f(x, y).
    explicit Cloud(std::span<const Point> measured);

    [[nodiscard]] const std::vector<Point>& points() const { return points_; }
    /// Where a point stood in the list that was given.
    [[nodiscard]] std::size_t source(std::size_t point) const { return sources_[point]; }
    [[nodiscard]] const Extent& extent() const { return extent_; }
    /// The other points that are nearest in XY, nearest first.
    [[nodiscard]] std::vector<std::size_t> neighbours(std::size_t point, std::size_t count) const;

private:
    void sort_into_buckets();
    void require_height_field() const;
    [[nodiscard]] bool lies_over_others(std::size_t point) const;
    [[nodiscard]] int column_of(Point point) const { return static_cast<int>((point.x - extent_.low.x) / pitch_); }
    [[nodiscard]] int row_of(Point point) const { return static_cast<int>((point.y - extent_.low.y) / pitch_); }

    std::vector<Point> points_;
    std::vector<std::uint32_t> sources_;
    std::vector<std::uint32_t> bucket_starts_;
    Extent extent_;
    double pitch_ = 1;
    int columns_ = 1;
    int rows_ = 1;
};

}  // namespace fairing
