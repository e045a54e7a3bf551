// Facing: everything within the outer loops comes down to the floor. There are no walls, and the cutter overhangs.
#include "verify/flat/checkers.hpp"
#include "verify/flat/excess.hpp"

namespace tapecam::verify {
namespace {

Region area_to_face(const Drawing& drawing) {
    std::vector<Contour> outlines;
    for (const Loop& loop : drawing.loops)
        if (loop.depth == 0) outlines.push_back(loop.contour);
    return {Walls(outlines), true};
}

class FaceChecker final : public FeatureChecker {
public:
    FaceChecker(const Specification& job, const Feature& feature, double top)
        : job_(job), feature_(feature), top_(top), area_(area_to_face(*feature.drawing)) {
        // Room to run off the area, turn and come back.
        constexpr double overrun_in_radii = 4;
        range_ = area_.walls.bounds().grown(overrun_in_radii * feature.tool.cutter.radius);
        const Box2 stock = plan_of(job.stock_bounds());
        if (range_.contains(stock.low) && range_.contains(stock.high)) range_ = range_.grown(infinity);
    }

    [[nodiscard]] Violation gouge(const Sweep& sweep, double /*ignore*/) const override {
        const double astray =
            std::sqrt(std::max(range_.squared_distance(sweep.from.xy()), range_.squared_distance(sweep.to.xy())));
        return greater({feature_.floor() - sweep.lowest(), FeatureElement::floor},
                       {std::min(astray, top_ - sweep.lowest()), FeatureElement::top});
    }

    [[nodiscard]] Leftover leftover(const CutResult& result, const Progress& progress) const override {
        std::vector<Target> edges;
        for (const Segment& edge : area_.walls.segments()) edges.push_back({edge, feature_.floor()});
        const FlatExcess excess(result, job_, feature_, floor_width(feature_, job_.setup.tolerance));
        Leftover left{excess.on(edges, FeatureElement::floor, progress)};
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

std::unique_ptr<const FeatureChecker> face_checker(const Specification& job, const Feature& feature, double top) {
    return std::make_unique<FaceChecker>(job, feature, top);
}

}  // namespace tapecam::verify
