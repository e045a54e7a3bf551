// Faces to triangles. OpenCASCADE keeps edges within the deflection that it is given, but not always the inside of a
// free-form face, so every inner edge of its triangles is measured against the surface and split until it holds.
#include <fmt/core.h>

#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <Poly_Triangulation.hxx>
#include <unordered_map>
#include <utility>

#include "base/tolerance.hpp"
#include "solid/kernel/shapes.hpp"

namespace tapecam::solid {
namespace {

constexpr double finest_fraction_of_size = 1e-5;
constexpr double greatest_turn = 0.5;  ///< radians between neighbouring triangles
constexpr std::size_t maximum_solid_triangles = 20'000'000;

/// On a sphere, a triangle's middle sags 4/3 as far as the middles of its edges.
constexpr double edge_fraction_of_error = 0.75;
constexpr int maximum_splitting_rounds = 6;

class Refiner {
public:
    Refiner(const TopoDS_Face& face, Mesh& mesh, std::vector<Vec2> parameters)
        : surface_(face, false), mesh_(mesh), parameters_(std::move(parameters)) {}

    void refine(double sag) {
        if (surface_.GetType() == GeomAbs_Plane) return;
        std::uint32_t first_new = 0;
        for (int round = 0; round < maximum_splitting_rounds; ++round) {
            const auto known = static_cast<std::uint32_t>(mesh_.vertices.size());
            add_middles(sag, first_new);
            if (mesh_.vertices.size() == known) return;
            for (const Corners& corners : std::exchange(mesh_.faces, {})) split(corners);
            first_new = known;
        }
    }

private:
    using Corners = std::array<std::uint32_t, 3>;

    static std::uint64_t edge_key(std::uint32_t a, std::uint32_t b) {
        return std::uint64_t{std::max(a, b)} << 32 | std::min(a, b);
    }

    /// An edge that only one triangle has is shared with the next face, and stays. Older edges have been measured.
    void add_middles(double sag, std::uint32_t first_new) {
        std::vector<std::uint64_t> edges;
        for (const Corners& corners : mesh_.faces)
            for (std::size_t i = 0; i < 3; ++i)
                if (std::max(corners[i], corners[(i + 1) % 3]) >= first_new)
                    edges.push_back(edge_key(corners[i], corners[(i + 1) % 3]));
        std::ranges::sort(edges);
        middles_.clear();
        for (std::size_t i = 1; i < edges.size(); ++i) {
            if (edges[i] != edges[i - 1]) continue;
            const auto a = static_cast<std::uint32_t>(edges[i] >> 32);
            const auto b = static_cast<std::uint32_t>(edges[i]);
            const Vec2 middle = between(parameters_[a], parameters_[b], 0.5);
            gp_Pnt point;
            gp_Vec along_u;
            gp_Vec along_v;
            surface_.D1(middle.x, middle.y, point, along_u, along_v);
            const Vec3 normal = unit(cross(vec_of(along_u.XYZ()), vec_of(along_v.XYZ())));
            const Vec3 on_surface = vec_of(point.XYZ());
            const Vec3 from = mesh_.vertices[a];
            const Vec3 to = mesh_.vertices[b];
            if (std::abs(dot(on_surface - between(from, to, nearest_fraction(on_surface, from, to)), normal)) <= sag)
                continue;
            middles_[edges[i]] = static_cast<std::uint32_t>(mesh_.vertices.size());
            mesh_.vertices.push_back(on_surface);
            parameters_.push_back(middle);
        }
    }

    /// At the longest edge that has a middle, and then each half again.
    void split(const Corners& corners) {
        double longest = -1;
        std::array<Corners, 2> halves{};
        for (std::size_t i = 0; i < 3; ++i) {
            const std::uint32_t a = corners[i];
            const std::uint32_t b = corners[(i + 1) % 3];
            const std::uint32_t opposite = corners[(i + 2) % 3];
            const auto middle = middles_.find(edge_key(a, b));
            if (middle == middles_.end() || distance(mesh_.vertices[a], mesh_.vertices[b]) <= longest) continue;
            longest = distance(mesh_.vertices[a], mesh_.vertices[b]);
            halves = {Corners{a, middle->second, opposite}, Corners{middle->second, b, opposite}};
        }
        if (longest < 0) {
            mesh_.faces.push_back(corners);
            return;
        }
        for (const Corners& half : halves) split(half);
    }

    BRepAdaptor_Surface surface_;
    Mesh& mesh_;
    std::vector<Vec2> parameters_;
    std::unordered_map<std::uint64_t, std::uint32_t> middles_;
};

Mesh face_triangles(const TopoDS_Face& face, double error) {
    Mesh mesh = cone_tip_triangles(face, error);
    if (!mesh.faces.empty()) return mesh;
    TopLoc_Location place;
    const Handle(Poly_Triangulation) triangles = BRep_Tool::Triangulation(face, place);
    if (triangles.IsNull()) return mesh;
    std::vector<Vec2> parameters;
    for (int node = 1; node <= triangles->NbNodes(); ++node) {
        mesh.vertices.push_back(vec_of(triangles->Node(node).Transformed(place).XYZ()));
        parameters.push_back({triangles->UVNode(node).X(), triangles->UVNode(node).Y()});
    }
    const bool turned_over = (face.Orientation() == TopAbs_REVERSED) != place.Transformation().IsNegative();
    for (int number = 1; number <= triangles->NbTriangles(); ++number) {
        const auto corner = [&](int which) {
            return static_cast<std::uint32_t>(triangles->Triangle(number)(which) - 1);
        };
        mesh.faces.push_back({corner(1), corner(turned_over ? 3 : 2), corner(turned_over ? 2 : 3)});
    }
    Refiner(face, mesh, std::move(parameters)).refine(edge_fraction_of_error * error);
    return mesh;
}

/// The box that OpenCASCADE gives may be half as large again as the part, which is near enough for this.
double rough_size(const TopoDS_Shape& shape, const std::string& file) {
    Bnd_Box box;
    for (const TopoDS_Shape& face : parts_of(shape, TopAbs_FACE)) BRepBndLib::Add(face, box, false);
    const Box3 bounds{vec_of(box.CornerMin().XYZ()), vec_of(box.CornerMax().XYZ())};
    if (!(std::max(length(bounds.low), length(bounds.high)) < tolerance::farthest))
        throw Error({file}, "the model has a face without bounds",
                    "Export the model again, without construction planes");
    return std::max({bounds.size().x, bounds.size().y, bounds.size().z});
}

}  // namespace

std::vector<FaceMesh> mesh_faces(const TopoDS_Shape& shape, double error, const std::string& file) {
    error = std::max(error, finest_fraction_of_size * rough_size(shape, file));
    IMeshTools_Parameters wanted;
    wanted.Deflection = edge_fraction_of_error * error;
    wanted.Angle = greatest_turn;
    wanted.ControlSurfaceDeflection = false;
    BRepTools::Clean(shape);
    const BRepMesh_IncrementalMesh meshing(shape, wanted);
    std::vector<FaceMesh> faces;
    std::size_t triangles = 0;
    for (const TopoDS_Shape& face : parts_of(shape, TopAbs_FACE)) {
        faces.push_back({TopoDS::Face(face), face_triangles(TopoDS::Face(face), error)});
        triangles += faces.back().mesh.faces.size();
        if (triangles > maximum_solid_triangles)
            throw Error({file}, fmt::format("the model needs more than {} triangles", maximum_solid_triangles),
                        "Give a larger --tolerance, or export only the part to cut");
    }
    return faces;
}

Facets joined_facets(const std::vector<FaceMesh>& faces) {
    Facets facets;
    Mesh& whole = facets.mesh;
    for (const auto& [face, mesh] : faces) {
        whole.error = std::max(whole.error, mesh.error);
        const auto first = static_cast<std::uint32_t>(whole.vertices.size());
        whole.vertices.insert(whole.vertices.end(), mesh.vertices.begin(), mesh.vertices.end());
        for (const auto& [a, b, c] : mesh.faces) whole.faces.push_back({first + a, first + b, first + c});
        if (!mesh.faces.empty()) continue;
        GProp_GProps surface;
        GProp_GProps outline;
        BRepGProp::SurfaceProperties(face, surface);
        BRepGProp::LinearProperties(face, outline);
        // No cutter falls into a sliver that is narrower than the mesh's own error.
        if (2 * std::abs(surface.Mass()) > outline.Mass() * mesh.error)
            facets.gaps.push_back(vec_of(surface.CentreOfMass().XYZ()));
    }
    return facets;
}

}  // namespace tapecam::solid
