// A solid's silhouette at each floor. Going down, a section only grows, except under an overhang. So the silhouette is
// the union of the sections just above each floor and just above each overhang, with exact edges. Where an overhang
// leans or curves out beyond those, its triangles are added as seen from above.
#include <fmt/core.h>

#include <BRepAdaptor_Curve.hxx>
#include <BRepAlgoAPI_Common.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepGProp.hxx>
#include <BRepTools_WireExplorer.hxx>
#include <GProp_GProps.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <TopoDS_Wire.hxx>
#include <gp_Pln.hxx>

#include "base/text.hpp"
#include "geometry/contour_index.hpp"
#include "solid/kernel/face_analysis.hpp"
#include "solid/kernel/projection.hpp"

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

std::vector<Loop> loops_of(const TopoDS_Shape& silhouette, double error) {
    std::vector<Loop> loops;
    for (const TopoDS_Shape& face : parts_of(silhouette, TopAbs_FACE)) {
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

class Silhouette {
public:
    Silhouette(std::vector<TopoDS_Shape> bodies, const FaceAnalysis& analysis, const std::string& file)
        : bodies_(std::move(bodies)), analysis_(analysis), file_(file) {}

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
            if (!analysis_.allows_section(level + gap, std::abs(whole.Mass()))) continue;
            for (const TopoDS_Shape& piece : pieces) unite(piece, level);
            return;
        }
        refuse(level);
    }

    void add(const Polygon& polygon, double level) {
        const auto wire_of = [](const std::vector<Vec2>& ring) {
            BRepBuilderAPI_MakePolygon wire;
            for (const Vec2 corner : ring) wire.Add(point_of(at_height(corner, 0)));
            wire.Close();
            return wire.Wire();
        };
        BRepBuilderAPI_MakeFace face(gp_Pln(), wire_of(polygon[0]));
        for (std::size_t hole = 1; hole < polygon.size(); ++hole) face.Add(wire_of(polygon[hole]));
        unite(face.Face(), level);
    }

    [[nodiscard]] const TopoDS_Shape& shape() const { return shape_; }

private:
    /// One piece for each body that it cuts, laid down at Z 0.
    [[nodiscard]] std::vector<TopoDS_Shape> section_at(double height) const {
        const Box3 around = analysis_.z_levels.bounds.grown(1);
        const gp_Pln plane(point_of({0, 0, height}), gp::DZ());
        const TopoDS_Face sheet =
            BRepBuilderAPI_MakeFace(plane, around.low.x, around.high.x, around.low.y, around.high.y);
        gp_Trsf to_z_0;
        to_z_0.SetTranslation(gp_Vec(0, 0, -height));
        std::vector<TopoDS_Shape> pieces;
        for (const TopoDS_Shape& body : bodies_) {
            BRepAlgoAPI_Common section;
            const TopoDS_Shape cut = combined(section, sheet, body, height);
            if (!parts_of(cut, TopAbs_FACE).empty())
                pieces.push_back(BRepBuilderAPI_Transform(cut, to_z_0, true).Shape());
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
    const FaceAnalysis& analysis_;
    const std::string& file_;
    TopoDS_Shape shape_;
};

/// Which overhanging triangles a silhouette does not hold.
class SilhouetteCover {
public:
    SilhouetteCover(const std::vector<Loop>& silhouette, double error, double mesh_error)
        : index_(contours_of(silhouette)), error_(error), mesh_error_(mesh_error) {}

    /// A triangle's corners lie on the solid, but the rest of it may be off by the mesh's error.
    [[nodiscard]] std::vector<Triangle> outside(const std::vector<Triangle>& triangles, double level) const {
        std::vector<Triangle> found;
        for (const Triangle& triangle : triangles) {
            const std::vector<Vec2> above = part_above(triangle, level);
            bool is_held = std::ranges::all_of(
                triangle, [&](Vec3 corner) { return corner.z < level || holds(corner.xy(), error_); });
            for (std::size_t i = 0; i < above.size() && is_held; ++i)
                is_held = holds(above[i], error_ + mesh_error_) &&
                          holds(between(above[i], above[(i + 1) % above.size()], 0.5), error_ + mesh_error_);
            if (!is_held) found.push_back(triangle);
        }
        return found;
    }

private:
    [[nodiscard]] bool holds(Vec2 point, double within) const {
        return index_.nearest(point, within) != nullptr || index_.encloses(point);
    }

    ContourIndex index_;
    double error_;
    double mesh_error_;
};

double area_of(const std::vector<Loop>& loops) {
    double area = 0;
    for (const Loop& loop : loops) area += loop.contour.area();
    return area;
}

/// The silhouette's loops at a level, once it holds every overhang above that. Those that lie wholly above are then
/// dropped.
std::vector<Loop> loops_under_overhangs(Silhouette& silhouette, FaceAnalysis& analysis, double level, double error,
                                        const std::string& file) {
    const double above = level + level_gap;
    std::vector<Triangle>& triangles = analysis.overhang_triangles;
    std::vector<Loop> loops = loops_of(silhouette.shape(), error);
    const auto outside = [&](double slack) {
        return SilhouetteCover(loops, slack + level_gap, analysis.mesh_error).outside(triangles, above);
    };
    if (const std::vector<Triangle> leaning = triangles.empty() ? triangles : outside(error); !leaning.empty()) {
        const double area_before = area_of(loops);
        for (const Polygon& polygon : projection_above(leaning, above)) silhouette.add(polygon, level);
        loops = loops_of(silhouette.shape(), error);
        analysis.z_levels.error = error + level_gap + analysis.mesh_error;
        // A union that has gone wrong would let a flat operation cut through the solid.
        if (area_of(loops) < area_before - error || !outside(2 * error).empty())
            throw Error({file, place_text(leaning[0][0])}, "the solid leans out here, and gives no sound outline",
                        free_form_remedy, Failure::refusal);
    }
    std::erase_if(triangles, [&](const Triangle& corners) {
        return std::min({corners[0].z, corners[1].z, corners[2].z}) >= above;
    });
    return loops;
}

}  // namespace

ZLevels z_levels_of(const TopoDS_Shape& shape, const std::vector<FaceMesh>& faces, double error,
                    const std::string& file) {
    const std::vector<TopoDS_Shape> bodies = parts_of(shape, TopAbs_SOLID);
    if (bodies.empty())
        throw Error({file}, "flat operations need a closed solid, and this model is loose faces", free_form_remedy);
    FaceAnalysis analysis(faces);
    if (analysis.sections.size() > maximum_sections)
        throw Error({file}, fmt::format("the solid has floors and overhangs at more than {} heights", maximum_sections),
                    free_form_remedy, Failure::refusal);
    ZLevels& z_levels = analysis.z_levels;
    z_levels.error = error;
    Silhouette silhouette(bodies, analysis, file);
    for (auto& [height, section] : analysis.sections) {
        if (height + level_gap >= z_levels.bounds.high.z) continue;
        silhouette.add_section_above(height);
        if (section.is_level)
            z_levels.levels.push_back({height, loops_under_overhangs(silhouette, analysis, height, error, file),
                                       std::move(section.floor_spots)});
    }
    if (z_levels.levels.empty() || z_levels.levels.back().silhouette.empty())
        throw Error({file}, "the solid has no outline as seen from above", free_form_remedy, Failure::refusal);

    return std::move(z_levels);
}

}  // namespace tapecam::solid
