#include "verify/surface/surface_gauge.hpp"

#include "job/placement/surface_passes.hpp"
#include "verify/surface/excess.hpp"

namespace tapecam::verify {
namespace {

/// The table is under the stock. Under a sheet there is more material, and a round end may roll over its lowest edge.
double lowest_allowed(const Specification& job, const Feature& feature, const PartMesh& part) {
    const double bottom = part.bounds().low.z;
    if (job.setup.stock) return std::min(job.setup.stock->low.z, bottom);
    return is_sheet(part.mesh()) ? bottom - feature.tool.cutter.corner : bottom;
}

class SurfaceGauge final : public Gauge {
public:
    SurfaceGauge(const Specification& job, const Feature& feature, const PartMesh& part)
        : job_(job), feature_(feature), part_(part), bottom_(lowest_allowed(job, feature, part)) {}

    [[nodiscard]] Fault gouge(const Sweep& sweep, double ignore) const override {
        const Fault too_deep{bottom_ - sweep.lowest(), Element::floor};
        const double size = into_mesh(part_, sweep, std::max(ignore, too_deep.size) - feature_.allowance).size;
        return greater(too_deep, {size + feature_.allowance, Element::surface});
    }

    [[nodiscard]] Leftover leftover(const TrackIndex& cut, const Progress& progress) const override {
        return surface_excess(part_, cut, job_, feature_, progress);
    }

    [[nodiscard]] double deviation(Vec3 point) const override {
        if (part_.covers(point)) return -part_.farthest(point, point);
        return part_.covers(at_height(point.xy(), -infinity)) ? part_.farthest(point, point) : infinity;
    }

    [[nodiscard]] bool is_open() const override { return true; }

    [[nodiscard]] Fault into_part(const Sweep& sweep, double ignore) const override {
        return into_mesh(part_, sweep, ignore);
    }

private:
    const Specification& job_;
    const Feature& feature_;
    const PartMesh& part_;
    double bottom_;
};

}  // namespace

std::unique_ptr<const Gauge> surface_gauge(const Specification& job, const Feature& feature, const PartMesh& part) {
    return std::make_unique<SurfaceGauge>(job, feature, part);
}

Fault into_mesh(const PartMesh& part, const Sweep& sweep, double ignore) {
    // Once the mesh reaches the cutter's axis it can get no deeper inside it; the tip's own depth then says more.
    const double buried = sweep.cutter.radius - precision;
    const double corner = sweep.cutter.corner;
    const bool rim_may_sink = !sweep.cutter.is_ball() && ignore > corner;
    const double harmless = std::min(rim_may_sink ? corner + (ignore - corner) / std::numbers::sqrt2 : ignore, buried);
    double depth = part.depth(sweep, harmless, buried);
    const bool is_buried = depth > buried;
    if (depth > std::max(harmless, corner)) depth = std::max(depth, part.rim_depth(sweep, harmless));
    if (!is_buried) return {depth, Element::surface};
    const bool is_point = sweep.from == sweep.to;
    const double of_tip = is_point && !part.covers(sweep.from) ? 0 : part.farthest(sweep.from, sweep.to);
    return {std::max(depth, std::min(of_tip, part.bounds().high.z - sweep.lowest())), Element::surface};
}

}  // namespace tapecam::verify
