#include "pipeline/fairing/step_shapes.hpp"

#include <map>

#include "pipeline/fairing/faired_shapes.hpp"
#include "toolpath/offset/contours.hpp"

namespace tapecam::pipeline {
namespace {

/// As seen from above. The faces must share their vertices, be wound alike, and not meet at a vertex alone.
std::vector<Contour> rims_of(const Mesh& mesh) {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> edges;
    for (const auto& [a, b, c] : mesh.faces) edges.insert(edges.end(), {{a, b}, {b, c}, {c, a}});
    std::ranges::sort(edges);
    std::map<std::uint32_t, std::uint32_t> next;
    for (const auto& [from, to] : edges)
        if (!std::ranges::binary_search(edges, std::pair{to, from})) next[from] = to;
    std::vector<Contour> rims;
    while (!next.empty()) {
        Contour& rim = rims.emplace_back(Contour{.closed = true});
        for (auto edge = next.extract(next.begin()); edge; edge = next.extract(edge.mapped()))
            rim.vertices.push_back({mesh.vertices[edge.key()].xy()});
    }
    return rims;
}

std::vector<solid::Patch> measured_patches(const Mesh& mesh, double tolerance) {
    // However coarse the tolerance is beside the part, its rims must keep their shape.
    constexpr double coarsest_fraction_of_size = 1e-3;
    const double error = std::min(tolerance, coarsest_fraction_of_size * length(mesh.bounds().size().xy()));
    std::vector<Loop> loops;
    for (const Contour& rim : rims_of(mesh))
        if (Contour lean = toolpath::flat::simplified(rim, error).contour; std::abs(lean.area()) > error * error)
            loops.push_back({std::move(lean)});
    nest(loops);
    std::vector<solid::Patch> patches;
    for (const Loop& outline : loops) {
        if (outline.depth % 2 != 0) continue;
        patches.push_back({outline.contour.flattened(error)});
        const Box2 bounds = outline.contour.bounds();
        for (const Loop& hole : loops) {
            const Vec2 corner = hole.contour.vertices.front().at;
            if (hole.depth == outline.depth + 1 && bounds.contains(corner) && outline.contour.encloses(corner))
                patches.back().holes.push_back(hole.contour.flattened(error));
        }
    }
    return patches;
}

}  // namespace

solid::SplineSurface step_surface(const fairing::Surface& surface, const std::string& file, double tolerance) {
    fairing::SplineSurface spline = spline_of(surface, file, tolerance);
    solid::SplineSurface step{.u_knots = std::move(spline.knots_x), .v_knots = std::move(spline.knots_y)};
    for (std::size_t row = 0; row < spline.poles.front().size(); ++row)
        for (const std::vector<fairing::Point>& column : spline.poles) step.poles.push_back(as_vector(column[row]));
    step.patches = measured_patches(mesh_of(surface, file, tolerance), tolerance);
    return step;
}

std::vector<solid::SplineCurve> step_curves(const fairing::Curve& curve) {
    std::vector<solid::SplineCurve> curves;
    for (fairing::SplineCurve& piece : curve.splines()) {
        curves.push_back({.knots = std::move(piece.knots)});
        for (const fairing::Point pole : piece.poles) curves.back().poles.push_back(as_vector(pole));
    }
    return curves;
}

}  // namespace tapecam::pipeline
