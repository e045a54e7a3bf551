// STEP and IGES. The work is done by OpenCASCADE, in a module that is loaded when one of these functions is first
// called, because linking it would slow every start of the program.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/finding.hpp"
#include "base/output_file.hpp"
#include "base/units.hpp"
#include "geometry/mesh.hpp"
#include "geometry/z_levels.hpp"
#include "solid/splines.hpp"

namespace tapecam::solid {

enum class Format { step, iges };

struct Source {
    std::string path{};
    Format format = Format::step;
    std::optional<LengthUnit> units{};  ///< overrides the file's
    /// Where the file's X, Y and Z are turned to.
    std::array<Vec3, 3> axes{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};
    bool allow_gaps = true;       ///< a face that cannot be read is a caution, not an error
    std::string seekable_path{};  ///< `open` sets it: the module cannot read a pipe that the program has emptied
};

struct Facets {
    Mesh mesh{};
    std::vector<Vec3> gaps{};  ///< a point of each face that could not be meshed
};

/// A file's bodies and loose faces, each in its place in the assembly, in millimetres.
class Solid {
public:
    virtual ~Solid() = default;

    /// Within `error`, or within a hundred-thousandth of the part's size if that is more. `Mesh::error` says which.
    virtual Facets facets(double error) = 0;
    /// Lines and circles stay exact; other edges become arcs within `error`. Throws unless there is a closed body.
    virtual ZLevels z_levels(double error) = 0;
};

std::unique_ptr<Solid> open(const Source& source, Findings& findings);

void write_step(OutputFile& output, const SplineSurface& surface);
void write_step(OutputFile& output, const std::vector<SplineCurve>& curves);

}  // namespace tapecam::solid
