// B-splines to the text of a STEP file, the same bytes on every run.
#include <APIHeaderSection_MakeHeader.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepLib.hxx>
#include <BRep_Builder.hxx>
#include <Geom2d_Line.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <STEPControl_Writer.hxx>
#include <StepData_Protocol.hxx>
#include <StepData_StepModel.hxx>
#include <StepData_StepWriter.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TopoDS_Compound.hxx>
#include <XSControl_WorkSession.hxx>
#include <sstream>

#include "base/tolerance.hpp"
#include "solid/kernel/shapes.hpp"

namespace tapecam::solid {
namespace {

/// Each knot once, with how often it comes.
struct Knots {
    TColStd_Array1OfReal values;
    TColStd_Array1OfInteger repeats;
    int poles = 0;
    double first = 0;  ///< of the range over which the spline is whole
    double last = 0;

    Knots(const std::vector<double>& knots, int degree) : poles(static_cast<int>(knots.size()) - degree - 1) {
        invariant(degree >= 1 && poles > degree, "a spline has too few knots");
        first = knots[static_cast<std::size_t>(degree)];
        last = knots[static_cast<std::size_t>(poles)];
        std::vector<double> distinct = knots;
        distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
        values.Resize(1, static_cast<int>(distinct.size()), false);
        repeats.Resize(1, values.Size(), false);
        for (int i = 1; i <= values.Size(); ++i) {
            values(i) = distinct[static_cast<std::size_t>(i - 1)];
            repeats(i) = static_cast<int>(std::ranges::equal_range(knots, values(i)).size());
        }
    }
};

// Both are cut to their range, which clamps their knots: not every CAD program reads unclamped ones.
Handle(Geom_BSplineSurface) spline_surface(const SplineSurface& spline) {
    const Knots u(spline.u_knots, spline.u_degree);
    const Knots v(spline.v_knots, spline.v_degree);
    invariant(std::ssize(spline.poles) == std::ptrdiff_t{u.poles} * v.poles,
              "a surface's poles do not match its knots");
    TColgp_Array2OfPnt poles(1, u.poles, 1, v.poles);
    auto pole = spline.poles.begin();
    for (int row = 1; row <= v.poles; ++row)
        for (int column = 1; column <= u.poles; ++column) poles(column, row) = point_of(*pole++);
    Handle(Geom_BSplineSurface) surface =
        new Geom_BSplineSurface(poles, u.values, v.values, u.repeats, v.repeats, spline.u_degree, spline.v_degree);
    surface->Segment(u.first, u.last, v.first, v.last);
    return surface;
}

TopoDS_Shape spline_edge(const SplineCurve& spline) {
    const Knots knots(spline.knots, spline.degree);
    invariant(std::ssize(spline.poles) == knots.poles, "a curve's poles do not match its knots");
    TColgp_Array1OfPnt poles(1, knots.poles);
    for (int i = 1; i <= knots.poles; ++i) poles(i) = point_of(spline.poles[static_cast<std::size_t>(i - 1)]);
    const Handle(Geom_BSplineCurve) curve = new Geom_BSplineCurve(poles, knots.values, knots.repeats, spline.degree);
    curve->Segment(knots.first, knots.last);
    return BRepBuilderAPI_MakeEdge(curve).Shape();
}

/// Edges that lie on the surface and are straight in its parameters.
TopoDS_Wire wire_on(const Handle(Geom_Surface) & surface, const std::vector<Vec2>& polygon) {
    std::vector<TopoDS_Vertex> vertices;
    vertices.reserve(polygon.size());
    for (const Vec2 corner : polygon) vertices.push_back(BRepBuilderAPI_MakeVertex(surface->Value(corner.x, corner.y)));
    const BRep_Builder builder;
    TopoDS_Wire wire;
    builder.MakeWire(wire);
    for (std::size_t i = 0; i < polygon.size(); ++i) {
        const std::size_t next = (i + 1) % polygon.size();
        const Vec2 side = polygon[next] - polygon[i];
        const Handle(Geom2d_Curve) line = new Geom2d_Line(gp_Pnt2d(polygon[i].x, polygon[i].y), {side.x, side.y});
        builder.Add(wire, BRepBuilderAPI_MakeEdge(line, surface, vertices[i], vertices[next], 0, length(side)).Edge());
    }
    wire.Closed(true);
    return wire;
}

TopoDS_Shape patch_face(const Handle(Geom_Surface) & surface, const Patch& patch) {
    const BRep_Builder builder;
    TopoDS_Face face;
    builder.MakeFace(face, surface, tolerance::coincident);
    builder.Add(face, wire_on(surface, patch.outline));
    for (const std::vector<Vec2>& hole : patch.holes) builder.Add(face, wire_on(surface, hole));
    BRepLib::BuildCurves3d(face);
    BRepLib::UpdateTolerances(face);
    return face;
}

}  // namespace

std::string splines_as_step(const std::vector<SplineSurface>& surfaces, const std::vector<SplineCurve>& curves) {
    const BRep_Builder builder;
    TopoDS_Compound all;
    builder.MakeCompound(all);
    for (const SplineSurface& spline : surfaces) {
        const Handle(Geom_Surface) surface = spline_surface(spline);
        if (spline.patches.empty()) builder.Add(all, BRepBuilderAPI_MakeFace(surface, tolerance::coincident).Shape());
        for (const Patch& patch : spline.patches) builder.Add(all, patch_face(surface, patch));
    }
    for (const SplineCurve& curve : curves) builder.Add(all, spline_edge(curve));
    STEPControl_Writer writer;
    invariant(writer.Transfer(all, STEPControl_AsIs) == IFSelect_RetDone, "a spline could not be put into STEP");
    APIHeaderSection_MakeHeader header(writer.Model());
    header.SetOriginatingSystem(new TCollection_HAsciiString("tapecam"));
    header.SetTimeStamp(new TCollection_HAsciiString("1970-01-01T00:00:00"));
    StepData_StepWriter spelling(writer.Model());
    spelling.SendModel(Handle(StepData_Protocol)::DownCast(writer.WS()->Protocol()));
    std::ostringstream text;
    spelling.Print(text);
    return text.str();
}

}  // namespace tapecam::solid
