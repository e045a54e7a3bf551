#include "cloud/point_tree.hpp"

#include <algorithm>
#include <bit>

namespace fairing {
namespace {

constexpr std::size_t points_in_tree_leaf = 16;

}  // namespace

struct PointTree::Entry {
    Point point;
    PointIndex source;
};

struct PointTree::Search {
    Point place;
    std::size_t wanted;
    std::size_t except = no_point;
    Box window{};
    Neighbours found{};
    double limit = Box::far;  ///< the squared distance that a point must be within

    void add(std::size_t point, double squared_distance) {
        std::size_t at = found.count < wanted ? found.count++ : wanted - 1;
        for (; at > 0 && found.squared_distances[at - 1] > squared_distance; --at) {
            found.squared_distances[at] = found.squared_distances[at - 1];
            found.points[at] = found.points[at - 1];
        }
        found.squared_distances[at] = squared_distance;
        found.points[at] = static_cast<PointIndex>(point);
        if (found.count == wanted) limit = found.squared_distances[wanted - 1];
    }
    [[nodiscard]] bool sees(const Box& box) const {
        return box.right >= window.left && box.left <= window.right && box.top >= window.bottom &&
               box.bottom <= window.top;
    }
};

double PointTree::Box::squared_distance(Point place) const {
    const double x = place.x - std::min(std::max(place.x, left), right);
    const double y = place.y - std::min(std::max(place.y, bottom), top);
    return x * x + y * y;
}

PointTree::PointTree(std::span<const Point> points)
    : points_(points.size()),
      sources_(points.size()),
      rejected_(points.size()),
      boxes_(2 * std::bit_ceil(points.size() / points_in_tree_leaf + 1)) {
    std::vector<Entry> entries(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) entries[i] = {points[i], static_cast<PointIndex>(i)};
    build(1, entries);
    std::ranges::transform(entries, points_.begin(), &Entry::point);
    std::ranges::transform(entries, sources_.begin(), &Entry::source);
}

void PointTree::build(std::size_t node, std::span<Entry> entries) {
    Box box{Box::far, -Box::far, Box::far, -Box::far};
    for (const Entry& entry : entries)
        box = {std::min(box.left, entry.point.x), std::max(box.right, entry.point.x),
               std::min(box.bottom, entry.point.y), std::max(box.top, entry.point.y)};
    boxes_[node] = box;
    if (entries.size() <= points_in_tree_leaf) return;
    const std::size_t half = entries.size() / 2;
    double Point::*const longer = box.right - box.left > box.top - box.bottom ? &Point::x : &Point::y;
    std::nth_element(entries.begin(), entries.begin() + static_cast<std::ptrdiff_t>(half), entries.end(),
                     [longer](const Entry& a, const Entry& b) { return a.point.*longer < b.point.*longer; });
    build(2 * node, entries.first(half));
    build(2 * node + 1, entries.subspan(half));
}

void PointTree::search(std::size_t node, std::size_t first, std::size_t count, Search& query) const {
    if (!query.sees(boxes_[node])) return;
    if (count <= points_in_tree_leaf) {
        for (std::size_t i = first; i < first + count; ++i) {
            const Point point = points_[i];
            const double away = squared_plan_distance(point, query.place);
            if (away < query.limit && i != query.except && !rejected_[i] &&
                query.sees({point.x, point.x, point.y, point.y}))
                query.add(i, away);
        }
        return;
    }
    const std::size_t half = count / 2;
    const double to_low = boxes_[2 * node].squared_distance(query.place);
    const double to_high = boxes_[2 * node + 1].squared_distance(query.place);
    if (to_low <= to_high && to_low < query.limit) search(2 * node, first, half, query);
    if (to_high < query.limit) search(2 * node + 1, first + half, count - half, query);
    if (to_low > to_high && to_low < query.limit) search(2 * node, first, half, query);
}

Neighbours PointTree::found_by(Search query) const {
    search(1, 0, size(), query);
    return query.found;
}

Neighbours PointTree::nearest(Point place, std::size_t count, std::size_t except) const {
    return found_by({place, count, except});
}

Neighbours PointTree::nearest_in_quadrant(Point place, std::size_t count, bool right, bool above) const {
    Box window;
    (right ? window.left : window.right) = place.x;
    (above ? window.bottom : window.top) = place.y;
    return found_by({place, count, no_point, window});
}

std::vector<PointIndex> PointTree::block_starts(std::size_t size) const {
    std::vector<PointIndex> starts{0, static_cast<PointIndex>(points_.size())};
    for (std::size_t largest = points_.size(); largest > size; largest -= largest / 2) {
        std::vector<PointIndex> halved{0};
        for (std::size_t i = 1; i < starts.size(); ++i)
            halved.insert(halved.end(), {starts[i - 1] + (starts[i] - starts[i - 1]) / 2, starts[i]});
        starts = std::move(halved);
    }
    return starts;
}

}  // namespace fairing
