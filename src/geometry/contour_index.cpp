#include "geometry/contour_index.hpp"

namespace tapecam {
namespace {

std::vector<const Contour*> addresses_of(const std::vector<Contour>& contours) {
    std::vector<const Contour*> addresses;
    addresses.reserve(contours.size());
    for (const Contour& contour : contours) addresses.push_back(&contour);
    return addresses;
}

/// A flat arc's exact bounds would rest on its distant centre.
Box2 box_around(const Span& span) {
    constexpr double flat_bulge = 0.01;
    if (std::abs(span.bulge) > flat_bulge) return span.bounds();
    const double sagitta = std::abs(span.bulge) * distance(span.from, span.to) / 2;
    return Box2{lower(span.from, span.to), upper(span.from, span.to)}.grown(sagitta);
}

}  // namespace

ContourIndex::ContourIndex(const std::vector<Contour>& contours) : ContourIndex(addresses_of(contours)) {}

ContourIndex::ContourIndex(const std::vector<const Contour*>& contours) {
    std::size_t count = 0;
    for (const Contour* contour : contours) count += contour->span_count();
    std::vector<Box2> boxes;
    boxes.reserve(count);
    entries_.reserve(count);
    for (std::uint32_t contour = 0; contour < contours.size(); ++contour) {
        for (std::uint32_t number = 0; number < contours[contour]->span_count(); ++number) {
            const Span span = contours[contour]->span(number);
            entries_.push_back({span, Curve(span), contour, number});
            boxes.push_back(box_around(span));
        }
    }
    tree_ = BoxTree<Vec2>(boxes);
}

double ContourIndex::distance(Vec2 point) const {
    return tree_.nearest(point, [&](std::size_t i) { return entries_[i].curve.distance(point); }).distance;
}

const ContourIndex::Entry* ContourIndex::nearest(Vec2 point, double within) const {
    const auto distance_to = [&](std::size_t i) { return entries_[i].curve.distance(point); };
    const std::size_t found = tree_.nearest(point, distance_to, within).item;
    return found == BoxTree<Vec2>::none ? nullptr : &entries_[found];
}

bool ContourIndex::encloses(Vec2 point) const {
    bool inside = false;
    tree_.overlapping({point, {infinity, point.y}}, [&](std::size_t i) {
        const Span& span = entries_[i].span;
        // An open contour counts the crossings of a ray towards +X with its own spans only.
        if (Contour{{{span.from, span.bulge}, {span.to}}}.encloses(point)) inside = !inside;
    });
    return inside;
}

}  // namespace tapecam
