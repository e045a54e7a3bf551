// The tip of a cone, such as a drill leaves. Its seam ends at the apex, where the angle round the axis means nothing,
// and OpenCASCADE's mesher gives up on some. A cone is ruled, so a fan from the apex meshes it as exactly as its rim.
#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GCPnts_QuasiUniformDeflection.hxx>
#include <GProp_GProps.hxx>

#include "solid/kernel/shapes.hpp"

namespace tapecam::solid {

Mesh cone_tip_triangles(const TopoDS_Face& face, double error) {
    const BRepAdaptor_Surface surface(face, false);
    if (surface.GetType() != GeomAbs_Cone || parts_of(face, TopAbs_WIRE).size() != 1) return {.error = error};
    const std::vector<TopoDS_Shape> edges = parts_of(face, TopAbs_EDGE);
    if (std::ranges::none_of(edges,
                             [](const TopoDS_Shape& edge) { return BRep_Tool::Degenerated(TopoDS::Edge(edge)); }))
        return {.error = error};
    Mesh mesh{.vertices = {vec_of(surface.Cone().Apex().XYZ())}, .error = error};
    const bool mirrored = face.Location().Transformation().IsNegative();
    double area = 0;
    double rim = 0;
    for (const TopoDS_Shape& shape : edges) {
        const TopoDS_Edge& edge = TopoDS::Edge(shape);
        if (BRep_Tool::Degenerated(edge) || BRep_Tool::IsClosed(edge, face)) continue;
        const GCPnts_QuasiUniformDeflection points(BRepAdaptor_Curve(edge), error / 2);
        if (!points.IsDone()) return {.error = error};
        for (int number = 1; number <= points.NbPoints(); ++number) {
            const auto last = static_cast<std::uint32_t>(mesh.vertices.size());
            mesh.vertices.push_back(vec_of(points.Value(number).XYZ()));
            if (number == 1) continue;
            const bool backwards = (edge.Orientation() == TopAbs_REVERSED) != mirrored;
            mesh.faces.push_back({0, backwards ? last : last - 1, backwards ? last - 1 : last});
            area += length(area_vector(mesh.triangle(mesh.faces.size() - 1)));
            rim += distance(mesh.vertices[last - 1], mesh.vertices[last]);
        }
    }
    // The fan covers more than the face if its rim doubles back.
    GProp_GProps measures;
    BRepGProp::SurfaceProperties(face, measures);
    return std::abs(area - std::abs(measures.Mass())) <= rim * error ? mesh : Mesh{.error = error};
}

}  // namespace tapecam::solid
