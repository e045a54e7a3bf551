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
    /// Adds a note for what no cutter could reach. It keeps the tabs that it finds, for `deviation`.
    [[nodiscard]] WorstPlaces excess(const CutResult& result, Findings& findings, const Progress& progress);
    /// How the places of gouge and excess are listed.
    [[nodiscard]] const Listing& listing() const { return listing_; }

    /// The gauges, in the job's order. A feature may have several.
    [[nodiscard]] std::size_t size() const { return entries_.size(); }
    [[nodiscard]] const Feature& feature(std::size_t entry) const { return *entries_[entry].feature; }
    [[nodiscard]] Fault gouge_of(std::size_t entry, const Sweep& sweep, double ignore) const {
        return gouge_by(entries_[entry], sweep, ignore);
    }
    [[nodiscard]] double off_course(std::size_t entry, Vec2 axis) const {
        return entries_[entry].gauge->off_course(axis);
    }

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
        double lowest = 0;  ///< of a flat feature: that the tip may go
        std::vector<Neighbour> neighbours{};
        TabZones tabs{};
    };

    /// A `Bound` for a sweep. `likeliest` is the entry to try first, and becomes the one that fits best.
    using Measure = std::function<Fault(const Sweep& sweep, double ignore, std::size_t& likeliest)>;

    static MeasureItem along(const Track& track, const Measure& measure);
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
    Listing listing_;
    std::map<const Model*, PartMesh> meshes_;
    std::vector<Entry> entries_;
    const PartMesh* solid_ = nullptr;
};

}  // namespace tapecam::verify
