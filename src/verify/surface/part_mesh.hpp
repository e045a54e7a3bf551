// A mesh as the cutter meets it: a sheet of triangles with the part below it, indexed by place.
#pragma once

#include "verify/path/swept.hpp"

namespace tapecam::verify {

class PartMesh {
public:
    explicit PartMesh(const Mesh& mesh);

    [[nodiscard]] const Mesh& mesh() const { return mesh_; }
    [[nodiscard]] const Box3& bounds() const { return bounds_; }

    /// How deep the deepest point of the mesh gets inside the cutter and its shank, negative if they stay apart. It
    /// is at most the cutter's radius. A depth under `cutoff` is given as `cutoff`, and any over `enough` will do.
    [[nodiscard]] double depth(const Sweep& sweep, double cutoff, double enough = infinity) const;
    /// The greatest `RimDepth` among triangles that are at least `inside` deep in the cutter, as a bound that is exact
    /// for a cutter at rest.
    [[nodiscard]] double rim_depth(const Sweep& sweep, double inside) const;
    /// No point of the segment is farther than this from the mesh. It is exact for a point.
    [[nodiscard]] double farthest(Vec3 from, Vec3 to) const;
    /// Whether the mesh passes straight above a point.
    [[nodiscard]] bool covers(Vec3 point) const;

private:
    /// Visits the faces that may come nearer to the sweep than `within`, which the visitor may lower.
    template <class Visit>
    void near(const Sweep& sweep, const double& within, Visit visit) const;

    const Mesh& mesh_;
    Box3 bounds_;
    BoxTree<Vec3> tree_;
};

}  // namespace tapecam::verify
