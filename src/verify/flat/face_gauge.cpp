// Facing: everything within the outer loops comes down to the floor. There are no walls, and the cutter overhangs.
#include "verify/flat/excess.hpp"
#include "verify/flat/gauges.hpp"

namespace tapecam::verify {
namespace {

Region area_to_face(const Drawing& drawing) {
    std::vector<Contour> outlines;
    for (const Loop& loop : drawing.loops)
        if (loop.depth == 0) outlines.push_back(loop.contour);
    return {Walls(outlines), true};
}

class FaceGauge final : public Gauge {
public:
    FaceGauge(const Specification& job, const Feature& feature, double top)
        : job_(job), feature_(feature), top_(top), area_(area_to_face(*feature.drawing)) {
        // Room to run off the area, turn and come back.
        constexpr double overrun_in_radii = 4;
        range_ = area_.walls.bounds().grown(overrun_in_radii * feature.tool.cutter.radius);
        const Box2 stock = plan_of(job.stock_bounds());
        if (range_.contains(stock.low) && range_.contains(stock.high)) range_ = range_.grown(infinity);
    }

    [[nodiscard]] Fault gouge(const Sweep& sweep, double /*ignore*/) const override {
        const double astray =
            std::sqrt(std::max(range_.squared_distance(sweep.from.xy()), range_.squared_distance(sweep.to.xy())));
        return greater({feature_.floor() - sweep.lowest(), Element::floor},
                       {std::min(astray, top_ - sweep.lowest()), Element::top});
    }

    [[nodiscard]] Leftover leftover(const CutResult& result, const Progress& progress) const override {
        std::vector<Target> edges;
        for (const Segment& edge : area_.walls.segments()) edges.push_back({edge, feature_.floor()});
        const FlatExcess excess(result, job_, feature_, floor_width(feature_, job_.setup.tolerance));
        Leftover left{excess.on(edges, Element::floor, progress)};
        left.excess.add(excess.on(Floor{area_, feature_.floor(), 0, infinity, left.excess.depth.fault.size}));
        return left;
    }

    [[nodiscard]] double deviation(Vec3 point, const TabZones& /*tabs*/) const override {
        const double above_floor = point.z - feature_.floor();
        if (area_.holds(point.xy())) return above_floor;
        return range_.contains(point.xy()) ? std::min(above_floor, 0.0) : point.z - top_;
    }

private:
    const Specification& job_;
    const Feature& feature_;
    double top_;
    Region area_;
    Box2 range_;  ///< of the axis
};

}  // namespace

std::unique_ptr<const Gauge> face_gauge(const Specification& job, const Feature& feature, double top) {
    return std::make_unique<FaceGauge>(job, feature, top);
}

}  // namespace tapecam::verify
