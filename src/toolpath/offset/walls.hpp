// Contours that something must keep away from. One question serves the offset, links, leads, tabs and rest
// machining alike: which parts of this line or arc are at least so far from all of them?
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "geometry/box_tree.hpp"
#include "toolpath/offset/curve.hpp"

namespace tapecam::toolpath::flat {

/// Part of a span, in shares of its length.
struct Stretch {
    double first = 0;
    double last = 1;
};

/// A place on one of several contours.
struct Place {
    std::size_t contour = 0;
    std::size_t span = 0;
    double fraction = 0;
    Vec2 at{};
};

class Walls {
public:
    Walls() = default;
    /// A closed contour of one vertex is a point.
    explicit Walls(const std::vector<Contour>& contours);

    [[nodiscard]] bool empty() const { return walls_.empty(); }
    /// The parts of `path` that are at least `clearance` from every wall, in order. An offset names the span that it
    /// runs `beside`, numbered through all the contours: trying its neighbours first saves time.
    [[nodiscard]] std::vector<Stretch> clear_parts(const Span& path, double clearance,
                                                   std::optional<std::size_t> beside = {}) const;
    /// The same for a whole contour. It stays closed only if all of it is clear.
    [[nodiscard]] std::vector<Contour> clear_parts(const Contour& path, double clearance) const;
    [[nodiscard]] bool is_clear(const Span& path, double clearance) const;

    /// Infinite if there are no walls.
    [[nodiscard]] double distance(Vec2 point) const;
    [[nodiscard]] std::optional<Place> nearest(Vec2 point, double within = infinity) const;
    /// By the even-odd rule, for closed contours.
    [[nodiscard]] bool encloses(Vec2 point) const;

    /// Whether a closed contour, given by the numbers of its spans, keeps `gap` from all others and from itself.
    [[nodiscard]] bool stands_alone(std::size_t first, std::size_t count, double gap) const;

private:
    struct Wall {
        Span span;
        Curve curve;
        std::uint32_t contour;
        std::uint32_t number;
    };

    std::vector<Wall> walls_;
    BoxTree<Vec2> tree_;
};

}  // namespace tapecam::toolpath::flat
