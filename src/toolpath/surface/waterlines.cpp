#include "toolpath/surface/waterlines.hpp"

#include <map>
#include <optional>
#include <set>

#include "base/parallel.hpp"
#include "toolpath/surface/spacing.hpp"
#include "toolpath/surface/trace.hpp"

namespace tapecam::toolpath::surface {
namespace {

// Cosines. Waterlines go on to 40 degrees, to overlap the parallel passes, and are looked for on to 30.
constexpr double gentlest_cut = 0.766;
constexpr double gentlest_searched = 0.866;

/// The heights at which the tip rests on a square grid, and the cells in which the ground may be steep.
class HeightGrid {
public:
    HeightGrid(const Ground& ground, const Progress& progress) {
        constexpr double maximum_nodes = 4e6;
        const Vec2 size = ground.field().size();
        pitch_ = std::max(std::min(ground.cutter().radius / 3, widest_spacing(ground)),
                          std::sqrt(size.x * size.y / maximum_nodes));
        origin_ = ground.field().low;
        columns_ = static_cast<std::size_t>(size.x / pitch_) + 2;
        nodes_.resize(columns_ * (static_cast<std::size_t>(size.y / pitch_) + 2));
        parallel_for(nodes_.size() / columns_, [&](std::size_t row) {
            progress("finding steep ground", static_cast<double>(row * columns_) / static_cast<double>(nodes_.size()));
            Stand stand;
            for (std::size_t node = row * columns_; node < (row + 1) * columns_; ++node) {
                stand = ground.stand(place(node), stand.face);
                nodes_[node] = {stand.tip.z, stand.normal};
            }
        });
        const double bend = ground.cutter().is_ball() ? pitch_ * pitch_ / ground.cutter().radius : ground.setting();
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

    /// A wall may stand between two gentle corners, but then neither lies in the other's plane.
    [[nodiscard]] bool may_be_steep(std::size_t cell, double bend) const {
        const std::array<std::size_t, 4> around = corners(cell);
        for (std::size_t i = 0; i < around.size(); ++i) {
            const std::size_t node = around[i];
            const std::size_t next = around[(i + 1) % around.size()];
            const Vec3 step = at_height(place(next) - place(node), height(next) - height(node));
            if (nodes_[node].normal.z < gentlest_searched || std::abs(dot(step, nodes_[node].normal)) > bend)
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

/// A free place of the tip, right against the part.
struct Shore {
    Stand stand{};
    bool steep = false;
    bool joined = true;  ///< the chord from the place before it is clear
};

/// One level. Where the part holds the cutter higher is land, and a waterline keeps the land on its right.
class LevelTracer {
public:
    LevelTracer(const Ground& ground, const HeightGrid& grid, double level)
        : ground_(ground), grid_(grid), level_(level), tide_(level + tolerance::coincident) {}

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
    /// A side of a cell, from its free node to its node on land.
    using Crossing = std::pair<std::size_t, std::size_t>;

    [[nodiscard]] Rest rest_at(Vec2 axis, std::size_t hint) const { return ground_.drop(axis, tide_, hint); }

    void link_crossings(std::size_t cell) {
        const std::array<std::size_t, 4> nodes = grid_.corners(cell);
        const auto node = [&](std::size_t i) { return nodes[i % nodes.size()]; };
        const auto land = [&](std::size_t i) { return grid_.height(node(i)) > tide_; };
        for (std::size_t side = 0; side < nodes.size(); ++side) {
            if (land(side) || !land(side + 1)) continue;
            std::size_t exit = side + 1;
            while (land(exit + 1)) ++exit;
            const bool saddle = exit == side + 1 && land(side + 3);
            if (saddle && rest_at((grid_.place(nodes[0]) + grid_.place(nodes[2])) / 2, no_face).touches())
                exit = side + 3;
            next_[{node(side), node(side + 1)}] = {node(exit + 1), node(exit)};
        }
    }

    /// Halving against the one face in the way is cheap; only its result is tried against the whole part.
    [[nodiscard]] Shore push(Vec2 free, Vec2 land, Rest blocker) const {
        const double gap = ground_.fineness().gap;
        for (;;) {
            Vec2 near = free;
            while (distance(near, land) > gap) {
                const Vec2 middle = (near + land) / 2;
                const Rest rest = ground_.drop_on(blocker.face, middle, tide_);
                (rest.touches() ? land : near) = middle;
                if (rest.touches()) blocker = rest;
            }
            const Rest other = near == free ? Rest{} : rest_at(near, no_face);
            if (!other.touches()) {
                const Stand stand = ground_.stand_of(at_height(near, level_), blocker);
                return {stand, stand.normal.z < gentlest_cut || blocker.contact.tip - level_ > 2 * gap};
            }
            land = near;
            blocker = other;
        }
    }

    [[nodiscard]] Shore shore_of(Crossing crossing, std::size_t hint) const {
        const Vec2 land = grid_.place(crossing.second);
        return push(grid_.place(crossing.first), land, rest_at(land, hint));
    }

    /// The shore on the line through the middle of a chord and square to it. If that is over `reach` away, the
    /// middle itself when it is free, and else none.
    [[nodiscard]] std::optional<Shore> shore_between(const Shore& from, const Shore& to, double reach) const {
        constexpr double growth = 3;
        Vec2 last = (from.stand.tip.xy() + to.stand.tip.xy()) / 2;
        const Vec2 middle = last;
        Rest last_rest = rest_at(middle, from.stand.face);
        const Vec2 seawards = left_of(unit(to.stand.tip.xy() - from.stand.tip.xy()));
        const bool aground = last_rest.touches();
        for (double away = ground_.fineness().sampling / 2; away < growth * reach; away *= growth) {
            const Vec2 tried = middle + seawards * (aground ? 1 : -1) * std::min(away, reach);
            const Rest rest = rest_at(tried, aground ? last_rest.face : from.stand.face);
            if (rest.touches() != aground) return aground ? push(tried, last, last_rest) : push(last, tried, rest);
            last = tried;
            last_rest = rest;
        }
        if (aground) return std::nullopt;
        Shore open = from;
        open.stand.tip = at_height(middle, level_);
        open.joined = true;
        return open;
    }

    /// Adds the places after the last one, up to `end`.
    void reach(Shore end, int depth) {
        // At first the search goes far, to find the end of an inlet that is narrower than the grid.
        constexpr int far_depths = 3;
        const Fineness& fineness = ground_.fineness();
        const Shore start = line_.back();
        const double chord = distance(start.stand.tip, end.stand.tip);
        if (!start.stand.wanted && !end.stand.wanted) {
            end.joined = false;
        } else if (chord > 2 * fineness.sampling) {
            const std::optional<Shore> middle =
                --tries_left_ < 0 ? std::nullopt
                                  : shore_between(start, end, 2 * (depth < far_depths ? grid_.pitch() : chord));
            end.joined = middle.has_value();
            if (middle) {
                const double off = distance(middle->stand.tip, (start.stand.tip + end.stand.tip) / 2);
                const bool plain = chord <= 2 * fineness.max_chord && off <= fineness.sampling;
                if (!plain || start.stand.wanted != end.stand.wanted) {
                    reach(*middle, depth + 1);
                    reach(end, depth + 1);
                    return;
                }
                line_.push_back(*middle);
            }
        }
        line_.push_back(end);
    }

    void follow(Crossing head) {
        constexpr int tries_for_corners = 300;
        line_.assign(1, shore_of(head, no_face));
        Crossing at = head;
        while (const auto link = next_.extract(at)) {
            at = link.mapped();
            tries_left_ = tries_for_corners + static_cast<int>(8 * grid_.pitch() / ground_.fineness().max_chord);
            reach(shore_of(at, line_.back().stand.face), 0);
        }
        if (at == head) line_.back().stand.tip = line_.front().stand.tip;
        bridge_gentle_stretches();
        gather_passes(at == head);
    }

    /// Cutting on over a short gentle stretch is quicker than lifting.
    void bridge_gentle_stretches() {
        const double longest = 4 * ground_.cutter().radius;
        std::optional<std::size_t> last_steep;
        double gentle = 0;
        for (std::size_t i = 0; i < line_.size(); ++i) {
            if (i > 0) gentle += distance(line_[i - 1].stand.tip, line_[i].stand.tip);
            if (!line_[i].steep) continue;
            for (std::size_t j = last_steep.value_or(i); j < i && gentle < longest; ++j) line_[j].steep = true;
            last_steep = i;
            gentle = 0;
        }
    }

    void gather_passes(bool closed) {
        const auto is_cut = [](const Shore& shore) { return shore.steep && shore.stand.wanted; };
        std::vector<Pass> runs;
        for (std::size_t i = 0; i < line_.size(); ++i) {
            if (!is_cut(line_[i])) continue;
            if (i == 0 || !is_cut(line_[i - 1]) || !line_[i].joined) runs.emplace_back();
            runs.back().points.push_back(line_[i].stand.tip);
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
            if (ground_.operation().strategy.milling == Milling::conventional) std::ranges::reverse(run.points);
            if (!run.closed) run.points = thinned(run.points, ground_.fineness().thinning);
            passes_.push_back(std::move(run));
        }
    }

    const Ground& ground_;
    const HeightGrid& grid_;
    double level_;
    double tide_;  ///< a hair above the level, so that a face at the level itself is no land
    std::map<Crossing, Crossing> next_;
    std::vector<Shore> line_;
    int tries_left_ = 0;
    std::vector<Pass> passes_;
};

}  // namespace

std::vector<std::vector<Pass>> waterlines(const Ground& ground, const std::vector<double>& levels,
                                          const Progress& progress) {
    std::vector<std::vector<Pass>> passes(levels.size());
    const auto is_steep = [](const Facet& facet) { return facet.normal.z < gentlest_cut && facet.normal != Vec3{}; };
    if (levels.empty() || std::ranges::none_of(ground.part().facets(), is_steep)) return passes;
    const HeightGrid grid(ground, progress);
    parallel_for(levels.size(), [&](std::size_t level) {
        progress("planning waterlines", static_cast<double>(level) / static_cast<double>(levels.size()));
        passes[level] = LevelTracer(ground, grid, levels[level]).run();
    });
    return passes;
}

}  // namespace tapecam::toolpath::surface
