// Engraving and drilling: below the top, the cutter's axis stays on the drawn lines or the holes' centres, and it
// visits all of them at full depth.
#include "job/placement/holes.hpp"
#include "verify/flat/excess.hpp"
#include "verify/flat/gauges.hpp"

namespace tapecam::verify {
namespace {

std::vector<Contour> lines_to_follow(const Specification& job, const Feature& feature) {
    std::vector<Contour> lines;
    if (feature.kind == OperationKind::drill) {
        Findings given_by_planner;
        for (const Hole& hole : holes_of(feature, job.setup.tolerance, given_by_planner))
            lines.push_back({{{hole.centre}}});
        return lines;
    }
    for (const Loop& loop : feature.drawing->loops) lines.push_back(loop.contour);
    for (const Chain& chain : feature.drawing->chains) lines.push_back(chain.contour);
    return lines;
}

class LineGauge final : public Gauge {
public:
    LineGauge(const Specification& job, const Feature& feature, double top)
        : job_(job),
          feature_(feature),
          top_(top),
          element_(feature.kind == OperationKind::drill ? Element::hole : Element::line),
          lines_(lines_to_follow(job, feature)) {}

    [[nodiscard]] Fault gouge(const Sweep& sweep, double ignore) const override {
        const Fault into_top{top_ - sweep.lowest(), Element::top};
        if (into_top.size <= ignore) return into_top;
        const double aside = lines_.farthest({sweep.from.xy(), sweep.to.xy()}) + sweep.cutter.radius - radius();
        return greater({feature_.floor() - sweep.lowest(), Element::floor}, lesser(into_top, {aside, Element::wall}));
    }

    [[nodiscard]] Leftover leftover(const TrackIndex& cut, const Progress& progress) const override {
        std::vector<Target> targets;
        for (const Segment& line : lines_.segments()) targets.push_back({line, feature_.floor()});
        return {FlatExcess(cut, job_, feature_, radius()).on(targets, element_, progress)};
    }

    [[nodiscard]] double deviation(Vec3 point) const override {
        const double out = lines_.farthest({point.xy(), point.xy()});
        return std::max(point.z - top_, -cutter_distance(feature_.tool.cutter, out, point.z - feature_.floor()));
    }

    [[nodiscard]] double past_overcuts(const Sweep& sweep) const override {
        return feature_.kind == OperationKind::engrave ? gouge(sweep, -infinity).size : infinity;
    }

private:
    [[nodiscard]] double radius() const { return feature_.tool.cutter.radius; }

    const Specification& job_;
    const Feature& feature_;
    double top_;
    Element element_;
    Walls lines_;
};

}  // namespace

std::unique_ptr<const Gauge> line_gauge(const Specification& job, const Feature& feature, double top) {
    return std::make_unique<LineGauge>(job, feature, top);
}

}  // namespace tapecam::verify
