#include "cloud/coverage.hpp"

#include <algorithm>

#include "cloud/delaunay.hpp"

namespace fairing {
namespace {

/// In pitches: how near to another a point is dropped, and so also how far the cover reaches past the rim.
constexpr double thinning = 1.5;
constexpr float deepest = 3.5;
/// Among points strewn at random, hardly one gap in a million is so many times the typical.
constexpr double gap_factor = 3;
/// The gap of a sparse patch is known from few points, and is given a wider margin.
constexpr double sparse_gap_factor = 4.5;

double pitch_for(std::size_t count, const Extent& extent) {
    constexpr double minimum_nodes = 60'000;
    constexpr double nodes_for_point = 0.4;
    return std::sqrt(extent.size().x * extent.size().y /
                     (minimum_nodes + nodes_for_point * static_cast<double>(count)));
}

double flat_turn(Point a, Point b, Point c) { return cross(b - a, c - a).z; }

/// Each facet's longest edge; 0 for one outside the hull.
std::vector<double> facet_gaps(std::span<const Point> sites, const std::vector<Facet>& facets) {
    std::vector<double> gaps(facets.size());
    for (std::size_t i = 0; i < facets.size(); ++i) {
        const auto [a, b, c] = facets[i].corners;
        if (std::max({a, b, c}) >= sites.size()) continue;
        gaps[i] = std::max({distance(sites[a], sites[b]), distance(sites[b], sites[c]), distance(sites[c], sites[a])});
    }
    return gaps;
}

/// The typical gap at each site. It is wide where a whole patch was measured sparsely, but not on the rim of a hole
/// nor at a stray point, since most sites next to those have a small facet.
std::vector<double> local_gaps(std::size_t sites, const std::vector<Facet>& facets, const std::vector<double>& gaps) {
    std::vector<double> own(sites);
    for (std::size_t i = 0; i < facets.size(); ++i)
        for (const std::uint32_t site : facets[i].corners)
            if (gaps[i] > 0 && (own[site] == 0 || gaps[i] < own[site])) own[site] = gaps[i];
    std::vector<std::array<double, 3>> widest_nearby(sites);
    for (std::size_t i = 0; i < facets.size(); ++i) {
        for (std::size_t corner = 0; corner < 3 && gaps[i] > 0; ++corner) {
            double gap = own[facets[i].corners[(corner + 1) % 3]];
            for (double& ranked : widest_nearby[facets[i].corners[corner]])
                if (gap > ranked) std::swap(gap, ranked);
        }
    }
    std::vector<double> local(sites);
    for (std::size_t i = 0; i < facets.size(); ++i)
        for (const std::uint32_t site : facets[i].corners)
            for (std::size_t corner = 0; corner < 3 && gaps[i] > 0; ++corner)
                local[site] = std::max(local[site], widest_nearby[facets[i].corners[corner]].back());
    return local;
}

std::vector<bool> measured_facets(std::span<const Point> sites, const std::vector<Facet>& facets,
                                  std::optional<double> max_gap) {
    constexpr double typical_quantile = 0.75;
    const std::vector<double> gaps = facet_gaps(sites, facets);
    const std::vector<double> local = local_gaps(sites.size(), facets, gaps);
    std::vector<double> inner = gaps;
    std::erase(inner, 0.0);
    const double typical = quantile(std::move(inner), typical_quantile);
    std::vector<bool> measured(facets.size());
    for (std::size_t i = 0; i < facets.size(); ++i) {
        if (gaps[i] == 0) continue;
        const auto [a, b, c] = facets[i].corners;
        const double nearby = sparse_gap_factor * (std::max({local[a], local[b], local[c]}) - typical / 2);
        measured[i] = gaps[i] <= max_gap.value_or(std::max(gap_factor * typical, nearby));
    }
    return measured;
}

}  // namespace

Coverage::Coverage(std::span<const Point> points, const Extent& extent, std::optional<double> max_gap)
    : extent_(extent),
      pitch_(pitch_for(points.size(), extent)),
      columns_(static_cast<std::size_t>(extent.size().x / pitch_) + 2),
      rows_(static_cast<std::size_t>(extent.size().y / pitch_) + 2),
      depths_(columns_ * rows_, -deepest) {
    // Thinning itself opens gaps of a few times its distance.
    if (max_gap) max_gap = std::max(*max_gap / pitch_, gap_factor * thinning);
    const std::vector<Point> sites = thinned(points);
    const std::vector<Facet> facets = delaunay(sites);
    const std::vector<bool> measured = measured_facets(sites, facets, max_gap);
    for (std::size_t i = 0; i < facets.size(); ++i)
        if (measured[i]) fill(sites[facets[i].corners[0]], sites[facets[i].corners[1]], sites[facets[i].corners[2]]);
    for (std::size_t i = 0; i < facets.size(); ++i)
        for (std::size_t edge = 0; edge < 3 && measured[i]; ++edge)
            if (!measured[facets[i].beside[edge]])
                feather(sites[facets[i].corners[edge]], sites[facets[i].corners[(edge + 1) % 3]]);
}

/// In pitches from the low corner, with none nearer than `thinning` to another, in an order that is quick to join.
std::vector<Point> Coverage::thinned(std::span<const Point> points) const {
    constexpr std::size_t reach = 2;
    const std::size_t stride = columns_ + 2 * reach;
    std::vector<std::uint32_t> taken(stride * (rows_ + 2 * reach));
    std::vector<Point> sites;
    const auto crowded = [&](Point site, std::size_t corner) {
        for (std::size_t row = 0; row <= 2 * reach; ++row)
            for (const std::uint32_t other : std::span(taken).subspan(corner + row * stride, 2 * reach + 1))
                if (other != 0 && dot(sites[other - 1] - site, sites[other - 1] - site) < thinning * thinning)
                    return true;
        return false;
    };
    for (const Point point : points) {
        const Point site{(point.x - extent_.low.x) / pitch_, (point.y - extent_.low.y) / pitch_, 0};
        const std::size_t corner = static_cast<std::size_t>(site.y) * stride + static_cast<std::size_t>(site.x);
        std::uint32_t& slot = taken[corner + reach * stride + reach];
        if (slot != 0 || crowded(site, corner)) continue;
        sites.push_back(site);
        slot = static_cast<std::uint32_t>(sites.size());
    }
    // Rounds of ever denser samples keep the cavities small, and within a round the sites stay in their rows.
    std::vector<Point> ordered;
    constexpr std::size_t growth = 7;
    constexpr std::size_t sparsest = growth * growth * growth;
    for (std::size_t step = sparsest; step > 0; step /= growth)
        for (std::size_t i = 0; i < sites.size(); i += step)
            if (step == sparsest || i % (step * growth) != 0) ordered.push_back(sites[i]);
    return ordered;
}

template <class Visit>
void Coverage::for_nodes_in(const Extent& box, double margin, Visit visit) {
    const auto first = [&](double low) { return static_cast<std::size_t>(std::max(0.0, std::ceil(low - margin))); };
    const std::size_t last_column = std::min(columns_ - 1, static_cast<std::size_t>(box.high.x + margin));
    const std::size_t last_row = std::min(rows_ - 1, static_cast<std::size_t>(box.high.y + margin));
    for (std::size_t row = first(box.low.y); row <= last_row; ++row)
        for (std::size_t column = first(box.low.x); column <= last_column; ++column)
            visit(Point{static_cast<double>(column), static_cast<double>(row), 0}, depths_[row * columns_ + column]);
}

void Coverage::fill(Point a, Point b, Point c) {
    constexpr double on_edge = -1e-6;
    for_nodes_in(extent_of(std::array{a, b, c}), 0, [&](Point node, float& depth) {
        if (std::min({flat_turn(a, b, node), flat_turn(b, c, node), flat_turn(c, a, node)}) > on_edge) depth = deepest;
    });
}

void Coverage::feather(Point from, Point to) {
    for_nodes_in(extent_of(std::array{from, to}), deepest, [&](Point node, float& depth) {
        const double fraction = std::clamp(dot(node - from, to - from) / dot(to - from, to - from), 0.0, 1.0);
        const auto away = static_cast<float>(distance(node, from + (to - from) * fraction));
        depth = std::copysign(std::min(std::abs(depth), away), depth);
    });
}

bool Coverage::covers(double x, double y) const {
    const double across_x = (x - extent_.low.x) / pitch_;
    const double across_y = (y - extent_.low.y) / pitch_;
    constexpr double rounding = 1e-6;
    if (!(std::min({across_x, across_y, (extent_.high.x - x) / pitch_, (extent_.high.y - y) / pitch_}) > -rounding))
        return false;
    const std::size_t column = std::min(static_cast<std::size_t>(std::max(across_x, 0.0)), columns_ - 2);
    const std::size_t row = std::min(static_cast<std::size_t>(std::max(across_y, 0.0)), rows_ - 2);
    const auto in_row = [&](std::size_t which) {
        const float* const pair = &depths_[which * columns_ + column];
        return pair[0] + (pair[1] - pair[0]) * (across_x - static_cast<double>(column));
    };
    return in_row(row) + (in_row(row + 1) - in_row(row)) * (across_y - static_cast<double>(row)) > -thinning;
}

Coverage::Part Coverage::part_of(const Extent& box) const {
    const auto node_before = [&](double offset, std::size_t count) {
        return std::min(static_cast<std::size_t>(std::max(offset / pitch_, 0.0)), count - 2);
    };
    const Point low = box.low - extent_.low;
    const Point high = box.high - extent_.low;
    bool inside = false;
    bool outside = false;
    for (std::size_t row = node_before(low.y, rows_); row <= node_before(high.y, rows_) + 1; ++row) {
        for (std::size_t column = node_before(low.x, columns_); column <= node_before(high.x, columns_) + 1; ++column)
            (depths_[row * columns_ + column] > -thinning ? inside : outside) = true;
        if (inside && outside) return Part::some;
    }
    return inside ? Part::all : Part::none;
}

std::vector<Hole> Coverage::holes() const {
    std::vector<bool> open(depths_.size());
    for (std::size_t node = 0; node < open.size(); ++node) open[node] = depths_[node] <= -thinning;
    std::vector<Hole> holes;
    for (std::size_t seed = 0; seed < open.size(); ++seed) {
        if (!open[seed]) continue;
        open[seed] = false;
        std::vector<std::size_t> flooded{seed};
        Point sum;
        bool enclosed = true;
        for (std::size_t i = 0; i < flooded.size(); ++i) {
            const std::size_t node = flooded[i];
            const std::size_t row = node / columns_;
            const std::size_t column = node % columns_;
            sum = sum + Point{static_cast<double>(column), static_cast<double>(row), 0};
            if (row == 0 || column == 0 || row + 1 == rows_ || column + 1 == columns_) enclosed = false;
            // What wraps round a side is on the border too, so no harm is done.
            for (const std::size_t next : {node - 1, node + 1, node - columns_, node + columns_}) {
                if (next >= open.size() || !open[next]) continue;
                open[next] = false;
                flooded.push_back(next);
            }
        }
        const auto count = static_cast<double>(flooded.size());
        const Point middle = extent_.low + sum * (pitch_ / count);
        if (enclosed) holes.push_back({middle.x, middle.y, count * pitch_ * pitch_});
    }
    return holes;
}

double Coverage::fraction() const {
    const auto covered = std::ranges::count_if(depths_, [](float depth) { return depth > -thinning; });
    return static_cast<double>(covered) / static_cast<double>(depths_.size());
}

}  // namespace fairing
