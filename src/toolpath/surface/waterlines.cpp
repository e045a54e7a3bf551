#include "toolpath/surface/waterlines.hpp"

#include <map>
#include <optional>
#include <set>

#include "base/parallel.hpp"
#include "toolpath/surface/sampling.hpp"
#include "toolpath/surface/spacing.hpp"

namespace tapecam::toolpath::surface {
namespace {

// Cosines. Waterlines go on to 40 degrees, to overlap the parallel passes, and are looked for on to 30.
constexpr double shallowest_cut = 0.766;
constexpr double shallowest_searched = 0.866;

/// The heights at which the tip rests on a square grid, and the cells in which the part may be steep.
class HeightGrid {
public:
    HeightGrid(const ClSurface& surface, const Progress& progress) {
        constexpr double maximum_nodes = 4e6;
        const Vec2 size = surface.bounds().size();
        pitch_ = std::max(std::min(surface.cutter().radius / 3, widest_spacing(surface)),
                          std::sqrt(size.x * size.y / maximum_nodes));
        origin_ = surface.bounds().low;
        columns_ = static_cast<std::size_t>(size.x / pitch_) + 2;
        nodes_.resize(columns_ * (static_cast<std::size_t>(size.y / pitch_) + 2));
        parallel_for(nodes_.size() / columns_, [&](std::size_t row) {
            progress("finding steep slopes", static_cast<double>(row * columns_) / static_cast<double>(nodes_.size()));
            ClPoint cl;
            for (std::size_t node = row * columns_; node < (row + 1) * columns_; ++node) {
                cl = surface.cl_point(place(node), cl.face);
                nodes_[node] = {cl.tip.z, cl.normal};
            }
        });
        const double bend =
            surface.cutter().is_ball() ? pitch_ * pitch_ / surface.cutter().radius : surface.tolerance();
        for (std::size_t cell = 0; cell + columns_ < nodes_.size(); ++cell)
            if (cell % columns_ + 1 < columns_ && may_be_steep(cell, bend)) steep_cells_.push_back(cell);
    }

    [[nodiscard]] double pitch() const { return pitch_; }
    [[nodiscard]] double height(std::size_t node) const { return nodes_[node].height; }
    [[nodiscard]] const std::vector<std::size_t>& steep_cells() const { return steep_cells_; }
    [[nodiscard]] Vec2 place(std::size_t node) const {
        const std::size_t row = node / columns_;
        return origin_ + Vec2{static_cast<double>(node % columns_), static_cast<double>(row)} * pitch_;
    }
    /// Anticlockwise.
    [[nodiscard]] std::array<std::size_t, 4> corners(std::size_t cell) const {
        return {cell, cell + 1, cell + columns_ + 1, cell + columns_};
    }

private:
    struct Node {
        double height = 0;
        Vec3 normal{};
    };

    /// A wall may stand between two shallow corners, but then neither lies in the other's plane.
    [[nodiscard]] bool may_be_steep(std::size_t cell, double bend) const {
        const std::array<std::size_t, 4> around = corners(cell);
        for (std::size_t i = 0; i < around.size(); ++i) {
            const std::size_t node = around[i];
            const std::size_t next = around[(i + 1) % around.size()];
            const Vec3 step = at_height(place(next) - place(node), height(next) - height(node));
            if (nodes_[node].normal.z < shallowest_searched || std::abs(dot(step, nodes_[node].normal)) > bend)
                return true;
        }
        return false;
    }

    Vec2 origin_;
    double pitch_ = 1;
    std::size_t columns_ = 0;
    std::vector<Node> nodes_;
    std::vector<std::size_t> steep_cells_;
};

/// A CL point at the level, with the cutter against the part.
struct WaterlinePoint {
    ClPoint cl{};
    bool steep = false;
    bool joined = true;  ///< the chord from the place before it is clear
};

/// One level. A place is blocked where the part holds the cutter higher. A waterline has those on its right.
class Waterline {
public:
    Waterline(const ClSurface& surface, const HeightGrid& grid, double level, Milling milling)
        : surface_(surface),
          grid_(grid),
          level_(level),
          test_height_(level + tolerance::coincident),
          milling_(milling) {}

    std::vector<Pass> run() {
        for (const std::size_t cell : grid_.steep_cells()) link_crossings(cell);
        std::set<Crossing> entered;
        for (const auto& [from, to] : next_) entered.insert(to);
        std::vector<Crossing> heads;
        for (const auto& [from, to] : next_)
            if (!entered.contains(from)) heads.push_back(from);
        for (const Crossing& head : heads) follow(head);
        while (!next_.empty()) follow(next_.begin()->first);
        return std::move(passes_);
    }

private:
    /// A side of a cell, from its free node to its blocked one.
    using Crossing = std::pair<std::size_t, std::size_t>;

    [[nodiscard]] DropResult drop_at(Vec2 axis, std::size_t hint) const {
        return surface_.drop(axis, test_height_, hint);
    }

    void link_crossings(std::size_t cell) {
        const std::array<std::size_t, 4> nodes = grid_.corners(cell);
        const auto node = [&](std::size_t i) { return nodes[i % nodes.size()]; };
        const auto is_blocked = [&](std::size_t i) { return grid_.height(node(i)) > test_height_; };
        for (std::size_t side = 0; side < nodes.size(); ++side) {
            if (is_blocked(side) || !is_blocked(side + 1)) continue;
            std::size_t exit = side + 1;
            while (is_blocked(exit + 1)) ++exit;
            const bool saddle = exit == side + 1 && is_blocked(side + 3);
            if (saddle && drop_at((grid_.place(nodes[0]) + grid_.place(nodes[2])) / 2, no_face).touches())
                exit = side + 3;
            next_[{node(side), node(side + 1)}] = {node(exit + 1), node(exit)};
        }
    }

    /// Halving against the one face in the way is cheap; only its result is tried against the whole part.
    [[nodiscard]] WaterlinePoint push_cutter(Vec2 free, Vec2 blocked, DropResult blocker) const {
        const double gap = surface_.tolerances().gap;
        for (;;) {
            Vec2 near = free;
            while (distance(near, blocked) > gap) {
                const Vec2 middle = (near + blocked) / 2;
                const DropResult dropped = surface_.drop_on(blocker.face, middle, test_height_);
                (dropped.touches() ? blocked : near) = middle;
                if (dropped.touches()) blocker = dropped;
            }
            const DropResult other = near == free ? DropResult{} : drop_at(near, no_face);
            if (!other.touches()) {
                const ClPoint cl = surface_.cl_point_at(at_height(near, level_), blocker);
                // Rows leave stairs on any slope, which the next level of a roughing would meet on top of its step.
                const bool roughs = surface_.feature().kind == OperationKind::rough;
                return {cl, roughs || cl.normal.z < shallowest_cut || blocker.contact.tip - level_ > 2 * gap};
            }
            blocked = near;
            blocker = other;
        }
    }

    [[nodiscard]] WaterlinePoint point_at(Crossing crossing, std::size_t hint) const {
        const Vec2 blocked = grid_.place(crossing.second);
        return push_cutter(grid_.place(crossing.first), blocked, drop_at(blocked, hint));
    }

    /// The waterline point on the line through the middle of a chord and square to it. If that is over `reach` away,
    /// the middle itself when it is free, and else none.
    [[nodiscard]] std::optional<WaterlinePoint> point_between(const WaterlinePoint& from, const WaterlinePoint& to,
                                                              double reach) const {
        constexpr double growth = 3;
        Vec2 last = (from.cl.tip.xy() + to.cl.tip.xy()) / 2;
        const Vec2 middle = last;
        DropResult last_drop = drop_at(middle, from.cl.face);
        const Vec2 outwards = left_of(unit(to.cl.tip.xy() - from.cl.tip.xy()));
        const bool gouges = last_drop.touches();
        for (double away = surface_.tolerances().sampling / 2; away < growth * reach; away *= growth) {
            const Vec2 tried = middle + outwards * (gouges ? 1 : -1) * std::min(away, reach);
            const DropResult dropped = drop_at(tried, gouges ? last_drop.face : from.cl.face);
            if (dropped.touches() != gouges)
                return gouges ? push_cutter(tried, last, last_drop) : push_cutter(last, tried, dropped);
            last = tried;
            last_drop = dropped;
        }
        if (gouges) return std::nullopt;
        WaterlinePoint open = from;
        open.cl.tip = at_height(middle, level_);
        open.joined = true;
        return open;
    }

    /// Adds the places after the last one, up to `end`.
    void subdivide_to(WaterlinePoint end, int depth) {
        // At first the search goes far, to find the end of a slot that is narrower than the grid.
        constexpr int far_depths = 3;
        const PassTolerances& tolerances = surface_.tolerances();
        const WaterlinePoint start = line_.back();
        const double chord = distance(start.cl.tip, end.cl.tip);
        if (!start.cl.is_cut && !end.cl.is_cut) {
            end.joined = false;
        } else if (chord > 2 * tolerances.sampling) {
            const std::optional<WaterlinePoint> middle =
                --tries_left_ < 0 ? std::nullopt
                                  : point_between(start, end, 2 * (depth < far_depths ? grid_.pitch() : chord));
            end.joined = middle.has_value();
            if (middle) {
                const double off = distance(middle->cl.tip, (start.cl.tip + end.cl.tip) / 2);
                const bool flat = chord <= 2 * tolerances.max_chord && off <= tolerances.sampling;
                if (!flat || start.cl.is_cut != end.cl.is_cut) {
                    subdivide_to(*middle, depth + 1);
                    subdivide_to(end, depth + 1);
                    return;
                }
                line_.push_back(*middle);
            }
        }
        line_.push_back(end);
    }

    void follow(Crossing head) {
        constexpr int tries_for_corners = 300;
        line_.assign(1, point_at(head, no_face));
        Crossing at = head;
        while (const auto link = next_.extract(at)) {
            at = link.mapped();
            tries_left_ = tries_for_corners + static_cast<int>(8 * grid_.pitch() / surface_.tolerances().max_chord);
            subdivide_to(point_at(at, line_.back().cl.face), 0);
        }
        if (at == head) line_.back().cl.tip = line_.front().cl.tip;
        join_across_shallow_parts();
        gather_passes(at == head);
    }

    /// Cutting on over a short shallow stretch is quicker than lifting.
    void join_across_shallow_parts() {
        const double longest = 4 * surface_.cutter().radius;
        std::optional<std::size_t> last_steep;
        double shallow = 0;
        for (std::size_t i = 0; i < line_.size(); ++i) {
            if (i > 0) shallow += distance(line_[i - 1].cl.tip, line_[i].cl.tip);
            if (!line_[i].steep) continue;
            for (std::size_t j = last_steep.value_or(i); j < i && shallow < longest; ++j) line_[j].steep = true;
            last_steep = i;
            shallow = 0;
        }
    }

    void gather_passes(bool closed) {
        const auto is_cut = [](const WaterlinePoint& point) { return point.steep && point.cl.is_cut; };
        std::vector<Pass> runs;
        for (std::size_t i = 0; i < line_.size(); ++i) {
            if (!is_cut(line_[i])) continue;
            if (i == 0 || !is_cut(line_[i - 1]) || !line_[i].joined) runs.emplace_back();
            runs.back().points.push_back(line_[i].cl.tip);
        }
        if (closed && is_cut(line_.front()) && is_cut(line_.back())) {
            std::vector<Vec3>& last = runs.back().points;
            last.pop_back();
            runs.back().closed = runs.size() == 1;
            if (runs.size() > 1) {
                last.insert(last.end(), runs.front().points.begin(), runs.front().points.end());
                runs.erase(runs.begin());
            }
        }
        for (Pass& run : runs) {
            if (run.points.size() < 2) continue;
            if (milling_ == Milling::conventional) std::ranges::reverse(run.points);
            if (!run.closed) run.points = thinned(run.points, surface_.tolerances().thinning);
            passes_.push_back(std::move(run));
        }
    }

    const ClSurface& surface_;
    const HeightGrid& grid_;
    double level_;
    double test_height_;  ///< a hair above the level, so that a face at the level itself does not block
    Milling milling_;
    std::map<Crossing, Crossing> next_;
    std::vector<WaterlinePoint> line_;
    int tries_left_ = 0;
    std::vector<Pass> passes_;
};

}  // namespace

std::vector<std::vector<Pass>> waterlines(const ClSurface& surface, const std::vector<double>& levels, Milling milling,
                                          const Progress& progress) {
    std::vector<std::vector<Pass>> passes(levels.size());
    const auto is_steep = [](const Facet& facet) { return facet.normal.z < shallowest_cut && facet.normal != Vec3{}; };
    if (levels.empty() || std::ranges::none_of(surface.part().facets(), is_steep)) return passes;
    const HeightGrid grid(surface, progress);
    parallel_for(levels.size(), [&](std::size_t level) {
        progress("planning waterlines", static_cast<double>(level) / static_cast<double>(levels.size()));
        passes[level] = Waterline(surface, grid, levels[level], milling).run();
    });
    return passes;
}

}  // namespace tapecam::toolpath::surface
