// A solid's shadow at each floor. Going down, a section only grows, except under an overhang. So the shadow is the
// union of the sections just above each floor and just above each overhang.
#include <fmt/core.h>

#include <BRepAdaptor_Curve.hxx>
#include <BRepAlgoAPI_Common.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepTools_WireExplorer.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <gp_Pln.hxx>
#include <map>

#include "base/text.hpp"
#include "solid/kernel/shapes.hpp"

namespace tapecam::solid {
namespace {

/// Heights nearer than this are one, and a section is taken this far above its level.
constexpr double level_gap = 0.002;
/// Edges of two sections that are nearer than this are one edge.
constexpr double same_edge = 1e-4;
constexpr std::size_t most_sections = 200;
constexpr std::size_t spots_per_floor = 64;

/// A height at which the solid is cut through.
struct Station {
    bool is_level = false;  ///< a floor, the end of a bore or the bottom; not only the top of an overhang
    std::vector<Vec2> floor_spots{};
};

/// Sorts the faces into floors, walls, slopes and overhangs by their triangles.
class Survey {
public:
    explicit Survey(const std::vector<FaceMesh>& faces) {
        for (const FaceMesh& face : faces) terraces.bounds.add(face.mesh.bounds());
        station_at(terraces.bounds.low.z).is_level = true;
        for (const FaceMesh& face : faces)
            if (!face.mesh.faces.empty()) take(face.mesh);
    }

    Terraces terraces;
    std::map<double, Station, std::greater<>> stations;

private:
    Station& station_at(double height) {
        const auto near = stations.lower_bound(height + level_gap);
        return near != stations.end() && near->first >= height - level_gap ? near->second : stations[height];
    }

    static Vec3 middle_of(const Triangle& corners) { return (corners[0] + corners[1] + corners[2]) / 3; }

    void take(const Mesh& mesh) {
        const Box3 box = mesh.bounds();
        const bool is_flat = box.size().z <= level_gap;
        double area_up = 0;
        double area_down = 0;
        double overhang_top = -infinity;
        Vec2 facing;
        double wall_area = 0;
        double hollowness = 0;
        for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
            const Triangle corners = mesh.triangle(face);
            const Vec3 area = cross(corners[1] - corners[0], corners[2] - corners[0]) / 2;
            (area.z > 0 ? area_up : area_down) += std::abs(area.z);
            if (area.z < 0) overhang_top = std::max({overhang_top, corners[0].z, corners[1].z, corners[2].z});
            facing += area.xy();
            wall_area += length(area.xy());
            hollowness += dot(area.xy(), (box.centre() - middle_of(corners)).xy());
        }
        // The triangles of a curved wall lean a little, and cast a shadow as wide as the mesh's error.
        const double wall_shadow = is_flat ? 0 : 2 * mesh.error * wall_area / box.size().z;
        const Vec3 spot = middle_of(mesh.triangle(mesh.faces.size() / 2));
        if (area_down > wall_shadow && area_down > area_up * same_edge &&
            box.high.z > terraces.bounds.low.z + level_gap) {
            terraces.overhangs.push_back(spot);
            station_at(std::min(overhang_top, terraces.bounds.high.z - 3 * level_gap));
        }
        if (is_flat && area_up > area_down) {
            take_floor(mesh, box.high.z);
        } else if (area_up > wall_shadow && !is_flat) {
            terraces.slopes.push_back(spot);
        } else if (!is_flat && area_down <= wall_shadow && hollowness > 0 && length(facing) < half_bore * wall_area) {
            station_at(box.low.z).is_level = true;
        }
    }

    void take_floor(const Mesh& mesh, double height) {
        Station& station = station_at(height);
        station.is_level = true;
        for (std::size_t face = 0; face < mesh.faces.size(); face += 1 + mesh.faces.size() / spots_per_floor)
            station.floor_spots.push_back(middle_of(mesh.triangle(face)).xy());
    }

    /// A bore is one face or two halves. A half's normals add up to 2 / pi of its area, and a quarter's to 0.9.
    static constexpr double half_bore = 0.7;
};

/// Adds the spans of a curve between two parameters, all but the last point. A line or a circle is met exactly.
void add_spans(Contour& contour, const BRepAdaptor_Curve& curve, double first, double last, double error, int depth) {
    constexpr int samples = 16;
    constexpr int deepest = 16;
    constexpr double widest_sweep = 1.25 * pi;
    const auto at = [&](double share) { return vec_of(curve.Value(first + (last - first) * share).XYZ()).xy(); };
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
    Shadow(std::vector<TopoDS_Shape> bodies, const Box3& bounds, const std::string& file)
        : bodies_(std::move(bodies)), around_(bounds.grown(1)), file_(file) {}

    void add_section(double height) {
        const gp_Pln plane(point_of({0, 0, height}), gp::DZ());
        const TopoDS_Face sheet =
            BRepBuilderAPI_MakeFace(plane, around_.low.x, around_.high.x, around_.low.y, around_.high.y);
        gp_Trsf to_ground;
        to_ground.SetTranslation(gp_Vec(0, 0, -height));
        for (const TopoDS_Shape& body : bodies_) {
            BRepAlgoAPI_Common section;
            const TopoDS_Shape cut = combined(section, sheet, body, height);
            if (!parts_of(cut, TopAbs_FACE).empty())
                unite(BRepBuilderAPI_Transform(cut, to_ground, true).Shape(), height);
        }
    }

    [[nodiscard]] const TopoDS_Shape& shape() const { return shape_; }

private:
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
        if (!operation.IsDone())
            throw Error({file_, "Z " + fixed(height, 3)}, "the solid cannot be cut through at this height",
                        "Cut it with rough and finish, or from a drawing", Failure::refusal);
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
    Box3 around_;
    const std::string& file_;
    TopoDS_Shape shape_;
};

}  // namespace

Terraces terraces_of(const TopoDS_Shape& shape, const std::vector<FaceMesh>& faces, double error,
                     const std::string& file) {
    const std::string remedy = "Cut it with rough and finish";
    const std::vector<TopoDS_Shape> bodies = parts_of(shape, TopAbs_SOLID);
    if (bodies.empty())
        throw Error({file}, "flat operations need a closed solid, and this model is loose faces", remedy);
    Survey survey(faces);
    if (survey.stations.size() > most_sections)
        throw Error({file}, fmt::format("the solid has floors and overhangs at more than {} heights", most_sections),
                    remedy, Failure::refusal);
    Terraces& terraces = survey.terraces;
    terraces.error = error;
    Shadow shadow(bodies, terraces.bounds, file);
    for (auto& [height, station] : survey.stations) {
        if (height + level_gap >= terraces.bounds.high.z) continue;
        shadow.add_section(height + level_gap);
        if (station.is_level)
            terraces.levels.push_back({height, loops_of(shadow.shape(), error), std::move(station.floor_spots)});
    }
    if (terraces.levels.empty() || terraces.levels.back().shadow.empty())
        throw Error({file}, "the solid has no outline as seen from above", remedy, Failure::refusal);
    return std::move(terraces);
}

}  // namespace tapecam::solid
