#include "geometry/mesh.hpp"

#include <bit>

namespace tapecam {
namespace {

void append_little_endian(std::string& out, std::uint32_t value) {
    for (int shift = 0; shift < 32; shift += 8) out.push_back(static_cast<char>(value >> shift));
}

void append_floats(std::string& out, Vec3 point) {
    for (const double value : {point.x, point.y, point.z})
        append_little_endian(out, std::bit_cast<std::uint32_t>(static_cast<float>(value)));
}

}  // namespace

Box3 Mesh::bounds() const {
    Box3 box;
    for (const auto& face : faces)
        for (const std::uint32_t corner : face) box.add(vertices[corner]);
    return box;
}

Box3 PointSet::bounds() const {
    Box3 box;
    for (const Vec3 point : points) box.add(point);
    return box;
}

bool is_sheet(const Mesh& mesh) {
    constexpr double largest_underside = 0.05;
    double facing_up = 0;
    double facing_down = 0;
    for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
        const double area = area_vector(mesh.triangle(face)).z;
        (area > 0 ? facing_up : facing_down) += std::abs(area);
    }
    return std::min(facing_up, facing_down) < largest_underside * std::max(facing_up, facing_down);
}

Vec3 nearest_on_triangle(Vec3 point, const Triangle& triangle) {
    const Vec3 normal = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
    const double size = squared_length(normal);
    Vec3 best = point;
    double minimum = infinity;
    for (std::size_t i = 0; i < 3; ++i) {
        const Vec3 from = triangle[i];
        const Vec3 to = triangle[(i + 1) % 3];
        if (dot(cross(to - from, point - from), normal) > 0) continue;
        const Vec3 on_edge = between(from, to, nearest_fraction(point, from, to));
        if (squared_length(on_edge - point) < minimum) best = on_edge;
        minimum = squared_length(best - point);
    }
    return minimum < infinity ? best : point - normal * (dot(point - triangle[0], normal) / size);
}

std::string stl_bytes(const Mesh& mesh) {
    std::string out = "tapecam, millimetres";
    out.resize(80, ' ');
    out.reserve(84 + 50 * mesh.faces.size());
    append_little_endian(out, static_cast<std::uint32_t>(mesh.faces.size()));
    for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
        const Triangle corners = mesh.triangle(face);
        append_floats(out, unit(cross(corners[1] - corners[0], corners[2] - corners[0])));
        for (const Vec3 corner : corners) append_floats(out, corner);
        out.append(2, '\0');
    }
    return out;
}

}  // namespace tapecam
