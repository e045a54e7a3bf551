#include "cloud/cloud.hpp"

#include <algorithm>
#include <bit>

namespace fairing {
namespace {

constexpr std::size_t minimum_points_for_surface = 6;
constexpr std::size_t survey_size = 2000;

/// The box around nearly all points, grown by twice its size. A point outside it would only thin out the knots.
Extent plausible_extent(std::span<const Point> points) {
    constexpr double stray_fraction = 0.02;
    std::vector<double> xs;
    std::vector<double> ys;
    for (std::size_t i = 0; i < points.size(); i += points.size() / survey_size + 1) {
        xs.push_back(points[i].x);
        ys.push_back(points[i].y);
    }
    if (static_cast<double>(xs.size()) * stray_fraction < 1) return extent_of(points);
    const Extent bulk{{quantile(xs, stray_fraction), quantile(ys, stray_fraction), 0},
                      {quantile(xs, 1 - stray_fraction), quantile(ys, 1 - stray_fraction), 0}};
    const double margin = 2 * length(bulk.size());
    return {bulk.low - Point{margin, margin, 0}, bulk.high + Point{margin, margin, 0}};
}

/// Whether the points spread across their main direction in XY by a thousandth of their spread along it.
bool spreads_both_ways(std::span<const Point> points) {
    constexpr double thinnest = 1e-3;
    Point mean;
    for (const Point point : points) mean = mean + (point - points[0]);
    mean = points[0] + mean * (1 / static_cast<double>(points.size()));
    double xx = 0;
    double xy = 0;
    double yy = 0;
    for (const Point point : points) {
        const Point off = point - mean;
        xx += off.x * off.x;
        xy += off.x * off.y;
        yy += off.y * off.y;
    }
    return xx * yy - xy * xy > thinnest * thinnest * (xx + yy) * (xx + yy);
}

/// Whether several neighbours lie far above or below. That holds for an outlier too, but those are few.
bool lies_over_others(const Cloud& cloud, std::size_t point) {
    constexpr std::size_t neighbour_count = 10;
    constexpr std::ptrdiff_t several = 3;
    constexpr double steepest_slope = 3;
    constexpr double minimum_fraction_of_size = 0.02;
    const Neighbours nearby = cloud.tree.neighbours(point, neighbour_count);
    const double step = std::max(steepest_slope * nearby.radius(),
                                 minimum_fraction_of_size * std::hypot(cloud.extent.size().x, cloud.extent.size().y));
    return several <= std::ranges::count_if(nearby.all(), [&](PointIndex other) {
               return std::abs(cloud.tree[other].z - cloud.tree[point].z) > step;
           });
}

void require_height_field(const Cloud& cloud) {
    constexpr std::size_t maximum_percent = 30;
    constexpr std::size_t trials = 500;
    std::size_t tried = 0;
    std::size_t over = 0;
    for (std::size_t i = 0; i < cloud.tree.size(); i += cloud.tree.size() / trials + 1, ++tried)
        over += lies_over_others(cloud, i) ? 1 : 0;
    if (100 * over > maximum_percent * tried)
        throw Error(Fault::no_height_field, "the points are no height field: seen from above, " +
                                                std::to_string(100 * over / tried) +
                                                "% of them lie over or under others");
}

/// A list of points in which none stands twice. A repeat would pass for a second measurement without noise.
class DistinctPoints {
public:
    explicit DistinctPoints(std::size_t capacity) : table_(std::bit_ceil(2 * capacity), no_point) {
        points_.reserve(capacity);
    }

    PointIndex add(Point point) {
        std::uint64_t hash = 0;
        for (const double value : {point.x, point.y, point.z})
            hash = scrambled(hash ^ std::bit_cast<std::uint64_t>(value));
        for (;; ++hash) {
            PointIndex& slot = table_[hash & (table_.size() - 1)];
            if (slot == no_point) {
                slot = static_cast<PointIndex>(points_.size());
                points_.push_back(point);
            }
            if (const Point held = points_[slot]; held.x == point.x && held.y == point.y && held.z == point.z)
                return slot;
        }
    }
    [[nodiscard]] const std::vector<Point>& points() const { return points_; }

private:
    std::vector<PointIndex> table_;
    std::vector<Point> points_;
};

}  // namespace

Cloud::Cloud(std::span<const Point> measured) : index_of(measured.size(), no_point) {
    if (measured.size() < minimum_points_for_surface)
        throw Error(Fault::too_few, "too few points for a surface: there are " + std::to_string(measured.size()) +
                                        ", and it takes " + std::to_string(minimum_points_for_surface));
    const Extent plausible = plausible_extent(measured);
    DistinctPoints distinct(measured.size());
    for (std::size_t i = 0; i < measured.size(); ++i) {
        const Point point = measured[i];
        if (point.x >= plausible.low.x && point.x <= plausible.high.x && point.y >= plausible.low.y &&
            point.y <= plausible.high.y)
            index_of[i] = distinct.add(point);
    }
    if (!spreads_both_ways(distinct.points()))
        throw Error(Fault::collinear, "seen from above the points are collinear, so they span no surface");
    extent = extent_of(distinct.points());
    tree = PointTree(distinct.points());
    std::vector<PointIndex> in_tree(tree.size());
    for (std::size_t i = 0; i < tree.size(); ++i) in_tree[tree.source(i)] = static_cast<PointIndex>(i);
    for (PointIndex& index : index_of)
        if (index != no_point) index = in_tree[index];
    require_height_field(*this);
}

}  // namespace fairing
