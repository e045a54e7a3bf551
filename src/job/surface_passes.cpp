#include "job/surface_passes.hpp"

namespace tapecam {
namespace {

Vec3 doubled_area(const Triangle& corners) { return cross(corners[1] - corners[0], corners[2] - corners[0]); }

}  // namespace

double surface_scallop(const Operation& operation, double tolerance) {
    if (surface_stepover(operation) > 0) return 0;
    return operation.scallop > 0 ? operation.scallop : tolerance;
}

double surface_stepover(const Operation& operation) {
    constexpr double roughing_fraction = 0.8;
    if (operation.stepover > 0 || operation.kind != OperationKind::rough) return operation.stepover;
    return roughing_fraction * operation.tool.cutter.radius;
}

double surface_step_down(const Operation& operation) {
    return operation.step_down > 0 ? operation.step_down : operation.tool.cutter.radius;
}

bool is_sheet(const Mesh& mesh) {
    constexpr double largest_underside = 0.05;
    double facing_up = 0;
    double facing_down = 0;
    for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
        const double area = doubled_area(mesh.triangle(face)).z;
        (area > 0 ? facing_up : facing_down) += std::abs(area);
    }
    return std::min(facing_up, facing_down) < largest_underside * std::max(facing_up, facing_down);
}

double lowest_tip(const Job& job, const Operation& operation) {
    constexpr double cosine_of_steepest = 0.5;
    const Mesh& mesh = operation.model->mesh;
    const double corner = operation.tool.cutter.corner;
    const double bottom = mesh.bounds().low.z;
    if (job.stock) return std::clamp(job.stock->low.z, bottom - corner, bottom);
    if (!is_sheet(mesh)) return bottom;
    double lowest = bottom;
    for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
        const Triangle corners = mesh.triangle(face);
        const double upright = std::abs(unit(doubled_area(corners)).z);
        if (upright >= cosine_of_steepest)
            lowest = std::min(lowest, std::min({corners[0].z, corners[1].z, corners[2].z}) - corner * (1 - upright));
    }
    return lowest;
}

}  // namespace tapecam
