// Facing: everything within the outer loops comes down to the floor. There are no walls, and the cutter overhangs.
#include "verify/flat/gauges.hpp"
#include "verify/flat/remains.hpp"

namespace tapecam::verify {
namespace {

Room area_to_face(const Drawing& drawing) {
    std::vector<Contour> outlines;
    for (const Loop& loop : drawing.loops)
        if (loop.depth == 0) outlines.push_back(loop.contour);
    return {Walls(outlines), true};
}

class FaceGauge final : public Gauge {
public:
    FaceGauge(const Job& job, const Operation& operation, double top)
        : job_(job), operation_(operation), top_(top), area_(area_to_face(*operation.drawing)) {
        // Room to run off the area, turn and come back.
        constexpr double overrun_in_radii = 4;
        range_ = area_.walls.bounds().grown(overrun_in_radii * operation.tool.cutter.radius + operation.lead);
        const Box2 stock = plan_of(job.stock_bounds());
        if (range_.contains(stock.low) && range_.contains(stock.high)) range_ = range_.grown(infinity);
    }

    [[nodiscard]] Fault gouge(const Sweep& sweep, double /*ignore*/) const override {
        const double astray =
            std::sqrt(std::max(range_.squared_distance(sweep.from.xy()), range_.squared_distance(sweep.to.xy())));
        return greater({operation_.floor() - sweep.lowest(), Feature::floor},
                       {std::min(astray, top_ - sweep.lowest()), Feature::top});
    }

    [[nodiscard]] Leftover leftover(const Cut& cut, const Progress& progress) const override {
        std::vector<Target> edges;
        for (const Segment& edge : area_.walls.segments()) edges.push_back({edge, operation_.floor()});
        const Remains remains(cut, job_, operation_, floor_width(operation_, job_.tolerance));
        Leftover left{remains.on(edges, Feature::floor, progress)};
        left.excess.add(remains.on(Floor{area_, operation_.floor(), 0, infinity, left.excess.depth.fault.size}));
        return left;
    }

    [[nodiscard]] double deviation(Vec3 point) const override {
        const double above_floor = point.z - operation_.floor();
        if (area_.holds(point.xy())) return above_floor;
        return range_.contains(point.xy()) ? std::min(above_floor, 0.0) : point.z - top_;
    }

private:
    const Job& job_;
    const Operation& operation_;
    double top_;
    Room area_;
    Box2 range_;  ///< of the axis
};

}  // namespace

std::unique_ptr<const Gauge> face_gauge(const Job& job, const Operation& operation, double top) {
    return std::make_unique<FaceGauge>(job, operation, top);
}

}  // namespace tapecam::verify
