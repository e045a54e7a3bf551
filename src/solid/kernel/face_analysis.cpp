#include "solid/kernel/face_analysis.hpp"

namespace tapecam::solid {
namespace {

constexpr std::size_t samples_per_face = 64;

/// A bore is one face or two halves. A half's normals add up to 2 / pi of its area, and a quarter's to 0.9.
constexpr double half_bore = 0.7;

Vec3 middle_of(const Triangle& corners) { return (corners[0] + corners[1] + corners[2]) / 3; }

std::vector<Vec3> samples_of(const Mesh& mesh) {
    std::vector<Vec3> samples;
    for (std::size_t face = 0; face < mesh.faces.size(); face += 1 + mesh.faces.size() / samples_per_face)
        samples.push_back(middle_of(mesh.triangle(face)));
    return samples;
}

/// Sums over one face's triangles.
struct FaceSums {
    double area_up = 0;  ///< as seen from above
    double area_down = 0;
    double area_sideways = 0;
    double overhang_top = -infinity;
    Vec2 facing{};
    double hollowness = 0;  ///< positive if the face looks towards its own middle

    FaceSums(const Mesh& mesh, Vec3 centre) {
        for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
            const Triangle corners = mesh.triangle(face);
            const Vec3 area = area_vector(corners);
            (area.z > 0 ? area_up : area_down) += std::abs(area.z);
            if (area.z < 0) overhang_top = std::max({overhang_top, corners[0].z, corners[1].z, corners[2].z});
            facing += area.xy();
            area_sideways += length(area.xy());
            hollowness += dot(area.xy(), (centre - middle_of(corners)).xy());
        }
    }
};

}  // namespace

FaceAnalysis::FaceAnalysis(const std::vector<FaceMesh>& faces) : faces_(faces) {
    for (const FaceMesh& face : faces) {
        z_levels.bounds.add(face.mesh.bounds());
        mesh_error = std::max(mesh_error, face.mesh.error);
    }
    section_height_at(z_levels.bounds.low.z).is_level = true;
    for (const FaceMesh& face : faces)
        if (!face.mesh.faces.empty()) take(face.mesh);
}

// A closed body's section is as large as the silhouettes of the faces above it, those that look down counting as
// negative.
bool FaceAnalysis::allows_section(double height, double area) const {
    double expected = 0;
    double doubt = mesh_error;
    for (const FaceMesh& face : faces_) {
        for (std::size_t index = 0; index < face.mesh.faces.size(); ++index) {
            const Triangle corners = face.mesh.triangle(index);
            const auto [lowest, highest] = std::minmax({corners[0].z, corners[1].z, corners[2].z});
            const Vec3 size = area_vector(corners);
            if (lowest >= height) {
                expected += size.z;
            } else if (highest > height) {
                const double widest_cut = 2 * length(size) / (highest - lowest);
                expected += size.z / 2;
                doubt += std::abs(size.z) / 2 + 2 * mesh_error * widest_cut;
            }
        }
    }
    return std::abs(area - expected) <= doubt;
}

SectionHeight& FaceAnalysis::section_height_at(double height) {
    const auto near = sections.lower_bound(height + level_gap);
    return near != sections.end() && near->first >= height - level_gap ? near->second : sections[height];
}

void FaceAnalysis::take(const Mesh& mesh) {
    const Box3 box = mesh.bounds();
    const FaceSums sums(mesh, box.centre());
    const bool is_flat = box.size().z <= level_gap;
    if (is_flat && sums.area_up > sums.area_down) {
        take_floor(mesh, box.high.z);
        return;
    }
    // The triangles of a curved wall lean a little, and cast a silhouette as wide as the mesh's error.
    const double wall_shadow = is_flat ? 0 : 2 * mesh.error * sums.area_sideways / box.size().z;
    const bool looks_down = sums.area_down > wall_shadow + sums.area_up * mesh.error / length(box.size());
    const Vec3 spot = middle_of(mesh.triangle(mesh.faces.size() / 2));
    if (looks_down && box.high.z > z_levels.bounds.low.z + level_gap) {
        z_levels.overhangs.push_back(spot);
        section_height_at(std::min(sums.overhang_top, z_levels.bounds.high.z - 3 * level_gap));
        for (std::size_t face = 0; face < mesh.faces.size(); ++face)
            if (area_vector(mesh.triangle(face)).z < 0) overhang_triangles.push_back(mesh.triangle(face));
    }
    if (is_flat) return;
    if (sums.area_up > wall_shadow) {
        z_levels.slopes.push_back(spot);
    } else if (!looks_down && sums.hollowness > 0 && length(sums.facing) < half_bore * sums.area_sideways) {
        section_height_at(box.low.z).is_level = true;
    }
}

void FaceAnalysis::take_floor(const Mesh& mesh, double height) {
    SectionHeight& section = section_height_at(height);
    section.is_level = true;
    for (const Vec3 sample : samples_of(mesh)) section.floor_spots.push_back(sample.xy());
}

}  // namespace tapecam::solid
