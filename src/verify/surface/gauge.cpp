#include "verify/surface/gauge.hpp"

#include "verify/surface/survey.hpp"

namespace tapecam::verify {
namespace {

class SurfaceGauge final : public Gauge {
public:
    SurfaceGauge(const Job& job, const Operation& operation, const Skin& skin)
        : job_(job),
          operation_(operation),
          skin_(skin),
          bottom_(std::min(skin.bounds().low.z, job.stock_bounds().low.z)) {}

    [[nodiscard]] Fault gouge(const Sweep& sweep, double ignore) const override {
        // A round end must pass below the part's lowest edge to touch it.
        const Fault too_deep{bottom_ - sweep.cutter.corner - sweep.lowest(), Feature::floor};
        const double size = into_skin(skin_, sweep, std::max(ignore, too_deep.size) - operation_.allowance).size;
        return greater(too_deep, {size + operation_.allowance, Feature::surface});
    }

    [[nodiscard]] Leftover leftover(const Cut& cut, const Progress& progress) const override {
        return survey(skin_, cut, job_, operation_, progress);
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
    const Job& job_;
    const Operation& operation_;
    const Skin& skin_;
    double bottom_;
};

}  // namespace

std::unique_ptr<const Gauge> surface_gauge(const Job& job, const Operation& operation, const Skin& skin) {
    return std::make_unique<SurfaceGauge>(job, operation, skin);
}

Fault into_skin(const Skin& skin, const Sweep& sweep, double ignore) {
    // Once the mesh reaches the cutter's axis it can get no deeper inside it; the tip's own depth then says more.
    const double buried = sweep.cutter.radius - fineness;
    const double depth = skin.depth(sweep, std::min(ignore, buried), buried);
    if (depth <= buried) return {depth, Feature::surface};
    const bool is_point = sweep.from == sweep.to;
    const double of_tip = is_point && !skin.covers(sweep.from) ? 0 : skin.farthest(sweep.from, sweep.to);
    return {std::max(sweep.cutter.radius, std::min(of_tip, skin.bounds().high.z - sweep.lowest())), Feature::surface};
}

}  // namespace tapecam::verify
