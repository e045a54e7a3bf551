// A spatial index over the lines and arcs of some contours: what is near a point, and whether they enclose it.
#pragma once

#include <cstdint>
#include <vector>

#include "geometry/box_tree.hpp"
#include "geometry/curve.hpp"

namespace tapecam {

class ContourIndex {
public:
    struct Entry {
        Span span;
        Curve curve;
        std::uint32_t contour;
        std::uint32_t number;  ///< of the span in its contour
    };

    ContourIndex() = default;
    /// A closed contour of one vertex is a point.
    explicit ContourIndex(const std::vector<const Contour*>& contours);
    explicit ContourIndex(const std::vector<Contour>& contours);

    [[nodiscard]] bool empty() const { return entries_.empty(); }
    /// The spans of all the contours in order. The tree's items are numbered alike.
    [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
    [[nodiscard]] const BoxTree<Vec2>& tree() const { return tree_; }

    /// Infinite if the index is empty.
    [[nodiscard]] double distance(Vec2 point) const;
    /// Null if no span is nearer than `within`.
    [[nodiscard]] const Entry* nearest(Vec2 point, double within = infinity) const;
    /// By the even-odd rule, for closed contours.
    [[nodiscard]] bool encloses(Vec2 point) const;

private:
    std::vector<Entry> entries_;
    BoxTree<Vec2> tree_;
};

/// The contours of loops or chains, which must outlive the list.
template <class Drawn>
std::vector<const Contour*> contours_of(const std::vector<Drawn>& drawn) {
    std::vector<const Contour*> contours;
    contours.reserve(drawn.size());
    for (const Drawn& each : drawn) contours.push_back(&each.contour);
    return contours;
}

}  // namespace tapecam
