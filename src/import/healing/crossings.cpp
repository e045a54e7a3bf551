#include "import/healing/crossings.hpp"

#include <fmt/core.h>

#include <array>
#include <map>
#include <utility>

#include "geometry/box_tree.hpp"
#include "import/sketch/sketch.hpp"

namespace tapecam::input::healing {
namespace {

/// Loops that come nearer than this touch.
constexpr double touching = 0.001;
/// A loop meets itself only at places that are this far apart along it; nearer ones are just neighbours.
constexpr double apart_along_a_loop = 0.01;

/// The circle or straight line that carries a span: bend |p - origin|^2 + 2 normal . (p - origin) = 0.
/// Unlike a centre and a radius, this stays exact for the flattest arcs.
struct Carrier {
    Vec2 origin;
    Vec2 normal;
    double bend;

    explicit Carrier(const Span& span)
        : origin(span.point(0.5)),
          normal(left_of(unit(span.to - span.from)) * (span.bulge > 0 ? -1 : 1)),
          bend(span.is_arc() ? 1 / span.radius() : 0) {}

    /// Where a line through `point` along the unit vector `way` meets it, or twice where the line comes nearest.
    [[nodiscard]] std::array<Vec2, 2> meet(Vec2 point, Vec2 way) const {
        const Vec2 offset = point - origin;
        const double half_slope = dot(offset * bend + normal, way);
        const double value = bend * dot(offset, offset) + 2 * dot(normal, offset);
        const double square = half_slope * half_slope - bend * value;
        if (square <= 0) return {point - way * (half_slope / bend), point - way * (half_slope / bend)};
        const double larger = -half_slope - std::copysign(std::sqrt(square), half_slope);
        return {point + way * (value / larger), point + way * (larger / bend)};
    }
};

/// Where two spans' carriers meet. Places that do not exist are not finite.
std::array<Vec2, 2> carrier_meetings(const Span& a, const Span& b) {
    Carrier rounder(a);
    Carrier flatter(b);
    if (rounder.bend < flatter.bend) std::swap(rounder, flatter);
    // Taking one equation from the other leaves the straight line through both meetings.
    const double ratio = flatter.bend > 0 ? flatter.bend / rounder.bend : 0;
    const Vec2 offset = rounder.origin - flatter.origin;
    const Vec2 normal = flatter.normal + offset * flatter.bend - rounder.normal * ratio;
    const double value = flatter.bend * dot(offset, offset) / 2 + dot(flatter.normal, offset);
    return rounder.meet(rounder.origin - normal * (value / dot(normal, normal)), left_of(unit(normal)));
}

struct Meeting {
    Vec2 at{};
    bool crosses = false;  ///< for certain: at a vertex, one pair of spans cannot tell
};

class CrossingFinder {
public:
    explicit CrossingFinder(const std::vector<Loop>& loops) {
        std::size_t count = 0;
        for (const Loop& loop : loops) count += loop.contour.span_count();
        sides_.reserve(count);
        boxes_.reserve(count);
        for (const Loop& loop : loops) {
            double along = 0;
            for (std::size_t i = 0; i < loop.contour.span_count(); ++i) {
                const Span span = loop.contour.span(i);
                sides_.push_back({span, lengths_.size(), along, span.length()});
                boxes_.push_back(span.bounds().grown(touching / 2));
                along += sides_.back().length;
            }
            lengths_.push_back(along);
        }
    }

    /// False if the drawing is such a thicket that the search was given up.
    bool search() {
        constexpr std::size_t default_pairs = 10'000'000;
        constexpr std::size_t pairs_a_span = 50;
        const std::size_t maximum_pairs = default_pairs + pairs_a_span * sides_.size();
        const BoxTree<Vec2> tree(boxes_);
        std::size_t pairs = 0;
        for (std::size_t a = 0; a < sides_.size(); ++a) {
            if (pairs > maximum_pairs) return false;
            tree.overlapping(boxes_[a], [&](std::size_t b) {
                ++pairs;
                if (b > a && !runs_on(a, b)) compare(sides_[a], sides_[b]);
            });
        }
        return true;
    }

    [[nodiscard]] const auto& meetings() const { return meetings_; }

private:
    struct Side {
        Span span;
        std::size_t loop;
        double along;
        double length;
    };

    /// The usual pair: neighbours that bend and turn by less than a right angle, and so cannot meet again.
    [[nodiscard]] bool runs_on(std::size_t a, std::size_t b) const {
        constexpr double under_a_right_angle = 0.4;
        const Span& first = sides_[a].span;
        const Span& second = sides_[b].span;
        return b == a + 1 && sides_[a].loop == sides_[b].loop &&
               std::max(std::abs(first.bulge), std::abs(second.bulge)) < under_a_right_angle &&
               dot(first.to - first.from, second.to - second.from) >= 0;
    }

    void compare(const Side& a, const Side& b) {
        const auto [first, second] = carrier_meetings(a.span, b.span);
        for (const Vec2 at : {first, second, a.span.from, a.span.to, b.span.from, b.span.to}) {
            const double reach = a.loop == b.loop ? tolerance::coincident : touching;
            if (!std::isfinite(at.x + at.y) || !(a.span.distance(at) <= reach && b.span.distance(at) <= reach))
                continue;
            const double fraction_a = a.span.nearest_fraction(at);
            const double fraction_b = b.span.nearest_fraction(at);
            const double apart = std::abs(b.along + fraction_b * b.length - a.along - fraction_a * a.length);
            if (a.loop == b.loop && std::min(apart, lengths_[a.loop] - apart) < apart_along_a_loop) continue;
            constexpr double grazing = 0.02;
            const auto is_inner = [](const Side& side, double fraction) {
                return std::min(fraction, 1 - fraction) * side.length > touching;
            };
            const bool crosses = is_inner(a, fraction_a) && is_inner(b, fraction_b) &&
                                 std::abs(cross(a.span.tangent(fraction_a), b.span.tangent(fraction_b))) > grazing;
            Meeting& known = meetings_.try_emplace({a.loop, b.loop}, Meeting{at, crosses}).first->second;
            if (crosses && !known.crosses) known = {at, true};
        }
    }

    std::vector<Side> sides_;
    std::vector<Box2> boxes_;
    std::vector<double> lengths_;
    std::map<std::pair<std::size_t, std::size_t>, Meeting> meetings_;
};

}  // namespace

void report_crossings(const Drawing& drawing, Findings& findings) {
    CrossingFinder finder(drawing.loops);
    const bool complete = finder.search();
    LikeFindings lines;
    for (const auto& entry : finder.meetings())
        lines.add([&] {
            const Meeting& meeting = entry.second;
            if (entry.first.first == entry.first.second)
                return fmt::format("a loop {} itself at {}", meeting.crosses ? "crosses" : "touches or crosses",
                                   place_text(meeting.at));
            return fmt::format("two loops {} at {}", meeting.crosses ? "cross" : "touch or cross",
                               place_text(meeting.at));
        });
    lines.report(Code::crossing, drawing.file, "places where loops meet", findings);
    if (!complete)
        findings.push_back(
            caution(Code::crossing, drawing.file, "the loops are too tangled to check them all for crossings"));
}

}  // namespace tapecam::input::healing
