#include "cloud/delaunay.hpp"

#include <algorithm>

namespace fairing {
namespace {

__extension__ using Wide = __int128;

constexpr std::uint32_t no_facet = ~std::uint32_t{0};

struct Site {
    std::int64_t x;
    std::int64_t y;
};

std::int64_t turn(Site a, Site b, Site c) { return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x); }

bool in_circle(Site a, Site b, Site c, Site site) {
    const auto lifted = [&](Site p) { return Wide{(p.x - site.x) * (p.x - site.x) + (p.y - site.y) * (p.y - site.y)}; };
    return lifted(a) * turn(site, b, c) + lifted(b) * turn(site, c, a) + lifted(c) * turn(site, a, b) > 0;
}

/// Bowyer and Watson's method: each site clears the facets whose circles hold it, and fans out to the cavity's rim.
class Triangulator {
public:
    explicit Triangulator(std::span<const Point> points) {
        constexpr std::int64_t range = 1 << 20;
        constexpr std::int64_t far = 64 * range;
        const Extent box = extent_of(points);
        const double scale = points.size() > 1 ? range / std::max(box.size().x, box.size().y) : 1;
        for (const Point point : points)
            sites_.push_back(
                {std::llround((point.x - box.low.x) * scale), std::llround((point.y - box.low.y) * scale)});
        const auto count = static_cast<std::uint32_t>(points.size());
        sites_.insert(sites_.end(), {{-far, -far}, {far, -far}, {0, far}});
        fan_from_.resize(sites_.size());
        facets_.reserve(2 * sites_.size());
        facets_.push_back({{count, count + 1, count + 2}, {no_facet, no_facet, no_facet}});
        for (std::uint32_t site = 0; site < count; ++site) insert(site);
    }

    std::vector<Facet> take() { return std::move(facets_); }

private:
    struct RimEdge {
        std::uint32_t from;
        std::uint32_t to;
        std::uint32_t outside;
    };

    [[nodiscard]] bool circle_holds(std::uint32_t facet, Site site) const {
        const auto& corners = facets_[facet].corners;
        return in_circle(sites_[corners[0]], sites_[corners[1]], sites_[corners[2]], site);
    }

    [[nodiscard]] std::uint32_t facet_under(Site site) const {
        std::uint32_t at = latest_;
        for (std::size_t edge = 0; edge < 3;) {
            const Facet& facet = facets_[at];
            if (turn(sites_[facet.corners[edge]], sites_[facet.corners[(edge + 1) % 3]], site) >= 0) {
                ++edge;
                continue;
            }
            at = facet.beside[edge];
            edge = 0;
        }
        return at;
    }

    /// The cavity has no vertex inside, so its facets form a tree and none is met twice.
    void clear_from(std::uint32_t first, Site site) {
        cavity_.assign(1, first);
        parents_.assign(1, first);
        rim_.clear();
        for (std::size_t i = 0; i < cavity_.size(); ++i) {
            const Facet& facet = facets_[cavity_[i]];
            for (std::size_t edge = 0; edge < 3; ++edge) {
                const std::uint32_t next = facet.beside[edge];
                if (next == parents_[i]) continue;
                if (next != no_facet && circle_holds(next, site)) {
                    parents_.push_back(cavity_[i]);
                    cavity_.push_back(next);
                } else {
                    rim_.push_back({facet.corners[edge], facet.corners[(edge + 1) % 3], next});
                }
            }
        }
    }

    void insert(std::uint32_t site) {
        const std::uint32_t first = facet_under(sites_[site]);
        if (!circle_holds(first, sites_[site])) return;  // it falls on an earlier site
        clear_from(first, sites_[site]);
        while (cavity_.size() < rim_.size()) {
            cavity_.push_back(static_cast<std::uint32_t>(facets_.size()));
            facets_.emplace_back();
        }
        for (std::size_t i = 0; i < rim_.size(); ++i) {
            const auto [from, to, outside] = rim_[i];
            facets_[cavity_[i]] = {{from, to, site}, {outside, no_facet, no_facet}};
            fan_from_[from] = cavity_[i];
            for (std::size_t edge = 0; edge < 3 && outside != no_facet; ++edge)
                if (facets_[outside].corners[edge] == to) facets_[outside].beside[edge] = cavity_[i];
        }
        for (const std::uint32_t facet : cavity_) {
            const std::uint32_t next = fan_from_[facets_[facet].corners[1]];
            facets_[facet].beside[1] = next;
            facets_[next].beside[2] = facet;
        }
        latest_ = first;
    }

    std::vector<Site> sites_;
    std::vector<Facet> facets_;
    std::vector<std::uint32_t> cavity_;
    std::vector<std::uint32_t> parents_;
    std::vector<RimEdge> rim_;
    std::vector<std::uint32_t> fan_from_;  ///< for a vertex of the rim, the new facet whose rim edge starts there
    std::uint32_t latest_ = 0;
};

}  // namespace

std::vector<Facet> delaunay(std::span<const Point> points) { return Triangulator(points).take(); }

}  // namespace fairing
