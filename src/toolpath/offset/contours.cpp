#include "toolpath/offset/contours.hpp"

#include <tuple>

#include "base/thinning.hpp"
#include "base/tolerance.hpp"

namespace tapecam::toolpath::flat {
namespace {

/// The vertices, with the first repeated at the end of a closed contour.
std::vector<Vertex> tidy_vertices(const Contour& contour) {
    constexpr double half_turn_bulge = 1.000001;
    std::vector<Vertex> vertices;
    vertices.reserve(contour.vertices.size() + 1);
    Vec2 from = start_of(contour);
    for (std::size_t i = 0; i < contour.span_count(); ++i) {
        const Span span{from, contour.span(i).to, contour.vertices[i].bulge};
        const double chord = distance(span.from, span.to);
        const bool straight = std::abs(span.bulge) * chord / 2 < tolerance::coincident;
        if (straight && chord < tolerance::coincident) continue;
        if (!straight && std::abs(span.bulge) > half_turn_bulge) {
            const double half = bulge_of_sweep(span.sweep() / 2);
            vertices.insert(vertices.end(), {{from, half}, {span.point(0.5), half}});
        } else {
            vertices.push_back({from, straight ? 0 : span.bulge});
        }
        from = span.to;
    }
    vertices.push_back({from});
    return vertices;
}

double split_fraction(const Span& span, Vec2 point) {
    constexpr double shortest_part = 0.01;
    const double fraction = span.nearest_fraction(point);
    return std::min(fraction, 1 - fraction) * span.length() < shortest_part ? std::round(fraction) : fraction;
}

}  // namespace

Contour contour_of(const std::vector<Span>& spans, bool closed) {
    Contour contour{{}, closed};
    contour.vertices.reserve(spans.size() + 1);
    for (const Span& span : spans)
        if (distance(span.from, span.to) >= tolerance::coincident) contour.vertices.push_back({span.from, span.bulge});
    if (contour.vertices.empty()) return point_contour(spans.front().from);
    if (!closed) contour.vertices.push_back({spans.back().to});
    return contour;
}

std::optional<ContourPoint> nearest_split_point(const ContourIndex& contours, Vec2 point, double within) {
    const ContourIndex::Entry* found = contours.nearest(point, within);
    if (found == nullptr) return std::nullopt;
    const double fraction = split_fraction(found->span, point);
    return ContourPoint{found->contour, found->number, fraction, found->span.point(fraction)};
}

Contour started_at(const Contour& loop, std::size_t span, double fraction) {
    std::vector<Span> spans{loop.span(span).part(fraction, 1)};
    for (std::size_t i = 1; i < loop.span_count(); ++i) spans.push_back(loop.span((span + i) % loop.span_count()));
    spans.push_back(loop.span(span).part(0, fraction));
    return contour_of(spans, true);
}

Contour started_near(const Contour& contour, Vec2 point) {
    if (!contour.closed) return contour;
    std::size_t nearest = 0;
    double minimum = infinity;
    for (std::size_t i = 0; i < contour.span_count(); ++i)
        if (const double off = contour.span(i).distance(point); off < minimum)
            std::tie(minimum, nearest) = std::pair(off, i);
    return started_at(contour, nearest, split_fraction(contour.span(nearest), point));
}

Contour started_at_vertex_near(const Contour& contour, Vec2 point) {
    Contour result = contour;
    const auto away = [&](const Vertex& vertex) { return squared_length(vertex.at - point); };
    if (result.closed) std::ranges::rotate(result.vertices, std::ranges::min_element(result.vertices, {}, away));
    return result;
}

Contour leading_part(const Contour& contour, double length) {
    std::vector<Span> spans;
    for (std::size_t i = 0; i < contour.span_count() && length > 0; ++i) {
        const Span span = contour.span(i);
        spans.push_back(span.length() > length ? span.part(0, length / span.length()) : span);
        length -= span.length();
    }
    return contour_of(spans, false);
}

Contour with_detours(const Contour& contour, std::vector<Detour> detours) {
    if (detours.empty()) return contour;
    std::ranges::stable_sort(detours, {}, [](const Detour& detour) { return std::pair(detour.span, detour.fraction); });
    std::vector<Span> spans;
    auto detour = detours.begin();
    for (std::size_t i = 0; i < contour.span_count(); ++i) {
        double done = 0;
        for (; detour != detours.end() && detour->span == i; ++detour) {
            spans.push_back(contour.span(i).part(done, detour->fraction));
            done = detour->fraction;
            const Vec2 fork = spans.back().to;
            spans.push_back({fork, start_of(detour->path)});
            for (std::size_t k = 0; k < detour->path.span_count(); ++k) spans.push_back(detour->path.span(k));
            spans.push_back({end_of(detour->path), fork});
        }
        spans.push_back(done == 0 ? contour.span(i) : contour.span(i).part(done, 1));
    }
    return contour_of(spans, contour.closed);
}

Simplified simplified(const Contour& contour, double error) {
    constexpr std::size_t longest_run = 256;  // the method is quadratic in the length of a run, at worst
    const std::vector<Vertex> vertices = tidy_vertices(contour);
    if (vertices.size() == 1) return {point_contour(vertices[0].at)};
    Simplified result{{{}, contour.closed}};
    for (std::size_t first = 0; first + 1 < vertices.size();) {
        std::size_t last = first + 1;
        while (last + 1 < vertices.size() && last - first < longest_run && vertices[first].bulge == 0 &&
               vertices[last].bulge == 0)
            ++last;
        const Corners corners = corners_within(first, last, error, [&](std::size_t i) { return vertices[i].at; });
        for (const std::size_t corner : corners.kept)
            if (corner != last) result.contour.vertices.push_back(vertices[corner]);
        result.error = std::max(result.error, corners.maximum_off);
        first = last;
    }
    if (!contour.closed) result.contour.vertices.push_back(vertices.back());
    return result;
}

}  // namespace tapecam::toolpath::flat
