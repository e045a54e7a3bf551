// Cutting contours apart and putting them together.
#pragma once

#include <optional>
#include <vector>

#include "geometry/contour_index.hpp"

namespace tapecam::toolpath::flat {

/// From spans that follow one another. Those of no length are left out, and if that is all of them it is a point.
Contour contour_of(const std::vector<Span>& spans, bool closed);

/// A closed contour of one vertex.
inline Contour point_contour(Vec2 at) { return {{{at}}, true}; }

inline Vec2 start_of(const Contour& contour) { return contour.vertices.front().at; }
inline Vec2 end_of(const Contour& contour) { return contour.closed ? start_of(contour) : contour.vertices.back().at; }

/// A point on one of several contours.
struct ContourPoint {
    std::size_t contour = 0;
    std::size_t span = 0;
    double fraction = 0;
    Vec2 at{};
};

/// The nearest point, moved to the end of its span if splitting the span there would leave a sliver.
std::optional<ContourPoint> nearest_split_point(const ContourIndex& contours, Vec2 point, double within = infinity);

/// The same closed contour from another start.
Contour started_at(const Contour& loop, std::size_t span, double fraction);
/// From its point nearest to `point`. An open contour stays as it is.
Contour started_near(const Contour& contour, Vec2 point);
/// From its vertex nearest to `point`, which splits no span. An open contour stays as it is.
Contour started_at_vertex_near(const Contour& contour, Vec2 point);

/// The first `length` of a contour, or all of it, as an open contour.
Contour leading_part(const Contour& contour, double length);

/// A side trip from a place on a contour, straight to the start of `path` and straight back from its end.
struct Detour {
    std::size_t span = 0;
    double fraction = 0;
    Contour path{};
};

Contour with_detours(const Contour& contour, std::vector<Detour> detours);

struct Simplified {
    Contour contour{};
    double error = 0;
};

/// Drops duplicate vertices and those that a longer line passes within `error`, and halves arcs of over half a turn.
/// Arcs stay arcs. This bounds how many spans lie within a cutter's radius, however densely a curve was drawn.
Simplified simplified(const Contour& contour, double error);

}  // namespace tapecam::toolpath::flat
