// A whole job as the verifier sees it. Which operation a move belongs to is never assumed: the cutter may be wherever
// any operation allows it, and stock counts as gone whichever tool took it.
#pragma once

#include <map>

#include "verify/gauge.hpp"
#include "verify/surface/part_mesh.hpp"

namespace tapecam::verify {

class Design {
public:
    explicit Design(const Specification& job);

    /// The height of the part's highest point.
    [[nodiscard]] double top() const { return top_; }

    /// Whether all operations are flat, so that faults are either sideways or in depth.
    [[nodiscard]] bool is_flat() const;

    [[nodiscard]] WorstPlaces gouge(const Track& track, const Progress& progress) const;
    /// Adds a note for what no cutter could reach.
    [[nodiscard]] WorstPlaces excess(const TrackIndex& cut, Findings& findings, const Progress& progress) const;
    /// The fastest that an operation with this tool may make this move, or `speed` itself if every one may.
    [[nodiscard]] Feed allowed_feed(const Sweep& sweep, int tool, Feed speed) const;
    /// As `CutStock::deviations`.
    [[nodiscard]] double deviation(Vec3 point) const;

private:
    /// Another open operation, whose part stands in this one's waste.
    struct Neighbour {
        const Gauge* gauge;
        bool shares_part;  ///< this one's walls lie in that part, so it is meant to cut into it along them
    };
    struct Entry {
        const Feature* feature;
        std::unique_ptr<const Gauge> gauge;
        std::vector<Neighbour> neighbours{};
    };

    /// A `Bound` for a sweep. `likeliest` is the entry to try first, and becomes the one that fits best.
    using Measure = std::function<Fault(const Sweep& sweep, double ignore, std::size_t& likeliest)>;

    static Worst worst_along(const Track& track, const Measure& measure, const Progress& progress);
    [[nodiscard]] Worst gouge_one_way(const Track& track, bool in_depth, double overall,
                                      const Progress& progress) const;
    Gauges gauges_of(const Feature& feature);
    const PartMesh& mesh_of(const Model& model);
    void find_neighbours(Entry& entry) const;
    [[nodiscard]] static Fault gouge_by(const Entry& entry, const Sweep& sweep, double ignore);
    [[nodiscard]] Fault gouge(const Sweep& sweep, double ignore, std::size_t& likeliest) const;
    [[nodiscard]] Fault into_solid(const Sweep& sweep, double ignore) const;

    const Specification& job_;
    double top_;
    std::map<const Model*, PartMesh> meshes_;
    std::vector<Entry> entries_;
    const PartMesh* solid_ = nullptr;
};

}  // namespace tapecam::verify
