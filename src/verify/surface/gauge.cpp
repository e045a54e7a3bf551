#include "verify/surface/gauge.hpp"

#include "job/placement/surface_passes.hpp"
#include "verify/surface/survey.hpp"

namespace tapecam::verify {
namespace {

/// The table is under the stock. Under a sheet there is more material, and a round end may roll over its lowest edge.
double lowest_allowed(const Specification& job, const Feature& feature, const Skin& skin) {
    const double bottom = skin.bounds().low.z;
    if (job.setup.stock) return std::min(job.setup.stock->low.z, bottom);
    return is_sheet(skin.mesh()) ? bottom - feature.tool.cutter.corner : bottom;
}

class SurfaceGauge final : public Gauge {
public:
    SurfaceGauge(const Specification& job, const Feature& feature, const Skin& skin)
        : job_(job), feature_(feature), skin_(skin), bottom_(lowest_allowed(job, feature, skin)) {}

    [[nodiscard]] Fault gouge(const Sweep& sweep, double ignore) const override {
        const Fault too_deep{bottom_ - sweep.lowest(), Element::floor};
        const double size = into_skin(skin_, sweep, std::max(ignore, too_deep.size) - feature_.allowance).size;
        return greater(too_deep, {size + feature_.allowance, Element::surface});
    }

    [[nodiscard]] Leftover leftover(const Cut& cut, const Progress& progress) const override {
        return survey(skin_, cut, job_, feature_, progress);
    }

    [[nodiscard]] double deviation(Vec3 point) const override {
        if (skin_.covers(point)) return -skin_.farthest(point, point);
        return skin_.covers(at_height(point.xy(), -infinity)) ? skin_.farthest(point, point) : infinity;
    }

    [[nodiscard]] bool is_open() const override { return true; }

    [[nodiscard]] Fault trespass(const Sweep& sweep, double ignore) const override {
        return into_skin(skin_, sweep, ignore);
    }

private:
    const Specification& job_;
    const Feature& feature_;
    const Skin& skin_;
    double bottom_;
};

}  // namespace

std::unique_ptr<const Gauge> surface_gauge(const Specification& job, const Feature& feature, const Skin& skin) {
    return std::make_unique<SurfaceGauge>(job, feature, skin);
}

Fault into_skin(const Skin& skin, const Sweep& sweep, double ignore) {
    // Once the mesh reaches the cutter's axis it can get no deeper inside it; the tip's own depth then says more.
    const double buried = sweep.cutter.radius - fineness;
    const double corner = sweep.cutter.corner;
    const bool may_bite = !sweep.cutter.is_ball() && ignore > corner;
    const double harmless = std::min(may_bite ? corner + (ignore - corner) / std::numbers::sqrt2 : ignore, buried);
    double depth = skin.depth(sweep, harmless, buried);
    const bool is_buried = depth > buried;
    if (depth > std::max(harmless, corner)) depth = std::max(depth, skin.bite(sweep, harmless));
    if (!is_buried) return {depth, Element::surface};
    const bool is_point = sweep.from == sweep.to;
    const double of_tip = is_point && !skin.covers(sweep.from) ? 0 : skin.farthest(sweep.from, sweep.to);
    return {std::max(depth, std::min(of_tip, skin.bounds().high.z - sweep.lowest())), Element::surface};
}

}  // namespace tapecam::verify
