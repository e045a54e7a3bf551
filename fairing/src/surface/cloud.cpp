#include "surface/cloud.hpp"

#include <algorithm>
#include <numeric>

namespace fairing {
namespace {

constexpr std::size_t fewest_for_surface = 6;
constexpr std::size_t survey_size = 2000;

/// The box around nearly all points, grown by twice its size. A point outside it would only thin out the knots.
Extent plausible_extent(std::span<const Point> points) {
    constexpr double stray_share = 0.02;
    std::vector<double> xs;
    std::vector<double> ys;
    for (std::size_t i = 0; i < points.size(); i += points.size() / survey_size + 1) {
        xs.push_back(points[i].x);
        ys.push_back(points[i].y);
    }
    if (static_cast<double>(xs.size()) * stray_share < 1) return extent_of(points);
    const Extent most{{quantile(xs, stray_share), quantile(ys, stray_share), 0},
                      {quantile(xs, 1 - stray_share), quantile(ys, 1 - stray_share), 0}};
    const double margin = 2 * length(most.size());
    return {most.low - Point{margin, margin, 0}, most.high + Point{margin, margin, 0}};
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

}  // namespace

Cloud::Cloud(std::span<const Point> measured) {
    if (measured.size() < fewest_for_surface)
        throw Error(Fault::too_few, "too few points for a surface: there are " + std::to_string(measured.size()) +
                                        ", and it takes " + std::to_string(fewest_for_surface));
    const Extent plausible = plausible_extent(measured);
    points_.reserve(measured.size());
    sources_.reserve(measured.size());
    for (std::size_t i = 0; i < measured.size(); ++i) {
        const Point point = measured[i];
        if (point.x < plausible.low.x || point.x > plausible.high.x || point.y < plausible.low.y ||
            point.y > plausible.high.y)
            continue;
        points_.push_back(point);
        sources_.push_back(static_cast<std::uint32_t>(i));
    }
    if (!spreads_both_ways(points_))
        throw Error(Fault::collinear, "seen from above the points are collinear, so they span no surface");
    extent_ = extent_of(points_);
    sort_into_buckets();
    require_height_field();
}

void Cloud::sort_into_buckets() {
    constexpr double points_in_bucket = 3;
    const Point size = extent_.size();
    pitch_ = std::sqrt(size.x * size.y * points_in_bucket / static_cast<double>(points_.size()));
    columns_ = column_of(extent_.high) + 1;
    rows_ = row_of(extent_.high) + 1;
    const auto bucket_of = [&](Point point) {
        return static_cast<std::size_t>(row_of(point)) * columns_ + column_of(point);
    };
    bucket_starts_.assign(bucket_of(extent_.high) + 2, 0);
    for (const Point point : points_) ++bucket_starts_[bucket_of(point)];
    std::partial_sum(bucket_starts_.begin(), bucket_starts_.end(), bucket_starts_.begin());
    std::vector<Point> points(points_.size());
    std::vector<std::uint32_t> sources(points_.size());
    for (std::size_t i = points_.size(); i-- > 0;) {
        const std::uint32_t slot = --bucket_starts_[bucket_of(points_[i])];
        points[slot] = points_[i];
        sources[slot] = sources_[i];
    }
    points_ = std::move(points);
    sources_ = std::move(sources);
}

std::vector<std::size_t> Cloud::neighbours(std::size_t point, std::size_t count) const {
    // Of a crowded bucket only so many are looked at, to bound the work on heaps of points.
    constexpr std::size_t most_from_bucket = 200;
    const Point here = points_[point];
    const int column = column_of(here);
    const int row = row_of(here);
    std::vector<std::pair<double, std::size_t>> found;
    const auto take_bucket = [&](int x, int y) {
        if (x < 0 || x >= columns_ || y < 0 || y >= rows_) return;
        const std::size_t bucket = static_cast<std::size_t>(y) * columns_ + x;
        const std::size_t end = bucket_starts_[bucket + 1];
        const std::size_t stride = (end - bucket_starts_[bucket]) / most_from_bucket + 1;
        for (std::size_t i = bucket_starts_[bucket]; i < end; i += stride) {
            const Point off = points_[i] - here;
            if (i != point) found.emplace_back(off.x * off.x + off.y * off.y, i);
        }
    };
    for (int ring = 0; ring <= std::max(columns_, rows_); ++ring) {
        for (int y = -ring; y <= ring; ++y)
            for (int x = -ring; x <= ring; x += std::abs(y) == ring ? 1 : 2 * ring) take_bucket(column + x, row + y);
        const double sure = ring * pitch_;
        const auto near = std::ranges::count_if(found, [&](const auto& other) { return other.first <= sure * sure; });
        if (static_cast<std::size_t>(near) >= count) break;
    }
    std::vector<std::size_t> nearest(std::min(count, found.size()));
    std::partial_sort(found.begin(), found.begin() + static_cast<std::ptrdiff_t>(nearest.size()), found.end());
    for (std::size_t i = 0; i < nearest.size(); ++i) nearest[i] = found[i].second;
    return nearest;
}

/// Whether several neighbours lie far above or below. That holds for a false touch too, but those are few.
bool Cloud::lies_over_others(std::size_t point) const {
    constexpr std::size_t company = 10;
    constexpr std::ptrdiff_t several = 3;
    constexpr double steepest_slope = 3;
    constexpr double least_share_of_size = 0.02;
    const std::vector<std::size_t> nearby = neighbours(point, company);
    const Point reach = points_[nearby.back()] - points_[point];
    const double step = std::max(steepest_slope * std::hypot(reach.x, reach.y),
                                 least_share_of_size * std::hypot(extent_.size().x, extent_.size().y));
    return several <= std::ranges::count_if(nearby, [&](std::size_t other) {
               return std::abs(points_[other].z - points_[point].z) > step;
           });
}

void Cloud::require_height_field() const {
    constexpr std::size_t most_percent = 30;
    constexpr std::size_t trials = 500;
    std::size_t tried = 0;
    std::size_t over = 0;
    for (std::size_t i = 0; i < points_.size(); i += points_.size() / trials + 1, ++tried)
        over += lies_over_others(i) ? 1 : 0;
    if (100 * over > most_percent * tried)
        throw Error(Fault::no_height_field, "the points are no height field: seen from above, " +
                                                std::to_string(100 * over / tried) +
                                                "% of them lie over or under others");
}

}  // namespace fairing
