// A solid's shadow at each floor. Going down, a section only grows, except under an overhang. So the shadow is the
// union of the sections just above each floor and just above each overhang.
#include <fmt/core.h>

#include <BRepAdaptor_Curve.hxx>
#include <BRepAlgoAPI_Common.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepGProp.hxx>
#include <BRepTools_WireExplorer.hxx>
#include <GProp_GProps.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <gp_Pln.hxx>

#include "base/text.hpp"
#include "solid/kernel/survey.hpp"

namespace tapecam::solid {
namespace {

/// Edges of two sections that are nearer than this are one edge.
constexpr double same_edge = 1e-4;
constexpr std::size_t maximum_sections = 200;
constexpr const char* free_form_remedy = "Cut it with rough and finish, or turn it with --up";

/// Adds the spans of a curve between two parameters, all but the last point. A line or a circle is met exactly.
void add_spans(Contour& contour, const BRepAdaptor_Curve& curve, double first, double last, double error, int depth) {
    constexpr int samples = 16;
    constexpr int deepest = 16;
    constexpr double widest_sweep = 1.25 * pi;
    const auto at = [&](double fraction) { return vec_of(curve.Value(first + (last - first) * fraction).XYZ()).xy(); };
    const auto follows = [&](const Span& span, double within) {
        for (int sample = 1; sample < samples; ++sample)
            if (span.distance(at(static_cast<double>(sample) / samples)) > within) return false;
        return true;
    };
    Span span{at(0), at(1)};
    const double sweep = 2 * angle_between(at(0.5) - span.from, span.to - at(0.5));
    if (depth < deepest && !follows(span, std::min(error, same_edge))) {
        span.bulge = bulge_of_sweep(sweep);
        if (std::abs(sweep) > widest_sweep || !follows(span, error)) {
            add_spans(contour, curve, first, (first + last) / 2, error, depth + 1);
            add_spans(contour, curve, (first + last) / 2, last, error, depth + 1);
            return;
        }
    }
    if (distance(span.from, span.to) > same_edge) contour.vertices.push_back({span.from, span.bulge});
}

std::vector<Loop> loops_of(const TopoDS_Shape& shadow, double error) {
    std::vector<Loop> loops;
    for (const TopoDS_Shape& face : parts_of(shadow, TopAbs_FACE)) {
        for (const TopoDS_Shape& wire : parts_of(face, TopAbs_WIRE)) {
            Contour contour{.closed = true};
            for (BRepTools_WireExplorer edge(TopoDS::Wire(wire), TopoDS::Face(face)); edge.More(); edge.Next()) {
                const BRepAdaptor_Curve curve(edge.Current());
                const bool backwards = edge.Current().Orientation() == TopAbs_REVERSED;
                add_spans(contour, curve, backwards ? curve.LastParameter() : curve.FirstParameter(),
                          backwards ? curve.FirstParameter() : curve.LastParameter(), error, 0);
            }
            if (contour.vertices.size() > 1 && std::abs(contour.area()) > level_gap * contour.length())
                loops.push_back({std::move(contour)});
        }
    }
    nest(loops);
    return loops;
}

class Shadow {
public:
    Shadow(std::vector<TopoDS_Shape> bodies, const Survey& survey, const std::string& file)
        : bodies_(std::move(bodies)), survey_(survey), file_(file) {}

    /// So near a floor, OpenCASCADE may lose a face whose edges are loosely given, and say nothing. Then it is tried
    /// again a little higher.
    void add_section_above(double level) {
        for (const double gap : {level_gap, 4 * level_gap, 16 * level_gap}) {
            const std::vector<TopoDS_Shape> pieces = section_at(level + gap);
            GProp_GProps whole;
            for (const TopoDS_Shape& piece : pieces) {
                GProp_GProps measures;
                BRepGProp::SurfaceProperties(piece, measures);
                whole.Add(measures);
            }
            if (!survey_.allows_section(level + gap, std::abs(whole.Mass()))) continue;
            for (const TopoDS_Shape& piece : pieces) unite(piece, level);
            return;
        }
        refuse(level);
    }

    [[nodiscard]] const TopoDS_Shape& shape() const { return shape_; }

private:
    /// One piece for each body that it cuts, laid down at Z 0.
    [[nodiscard]] std::vector<TopoDS_Shape> section_at(double height) const {
        const Box3 around = survey_.terraces.bounds.grown(1);
        const gp_Pln plane(point_of({0, 0, height}), gp::DZ());
        const TopoDS_Face sheet =
            BRepBuilderAPI_MakeFace(plane, around.low.x, around.high.x, around.low.y, around.high.y);
        gp_Trsf to_ground;
        to_ground.SetTranslation(gp_Vec(0, 0, -height));
        std::vector<TopoDS_Shape> pieces;
        for (const TopoDS_Shape& body : bodies_) {
            BRepAlgoAPI_Common section;
            const TopoDS_Shape cut = combined(section, sheet, body, height);
            if (!parts_of(cut, TopAbs_FACE).empty())
                pieces.push_back(BRepBuilderAPI_Transform(cut, to_ground, true).Shape());
        }
        return pieces;
    }

    [[noreturn]] void refuse(double height) const {
        throw Error({file_, "Z " + fixed(height, 3)}, "the solid gives no sound section at this height",
                    free_form_remedy, Failure::refusal);
    }

    TopoDS_Shape combined(BRepAlgoAPI_BooleanOperation& operation, const TopoDS_Shape& one, const TopoDS_Shape& other,
                          double height) const {
        TopTools_ListOfShape arguments;
        TopTools_ListOfShape tools;
        arguments.Append(one);
        tools.Append(other);
        operation.SetArguments(arguments);
        operation.SetTools(tools);
        operation.SetFuzzyValue(same_edge);
        operation.SetNonDestructive(true);
        operation.Build();
        if (!operation.IsDone()) refuse(height);
        return operation.Shape();
    }

    void unite(const TopoDS_Shape& section, double height) {
        BRepAlgoAPI_Fuse both;
        ShapeUpgrade_UnifySameDomain whole(shape_.IsNull() ? section : combined(both, section, shape_, height));
        whole.SetLinearTolerance(same_edge);
        whole.Build();
        shape_ = whole.Shape();
    }

    std::vector<TopoDS_Shape> bodies_;
    const Survey& survey_;
    const std::string& file_;
    TopoDS_Shape shape_;
};

bool is_shaded(const std::vector<Loop>& shadow, Vec2 point, double within) {
    bool inside = false;
    for (const Loop& loop : shadow) {
        if (!loop.contour.bounds().grown(within).contains(point)) continue;
        for (std::size_t span = 0; span < loop.contour.span_count(); ++span)
            if (loop.contour.span(span).distance(point) <= within) return true;
        inside = inside != loop.contour.encloses(point);
    }
    return inside;
}

/// A limb that leans sideways shades more than its sections show, and a flat operation would cut through it.
void require_overhangs_shaded(const Survey& survey, const std::string& file) {
    auto sample = survey.overhang_samples.begin();
    for (const Terrace& level : survey.terraces.levels)
        for (; sample != survey.overhang_samples.end() && sample->z > level.height + level_gap; ++sample)
            if (!is_shaded(level.shadow, sample->xy(), 2 * (survey.mesh_error + level_gap)))
                throw Error({file, place_text(*sample)},
                            "the solid leans out here, so it is no part for flat operations", free_form_remedy,
                            Failure::refusal);
}

}  // namespace

Terraces terraces_of(const TopoDS_Shape& shape, const std::vector<FaceMesh>& faces, double error,
                     const std::string& file) {
    const std::vector<TopoDS_Shape> bodies = parts_of(shape, TopAbs_SOLID);
    if (bodies.empty())
        throw Error({file}, "flat operations need a closed solid, and this model is loose faces", free_form_remedy);
    Survey survey(faces);
    if (survey.stations.size() > maximum_sections)
        throw Error({file}, fmt::format("the solid has floors and overhangs at more than {} heights", maximum_sections),
                    free_form_remedy, Failure::refusal);
    Terraces& terraces = survey.terraces;
    terraces.error = error;
    Shadow shadow(bodies, survey, file);
    for (auto& [height, station] : survey.stations) {
        if (height + level_gap >= terraces.bounds.high.z) continue;
        shadow.add_section_above(height);
        if (station.is_level)
            terraces.levels.push_back({height, loops_of(shadow.shape(), error), std::move(station.floor_spots)});
    }
    if (terraces.levels.empty() || terraces.levels.back().shadow.empty())
        throw Error({file}, "the solid has no outline as seen from above", free_form_remedy, Failure::refusal);
    require_overhangs_shaded(survey, file);
    return std::move(terraces);
}

}  // namespace tapecam::solid
