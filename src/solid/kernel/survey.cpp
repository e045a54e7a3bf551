#include "solid/kernel/survey.hpp"

namespace tapecam::solid {
namespace {

constexpr std::size_t samples_per_face = 64;

/// A bore is one face or two halves. A half's normals add up to 2 / pi of its area, and a quarter's to 0.9.
constexpr double half_bore = 0.7;

Vec3 middle_of(const Triangle& corners) { return (corners[0] + corners[1] + corners[2]) / 3; }

/// Along the normal, and as long as the triangle is large.
Vec3 area_of(const Triangle& corners) { return cross(corners[1] - corners[0], corners[2] - corners[0]) / 2; }

std::vector<Vec3> samples_of(const Mesh& mesh) {
    std::vector<Vec3> samples;
    for (std::size_t face = 0; face < mesh.faces.size(); face += 1 + mesh.faces.size() / samples_per_face)
        samples.push_back(middle_of(mesh.triangle(face)));
    return samples;
}

/// Sums over one face's triangles.
struct Aspect {
    double area_up = 0;  ///< as seen from above
    double area_down = 0;
    double area_sideways = 0;
    double overhang_top = -infinity;
    Vec2 facing{};
    double hollowness = 0;  ///< positive if the face looks towards its own middle

    Aspect(const Mesh& mesh, Vec3 centre) {
        for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
            const Triangle corners = mesh.triangle(face);
            const Vec3 area = area_of(corners);
            (area.z > 0 ? area_up : area_down) += std::abs(area.z);
            if (area.z < 0) overhang_top = std::max({overhang_top, corners[0].z, corners[1].z, corners[2].z});
            facing += area.xy();
            area_sideways += length(area.xy());
            hollowness += dot(area.xy(), (centre - middle_of(corners)).xy());
        }
    }
};

}  // namespace

Survey::Survey(const std::vector<FaceMesh>& faces) : faces_(faces) {
    for (const FaceMesh& face : faces) {
        terraces.bounds.add(face.mesh.bounds());
        mesh_error = std::max(mesh_error, face.mesh.error);
    }
    station_at(terraces.bounds.low.z).is_level = true;
    for (const FaceMesh& face : faces)
        if (!face.mesh.faces.empty()) take(face.mesh);
    std::ranges::stable_sort(overhang_samples, std::greater<>(), &Vec3::z);
}

// A closed body's section is as large as the shadows of the faces above it, those that look down counting as negative.
bool Survey::allows_section(double height, double area) const {
    double expected = 0;
    double doubt = mesh_error;
    for (const FaceMesh& face : faces_) {
        for (std::size_t index = 0; index < face.mesh.faces.size(); ++index) {
            const Triangle corners = face.mesh.triangle(index);
            const auto [lowest, highest] = std::minmax({corners[0].z, corners[1].z, corners[2].z});
            const Vec3 size = area_of(corners);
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

Station& Survey::station_at(double height) {
    const auto near = stations.lower_bound(height + level_gap);
    return near != stations.end() && near->first >= height - level_gap ? near->second : stations[height];
}

void Survey::take(const Mesh& mesh) {
    const Box3 box = mesh.bounds();
    const Aspect aspect(mesh, box.centre());
    const bool is_flat = box.size().z <= level_gap;
    if (is_flat && aspect.area_up > aspect.area_down) {
        take_floor(mesh, box.high.z);
        return;
    }
    // The triangles of a curved wall lean a little, and cast a shadow as wide as the mesh's error.
    const double wall_shadow = is_flat ? 0 : 2 * mesh.error * aspect.area_sideways / box.size().z;
    const bool looks_down = aspect.area_down > wall_shadow + aspect.area_up * mesh.error / length(box.size());
    const Vec3 spot = middle_of(mesh.triangle(mesh.faces.size() / 2));
    if (looks_down && box.high.z > terraces.bounds.low.z + level_gap) {
        terraces.overhangs.push_back(spot);
        station_at(std::min(aspect.overhang_top, terraces.bounds.high.z - 3 * level_gap));
        const std::vector<Vec3> samples = samples_of(mesh);
        overhang_samples.insert(overhang_samples.end(), samples.begin(), samples.end());
    }
    if (is_flat) return;
    if (aspect.area_up > wall_shadow) {
        terraces.slopes.push_back(spot);
    } else if (!looks_down && aspect.hollowness > 0 && length(aspect.facing) < half_bore * aspect.area_sideways) {
        station_at(box.low.z).is_level = true;
    }
}

void Survey::take_floor(const Mesh& mesh, double height) {
    Station& station = station_at(height);
    station.is_level = true;
    for (const Vec3 sample : samples_of(mesh)) station.floor_spots.push_back(sample.xy());
}

}  // namespace tapecam::solid
