#include "toolpath/offset/walls.hpp"

#include <array>

#include "toolpath/offset/contours.hpp"

namespace tapecam::toolpath::flat {
namespace {

/// What is left of a path as one wall after another takes the parts that come too near. The stretches are in runs.
class Remainder {
public:
    Remainder(const Span& path, double clearance)
        : path_(path), clearance_(clearance), left_{{-path_.end_run(), path_.end_run()}} {
        enclose();
    }

    [[nodiscard]] std::size_t stretch_count() const { return left_.size(); }

    /// Whether anything in the box could still take a part.
    [[nodiscard]] bool is_near(const Box2& box) const {
        if (left_.empty()) return false;
        const Vec2 gap = upper(upper(box.low - ends_.high, ends_.low - box.high), Vec2{});
        if (squared_length(gap) >= reach_ * reach_) return false;
        // A long slanting path has a large box, but is far from most of it.
        const Vec2 size = box.size();
        const double across = (std::abs(heading_.y) * size.x + std::abs(heading_.x) * size.y) / 2;
        return std::abs(cross(heading_, box.centre() - start_)) < reach_ + across;
    }

    /// The zone around a wall is bounded by two circles and two parallels. They only say where the path might enter
    /// or leave it; a true distance decides each stretch between, so a grazing or a missed root does no harm.
    /// Returns whether it took anything.
    bool keep_clear_of(const Span& span, const Curve& wall) {
        if (left_.empty()) return false;
        const Stretch whole{left_.front().first, left_.back().last};
        const double from_start = wall.distance(start_);
        if (from_start - spread_ >= clearance_) return false;
        if (from_start + spread_ < clearance_) return take(whole);

        std::array<double, 10> cuts{whole.first};
        std::size_t count = 1;
        const auto add_cut = [&](double run) {
            if (!(run > whole.first && run < whole.last)) return;
            std::size_t at = count++;
            for (; cuts[at - 1] > run; --at) cuts[at] = cuts[at - 1];
            cuts[at] = run;
        };
        path_.meet(rim_around(span.from, clearance_), add_cut);
        path_.meet(rim_around(span.to, clearance_), add_cut);
        path_.meet(wall.beside(clearance_), add_cut);
        path_.meet(wall.beside(-clearance_), add_cut);
        cuts[count] = whole.last;

        bool changed = false;
        for (std::size_t i = 0; i < count; ++i) {
            if (wall.distance(path_.point((cuts[i] + cuts[i + 1]) / 2)) >= clearance_) continue;
            changed = take({cuts[i], cuts[i + 1]}) || changed;
        }
        if (changed && !left_.empty()) enclose();
        return changed;
    }

    [[nodiscard]] std::vector<Stretch> into_fractions() && {
        if (path_.end_run() == 0) return std::vector<Stretch>(left_.size());
        for (Stretch& stretch : left_) stretch = {path_.fraction(stretch.first), path_.fraction(stretch.last)};
        return std::move(left_);
    }

private:
    bool take(Stretch taken) {
        const auto first = std::ranges::lower_bound(left_, taken.first, {}, &Stretch::last);
        const auto last = std::ranges::upper_bound(first, left_.end(), taken.last, {}, &Stretch::first);
        if (first == last) return false;
        const Stretch before{first->first, taken.first};
        const Stretch after{taken.last, last[-1].last};
        auto at = left_.erase(first, last);
        if (after.first < after.last) at = left_.insert(at, after);
        if (before.first < before.last) left_.insert(at, before);
        return true;
    }

    /// What is left lies within its sagitta of the chord between its two ends.
    void enclose() {
        start_ = path_.point(left_.front().first);
        const Vec2 end = path_.point(left_.back().last);
        const double chord = distance(start_, end);
        ends_ = {lower(start_, end), upper(start_, end)};
        heading_ = chord > 0 ? (end - start_) / chord : Vec2{};
        const double sagitta = chord * std::abs(path_.curvature()) * (left_.back().last - left_.front().first) / 4;
        reach_ = clearance_ + sagitta;
        spread_ = chord + sagitta;
    }

    Curve path_;
    double clearance_;
    std::vector<Stretch> left_;
    Box2 ends_;
    Vec2 start_;
    Vec2 heading_;
    double reach_ = 0;   ///< of the walls that matter, from that chord
    double spread_ = 0;  ///< of what is left, from its start
};

/// A flat arc's exact bounds would rest on its distant centre.
Box2 box_around(const Span& span) {
    constexpr double flat_bulge = 0.01;
    if (std::abs(span.bulge) > flat_bulge) return span.bounds();
    const double sagitta = std::abs(span.bulge) * distance(span.from, span.to) / 2;
    return Box2{lower(span.from, span.to), upper(span.from, span.to)}.grown(sagitta);
}

/// Whether a ray from the point towards +X crosses the span an odd number of times.
bool ray_crosses(const Span& span, Vec2 point) {
    // An arc and its chord make a closed contour; taking the chord's crossing away again leaves the arc's.
    if (span.is_arc()) {
        const bool in_lens = Contour{{{span.from, span.bulge}, {span.to}}, true}.encloses(point);
        return in_lens != ray_crosses({span.to, span.from}, point);
    }
    if ((span.from.y > point.y) == (span.to.y > point.y)) return false;
    const double side = cross(span.to - span.from, point - span.from);
    return side != 0 && (side > 0) == (span.to.y > span.from.y);
}

}  // namespace

Walls::Walls(const std::vector<Contour>& contours) {
    std::size_t count = 0;
    for (const Contour& contour : contours) count += contour.span_count();
    std::vector<Box2> boxes;
    boxes.reserve(count);
    walls_.reserve(count);
    for (std::uint32_t contour = 0; contour < contours.size(); ++contour) {
        for (std::uint32_t number = 0; number < contours[contour].span_count(); ++number) {
            const Span span = contours[contour].span(number);
            walls_.push_back({span, Curve(span), contour, number});
            boxes.push_back(box_around(span));
        }
    }
    tree_ = BoxTree<Vec2>(boxes);
}

std::vector<Stretch> Walls::clear_parts(const Span& path, double clearance, std::optional<std::size_t> beside) const {
    Remainder remainder(path, clearance);
    const auto avoid = [&](std::size_t wall) {
        return wall < walls_.size() && remainder.keep_clear_of(walls_[wall].span, walls_[wall].curve);
    };
    // On a rough outline the nearest neighbours take all of most paths, which far walls would only shave bit by bit.
    constexpr std::size_t patience = 3;
    constexpr std::size_t maximum_neighbours = 64;
    std::size_t tried = 0;
    for (std::size_t last = beside ? patience : 0; tried < last && remainder.stretch_count() > 0;) {
        ++tried;
        const bool ahead = avoid(*beside + tried);
        const bool behind = tried <= *beside && avoid(*beside - tried);
        if (ahead || behind) last = std::min(patience * tried, maximum_neighbours);
    }
    tree_.search([&](const Box2& box) { return remainder.is_near(box); },
                 [&](std::size_t wall) {
                     const std::size_t apart = beside ? std::max(wall, *beside) - std::min(wall, *beside) : 0;
                     if (apart == 0 || apart > tried) avoid(wall);
                 });
    return std::move(remainder).into_fractions();
}

std::vector<Contour> Walls::clear_parts(const Contour& path, double clearance) const {
    std::vector<std::vector<Span>> chains;
    bool unbroken = false;
    bool from_start = false;
    for (std::size_t i = 0; i < path.span_count(); ++i) {
        const std::vector<Stretch> parts = clear_parts(path.span(i), clearance);
        for (const Stretch& part : parts) {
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

bool Walls::is_clear(const Span& path, double clearance) const {
    const std::vector<Stretch> parts = clear_parts(path, clearance);
    return parts.size() == 1 && parts[0].first == 0 && parts[0].last == 1;
}

bool Walls::stands_alone(std::size_t first, std::size_t count, double gap) const {
    bool alone = true;
    for (std::size_t i = 0; i < count && alone; ++i) {
        Remainder remainder(walls_[first + i].span, gap);
        tree_.search([&](const Box2& box) { return alone && remainder.is_near(box); },
                     [&](std::size_t wall) {
                         if (wall == first + i || !remainder.keep_clear_of(walls_[wall].span, walls_[wall].curve))
                             return;
                         alone = wall == first + (i + 1) % count || wall == first + (i + count - 1) % count;
                     });
        // Its two neighbours take its ends, but if they cross it they split it.
        alone = alone && remainder.stretch_count() == 1;
    }
    return alone;
}

double Walls::distance(Vec2 point) const {
    return tree_.nearest(point, [&](std::size_t wall) { return walls_[wall].curve.distance(point); }).distance;
}

std::optional<Place> Walls::nearest(Vec2 point, double within) const {
    const auto distance_to = [&](std::size_t wall) { return walls_[wall].curve.distance(point); };
    const std::size_t found = tree_.nearest(point, distance_to, within).item;
    if (found == BoxTree<Vec2>::none) return std::nullopt;
    const Wall& wall = walls_[found];
    const double fraction = fraction_near(wall.span, point);
    return Place{wall.contour, wall.number, fraction, wall.span.point(fraction)};
}

bool Walls::encloses(Vec2 point) const {
    bool inside = false;
    tree_.overlapping({point, {infinity, point.y}},
                      [&](std::size_t wall) { inside = inside != ray_crosses(walls_[wall].span, point); });
    return inside;
}

}  // namespace tapecam::toolpath::flat
