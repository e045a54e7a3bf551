#include "toolpath/offset/clipping.hpp"

#include <array>

#include "toolpath/offset/contours.hpp"

namespace tapecam::toolpath::flat {
namespace {

/// What is left of a path as one wall after another removes the parts that come too near, in the curve's parameter.
class Clipper {
public:
    Clipper(const Span& path, double clearance)
        : path_(path), clearance_(clearance), kept_{{-path_.end_parameter(), path_.end_parameter()}} {
        enclose();
    }

    [[nodiscard]] std::size_t interval_count() const { return kept_.size(); }

    /// Whether anything in the box could still remove a part.
    [[nodiscard]] bool is_near(const Box2& box) const {
        if (kept_.empty()) return false;
        const Vec2 gap = upper(upper(box.low - ends_.high, ends_.low - box.high), Vec2{});
        if (squared_length(gap) >= reach_ * reach_) return false;
        // A long slanting path has a large box, but is far from most of it.
        const Vec2 size = box.size();
        const double across = (std::abs(heading_.y) * size.x + std::abs(heading_.x) * size.y) / 2;
        return std::abs(cross(heading_, box.centre() - start_)) < reach_ + across;
    }

    /// The zone around a wall is bounded by two circles and two parallels. They only say where the path might enter
    /// or leave it; a true distance decides each interval between, so a grazing or a missed root does no harm.
    /// Returns whether it removed anything.
    bool keep_clear_of(const ContourIndex::Entry& entry) {
        const Curve& wall = entry.curve;
        if (kept_.empty()) return false;
        const Interval whole{kept_.front().first, kept_.back().last};
        const double from_start = wall.distance(start_);
        if (from_start - spread_ >= clearance_) return false;
        if (from_start + spread_ < clearance_) return remove(whole);

        std::array<double, 10> cuts{whole.first};
        std::size_t count = 1;
        const auto add_cut = [&](double t) {
            if (!(t > whole.first && t < whole.last)) return;
            std::size_t at = count++;
            for (; cuts[at - 1] > t; --at) cuts[at] = cuts[at - 1];
            cuts[at] = t;
        };
        path_.intersect(ImplicitCircle::around(entry.span.from, clearance_), add_cut);
        path_.intersect(ImplicitCircle::around(entry.span.to, clearance_), add_cut);
        path_.intersect(wall.offset(clearance_), add_cut);
        path_.intersect(wall.offset(-clearance_), add_cut);
        cuts[count] = whole.last;

        bool changed = false;
        for (std::size_t i = 0; i < count; ++i) {
            if (wall.distance(path_.point((cuts[i] + cuts[i + 1]) / 2)) >= clearance_) continue;
            changed = remove({cuts[i], cuts[i + 1]}) || changed;
        }
        if (changed && !kept_.empty()) enclose();
        return changed;
    }

    [[nodiscard]] std::vector<Interval> into_fractions() && {
        if (path_.end_parameter() == 0) return std::vector<Interval>(kept_.size());
        for (Interval& interval : kept_) interval = {path_.fraction(interval.first), path_.fraction(interval.last)};
        return std::move(kept_);
    }

private:
    bool remove(Interval removed) {
        const auto first = std::ranges::lower_bound(kept_, removed.first, {}, &Interval::last);
        const auto last = std::ranges::upper_bound(first, kept_.end(), removed.last, {}, &Interval::first);
        if (first == last) return false;
        const Interval before{first->first, removed.first};
        const Interval after{removed.last, last[-1].last};
        auto at = kept_.erase(first, last);
        if (after.first < after.last) at = kept_.insert(at, after);
        if (before.first < before.last) kept_.insert(at, before);
        return true;
    }

    /// What is left lies within its sagitta of the chord between its two ends.
    void enclose() {
        start_ = path_.point(kept_.front().first);
        const Vec2 end = path_.point(kept_.back().last);
        const double chord = distance(start_, end);
        ends_ = {lower(start_, end), upper(start_, end)};
        heading_ = chord > 0 ? (end - start_) / chord : Vec2{};
        const double sagitta = chord * std::abs(path_.curvature()) * (kept_.back().last - kept_.front().first) / 4;
        reach_ = clearance_ + sagitta;
        spread_ = chord + sagitta;
    }

    Curve path_;
    double clearance_;
    std::vector<Interval> kept_;
    Box2 ends_;
    Vec2 start_;
    Vec2 heading_;
    double reach_ = 0;   ///< of the walls that matter, from that chord
    double spread_ = 0;  ///< of what is left, from its start
};

}  // namespace

std::vector<Interval> clear_parts(const Span& path, const ContourIndex& walls, double clearance,
                                  std::optional<std::size_t> beside) {
    Clipper clipper(path, clearance);
    const auto avoid = [&](std::size_t wall) {
        return wall < walls.entries().size() && clipper.keep_clear_of(walls.entries()[wall]);
    };
    // On a rough outline the nearest neighbours remove all of most paths, which far walls would only shave bit by bit.
    constexpr std::size_t lookahead = 3;
    constexpr std::size_t maximum_neighbours = 64;
    std::size_t tried = 0;
    for (std::size_t last = beside ? lookahead : 0; tried < last && clipper.interval_count() > 0;) {
        ++tried;
        const bool ahead = avoid(*beside + tried);
        const bool behind = tried <= *beside && avoid(*beside - tried);
        if (ahead || behind) last = std::min(lookahead * tried, maximum_neighbours);
    }
    walls.tree().search([&](const Box2& box) { return clipper.is_near(box); },
                        [&](std::size_t wall) {
                            const std::size_t apart = beside ? std::max(wall, *beside) - std::min(wall, *beside) : 0;
                            if (apart == 0 || apart > tried) avoid(wall);
                        });
    return std::move(clipper).into_fractions();
}

std::vector<Contour> clear_parts(const Contour& path, const ContourIndex& walls, double clearance) {
    std::vector<std::vector<Span>> chains;
    bool unbroken = false;
    bool from_start = false;
    for (std::size_t i = 0; i < path.span_count(); ++i) {
        const std::vector<Interval> parts = clear_parts(path.span(i), walls, clearance);
        for (const Interval& part : parts) {
            if (!unbroken || part.first > 0) chains.emplace_back();
            chains.back().push_back(path.span(i).part(part.first, part.last));
            from_start = from_start || (i == 0 && part.first == 0);
            unbroken = part.last == 1;
        }
        unbroken = unbroken && !parts.empty();
    }
    if (path.closed && from_start && unbroken) {
        if (chains.size() == 1) return {path};
        chains.back().insert(chains.back().end(), chains.front().begin(), chains.front().end());
        chains.erase(chains.begin());
    }
    std::vector<Contour> parts;
    parts.reserve(chains.size());
    for (const std::vector<Span>& chain : chains) parts.push_back(contour_of(chain, false));
    return parts;
}

bool is_clear(const Span& path, const ContourIndex& walls, double clearance) {
    const std::vector<Interval> parts = clear_parts(path, walls, clearance);
    return parts.size() == 1 && parts[0].first == 0 && parts[0].last == 1;
}

bool is_isolated(const ContourIndex& walls, std::size_t first, std::size_t count, double gap) {
    bool alone = true;
    for (std::size_t i = 0; i < count && alone; ++i) {
        Clipper clipper(walls.entries()[first + i].span, gap);
        walls.tree().search([&](const Box2& box) { return alone && clipper.is_near(box); },
                            [&](std::size_t wall) {
                                if (wall == first + i || !clipper.keep_clear_of(walls.entries()[wall])) return;
                                alone = wall == first + (i + 1) % count || wall == first + (i + count - 1) % count;
                            });
        // Its two neighbours remove its ends, but if they cross it they split it.
        alone = alone && clipper.interval_count() == 1;
    }
    return alone;
}

}  // namespace tapecam::toolpath::flat
