// The part as one operation's cutter feels it: its faired surface if it has one, and else its mesh. It lies in the
// operation's frame, and the allowance is taken into the cutter, so that a height here is that of the real tip.
#pragma once

#include "job/job.hpp"
#include "toolpath/surface/faired_part.hpp"

namespace tapecam::toolpath::surface {

/// How the tolerance's fraction for passes is spent.
struct Fineness {
    double gap;        ///< a wall or a rim is found to within this
    double sampling;   ///< how far a chord between samples may be from the true path
    double thinning;   ///< how far dropping points may move it further
    double max_chord;  ///< no corner of the part can poke through a chord this short by more than `sampling`
};

/// A position of the tip.
struct Stand {
    Vec3 tip{};
    Vec3 normal{0, 0, 1};  ///< of the surface that the tip follows
    std::size_t face = no_face;
    bool wanted = false;  ///< the operation has work to do here
};

/// A run of cutting moves.
struct Pass {
    std::vector<Vec3> points{};
    bool closed = false;  ///< it then does not repeat its first point, and is not yet thinned
};

class Ground {
public:
    Ground(const Job& job, const Operation& operation);
    Ground(const Ground&) = delete;
    Ground& operator=(const Ground&) = delete;

    [[nodiscard]] const Operation& operation() const { return operation_; }
    [[nodiscard]] const DropCutter& part() const { return part_; }
    /// Grown by the allowance.
    [[nodiscard]] const Cutter& cutter() const { return cutter_; }
    [[nodiscard]] const Fineness& fineness() const { return fineness_; }
    [[nodiscard]] double setting() const { return setting_; }
    [[nodiscard]] double floor() const { return floor_; }
    [[nodiscard]] double top() const { return top_; }
    /// Around all places where the axis may be wanted.
    [[nodiscard]] const Box2& field() const { return field_; }
    [[nodiscard]] bool has_rims() const { return !rims_.empty(); }
    /// How far inside the mesh a stand may be, because it is on the faired surface.
    [[nodiscard]] double mesh_slack() const { return faired_ ? operation_.feature.model->mesh.error : 0; }
    [[nodiscard]] Vec3 in_job(Vec3 point) const { return at_height(frame_.in_job(point.xy()), point.z); }

    /// The cutter lowered until the part holds it, or its tip is at `lowest`.
    [[nodiscard]] Rest drop(Vec2 axis, double lowest, std::size_t hint) const;
    /// The same, with only the ground at one face in the way.
    [[nodiscard]] Rest drop_on(std::size_t face, Vec2 axis, double lowest) const;

    /// The cutter lowered as far as it goes.
    [[nodiscard]] Stand stand(Vec2 axis, std::size_t hint) const;
    /// The cutter at `tip`, where it bears on the part as in `rest`.
    [[nodiscard]] Stand stand_of(Vec3 tip, const Rest& rest) const;

private:
    [[nodiscard]] Mesh own_mesh() const;
    [[nodiscard]] bool falls_off_rim(Vec3 tip, const Rest& rest) const;

    const Operation& operation_;
    double setting_;
    Cutter cutter_;
    Fineness fineness_;
    double floor_;
    double top_;
    Box2 stock_;  ///< in the job's frame
    Frame frame_;
    DropCutter part_;
    std::vector<FacetParts> rims_;  ///< only of a sheet
    std::optional<FairedPart> faired_;
    Box2 field_;
};

}  // namespace tapecam::toolpath::surface
