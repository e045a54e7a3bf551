// Point sets, meshes and solids, and telling one kind of input from another.
#pragma once

#include <optional>
#include <string>

#include "base/error.hpp"
#include "base/tolerance.hpp"
#include "base/units.hpp"
#include "geometry/mesh.hpp"

namespace tapecam::input {

enum class InputKind { drawing, points, mesh, solid, program };

/// By content first and by name second. Throws for a file that is none of them.
InputKind kind_of(const std::string& path);

struct ModelOptions {
    std::optional<LengthUnit> units{};  ///< overrides the file's
    std::string columns{};              ///< of a point table, as --columns gives them; empty to find out
    double mesh_error = tolerance::for_meshing(tolerance::default_setting);
};

PointSet read_points(const std::string& path, const ModelOptions& options, Warnings& warnings);

/// A mesh file, or a solid meshed within `mesh_error`.
Mesh read_mesh(const std::string& path, const ModelOptions& options, Warnings& warnings);

}  // namespace tapecam::input
