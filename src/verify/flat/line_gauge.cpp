// Engraving and drilling: below the top, the cutter's axis stays on the drawn lines or the holes' centres, and it
// visits all of them at full depth.
#include "job/holes.hpp"
#include "verify/flat/gauges.hpp"
#include "verify/flat/remains.hpp"

namespace tapecam::verify {
namespace {

std::vector<Contour> lines_to_follow(const Job& job, const Operation& operation) {
    std::vector<Contour> lines;
    if (operation.kind == OperationKind::drill) {
        Warnings given_by_planner;
        for (const Hole& hole : holes_of(operation, job.tolerance, given_by_planner))
            lines.push_back({{{hole.centre}}});
        return lines;
    }
    for (const Loop& loop : operation.drawing->loops) lines.push_back(loop.contour);
    for (const Chain& chain : operation.drawing->chains) lines.push_back(chain.contour);
    return lines;
}

class LineGauge final : public Gauge {
public:
    LineGauge(const Job& job, const Operation& operation, double top)
        : job_(job),
          operation_(operation),
          top_(top),
          feature_(operation.kind == OperationKind::drill ? Feature::hole : Feature::line),
          lines_(lines_to_follow(job, operation)) {}

    [[nodiscard]] Fault gouge(const Sweep& sweep, double ignore) const override {
        const Fault into_top{top_ - sweep.lowest(), Feature::top};
        if (into_top.size <= ignore) return into_top;
        const double aside = lines_.farthest({sweep.from.xy(), sweep.to.xy()}) + sweep.cutter.radius - radius();
        return greater({operation_.floor() - sweep.lowest(), Feature::floor}, lesser(into_top, {aside, Feature::wall}));
    }

    [[nodiscard]] Leftover leftover(const Cut& cut, const Progress& progress) const override {
        std::vector<Target> targets;
        for (const Segment& line : lines_.segments()) targets.push_back({line, operation_.floor()});
        return {Remains(cut, job_, operation_, radius()).on(targets, feature_, progress)};
    }

    [[nodiscard]] double deviation(Vec3 point) const override {
        const double out = lines_.farthest({point.xy(), point.xy()});
        return std::max(point.z - top_, -cutter_distance(operation_.tool.cutter, out, point.z - operation_.floor()));
    }

    [[nodiscard]] double past_overcuts(const Sweep& sweep) const override {
        return operation_.kind == OperationKind::engrave ? gouge(sweep, -infinity).size : infinity;
    }

private:
    [[nodiscard]] double radius() const { return operation_.tool.cutter.radius; }

    const Job& job_;
    const Operation& operation_;
    double top_;
    Feature feature_;
    Walls lines_;
};

}  // namespace

std::unique_ptr<const Gauge> line_gauge(const Job& job, const Operation& operation, double top) {
    return std::make_unique<LineGauge>(job, operation, top);
}

}  // namespace tapecam::verify
