// The steps of the OpenCASCADE module, which share its shapes.
#pragma once

#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>
#include <gp_Pnt.hxx>
#include <vector>

#include "base/finding.hpp"
#include "solid/solid.hpp"

namespace tapecam::solid {

struct Body {
    TopoDS_Shape shape{};  ///< in millimetres, and turned
    std::string units{};
};

/// One face's triangles, wound anticlockwise as seen from outside.
struct FaceMesh {
    TopoDS_Face face{};
    Mesh mesh{};
};

inline Vec3 vec_of(const gp_XYZ& point) { return {point.X(), point.Y(), point.Z()}; }
inline gp_Pnt point_of(Vec3 point) { return {point.x, point.y, point.z}; }

/// Once for each place in which the assembly holds it.
inline std::vector<TopoDS_Shape> parts_of(const TopoDS_Shape& shape, TopAbs_ShapeEnum kind) {
    std::vector<TopoDS_Shape> parts;
    for (TopExp_Explorer part(shape, kind); part.More(); part.Next()) parts.push_back(part.Current());
    return parts;
}

Body read_body(const Source& source, Findings& findings);

/// A face that cannot be meshed has no triangles.
std::vector<FaceMesh> mesh_faces(const TopoDS_Shape& shape, double error, const std::string& file);
/// No triangles unless the face is a cone with its apex.
Mesh cone_tip_triangles(const TopoDS_Face& face, double error);
Facets joined_facets(const std::vector<FaceMesh>& faces);

ZLevels z_levels_of(const TopoDS_Shape& shape, const std::vector<FaceMesh>& faces, double error,
                    const std::string& file);

std::string splines_as_step(const std::vector<SplineSurface>& surfaces, const std::vector<SplineCurve>& curves);

}  // namespace tapecam::solid
