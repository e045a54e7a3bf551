#include "import/dxf/splines.hpp"

#include <array>

namespace tapecam::input::dxf {
namespace {

/// De Boor's construction on the knot span that starts at `span`, with the span's start as the first arguments and
/// its end as the last `ends`. That is the span's Bezier control point number `ends`.
ControlPoint blossom(const Nurbs& spline, std::size_t span, std::size_t ends) {
    const std::size_t degree = spline.degree;
    std::array<ControlPoint, highest_spline_degree + 1> row;
    for (std::size_t i = 0; i <= degree; ++i) row[i] = spline.points[span - degree + i];
    for (std::size_t level = 1; level <= degree; ++level) {
        const double argument = spline.knots[level <= ends ? span + 1 : span];
        for (std::size_t i = degree; i >= level; --i) {
            const double low = spline.knots[span - degree + i];
            row[i] = blend(row[i - 1], row[i], (argument - low) / (spline.knots[span + i + 1 - level] - low));
        }
    }
    return row[degree];
}

/// A periodic spline lists one period: its points and knots come round again.
void unroll_period(Nurbs& spline) {
    const std::size_t count = spline.points.size();
    const double period = spline.knots.back() - spline.knots.front();
    for (std::size_t i = 0; i < spline.degree; ++i) spline.points.push_back(ControlPoint(spline.points[i]));
    while (spline.knots.size() <= spline.points.size() + spline.degree)
        spline.knots.push_back(spline.knots[spline.knots.size() - count] + period);
}

/// The derivative at each point, from the tridiagonal system that makes curvature continuous.
std::vector<Vec3> spline_slopes(const std::vector<Vec3>& points, Vec3 start_tangent, Vec3 end_tangent) {
    struct Row {
        double before, own, after;
        Vec3 sum;
    };
    const std::size_t last = points.size() - 1;
    const auto chord = [&](std::size_t i) { return distance(points[i], points[i + 1]); };
    const auto heading = [&](std::size_t i) { return unit(points[i + 1] - points[i]); };
    std::vector<Row> rows{start_tangent == Vec3{} ? Row{0, 2, 1, 3 * heading(0)} : Row{0, 1, 0, unit(start_tangent)}};
    for (std::size_t i = 1; i < last; ++i)
        rows.push_back({chord(i), 2 * (chord(i - 1) + chord(i)), chord(i - 1),
                        3 * (chord(i) * heading(i - 1) + chord(i - 1) * heading(i))});
    rows.push_back(end_tangent == Vec3{} ? Row{1, 2, 0, 3 * heading(last - 1)} : Row{0, 1, 0, unit(end_tangent)});
    for (std::size_t i = 1; i <= last; ++i) {
        const double factor = rows[i].before / rows[i - 1].own;
        rows[i].own -= factor * rows[i - 1].after;
        rows[i].sum -= factor * rows[i - 1].sum;
    }
    std::vector<Vec3> slopes(points.size() + 1);
    for (std::size_t i = last + 1; i-- > 0;) slopes[i] = (rows[i].sum - rows[i].after * slopes[i + 1]) / rows[i].own;
    return slopes;
}

}  // namespace

bool complete_knots(Nurbs& spline, bool closed) {
    std::vector<double>& knots = spline.knots;
    const std::size_t count = spline.points.size();
    const std::size_t full = count + spline.degree + 1;
    if (!knots.empty() && std::is_sorted(knots.begin(), knots.end()) && knots.front() < knots.back()) {
        if (knots.size() == full) return true;
        if (closed && knots.size() == count + 1) {
            unroll_period(spline);
            return true;
        }
        if (knots.size() + 2 == full) {  // the outermost two have no effect, and are sometimes left out
            knots.insert(knots.begin(), double{knots.front()});
            knots.push_back(double{knots.back()});
            return true;
        }
    }
    const bool periodic = closed && spline.points.front().at != spline.points.back().at;
    knots.resize(periodic ? count + 1 : full);
    for (std::size_t i = 0; i < knots.size(); ++i)
        knots[i] = static_cast<double>(periodic ? i : std::clamp(i, spline.degree, count));
    if (periodic) unroll_period(spline);
    return false;
}

std::vector<Bezier> curves_of(const Nurbs& spline) {
    std::vector<Bezier> curves;
    for (std::size_t span = spline.degree; span < spline.points.size(); ++span) {
        if (spline.knots[span] == spline.knots[span + 1]) continue;
        std::vector<ControlPoint>& points = curves.emplace_back().points;
        points.reserve(spline.degree + 1);
        for (std::size_t ends = 0; ends <= spline.degree; ++ends) points.push_back(blossom(spline, span, ends));
    }
    return curves;
}

std::vector<Bezier> curves_through(std::vector<Vec3> points, bool closed, Vec3 start_tangent, Vec3 end_tangent) {
    constexpr double repeated = 1e-12;
    const auto same = [](Vec3 a, Vec3 b) { return distance(a, b) <= repeated; };
    points.erase(std::unique(points.begin(), points.end(), same), points.end());
    if (closed && points.size() > 1 && same(points.front(), points.back())) points.pop_back();
    if (points.size() < 2) return {};

    // An end's influence at least halves with each point, so a closed spline is the middle of an open one that
    // runs on around the loop for this many points at both ends.
    const std::size_t overlap = closed ? 48 : 0;
    const std::size_t count = closed ? points.size() : points.size() - 1;
    if (closed) {
        std::vector<Vec3> unrolled;
        for (std::size_t i = 0; i <= count + 2 * overlap; ++i)
            unrolled.push_back(points[(i + (count - 1) * overlap) % count]);
        points = std::move(unrolled);
    }
    const std::vector<Vec3> slopes = spline_slopes(points, start_tangent, end_tangent);
    std::vector<Bezier> curves;
    for (std::size_t i = overlap; i < overlap + count; ++i) {
        const double third = distance(points[i], points[i + 1]) / 3;
        curves.push_back(
            {{{points[i]}, {points[i] + slopes[i] * third}, {points[i + 1] - slopes[i + 1] * third}, {points[i + 1]}}});
    }
    return curves;
}

}  // namespace tapecam::input::dxf
