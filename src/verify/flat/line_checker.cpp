// Engraving and drilling: below the top, the cutter's axis stays on the drawn lines or the holes' centres, and it
// visits all of them at full depth.
#include <fmt/core.h>

#include <map>

#include "base/text.hpp"
#include "verify/depths.hpp"
#include "verify/flat/checkers.hpp"
#include "verify/flat/excess.hpp"
#include "verify/flat/holes.hpp"

namespace tapecam::verify {
namespace {

/// A hole that is drawn smaller than the drill would be spoilt by it.
bool is_too_small(const Circle& hole, const Feature& feature, double tolerance) {
    return hole.radius > 0 && hole.radius < feature.tool.cutter.radius - tolerance / 2;
}

std::vector<Contour> lines_to_follow(const Feature& feature, const std::vector<Circle>& holes, double tolerance) {
    std::vector<Contour> lines;
    if (feature.kind == OperationKind::drill) {
        for (const Circle& hole : holes)
            if (!is_too_small(hole, feature, tolerance)) lines.push_back({{{hole.centre}}});
        return lines;
    }
    for (const Loop& loop : feature.drawing->loops) lines.push_back(loop.contour);
    for (const Chain& chain : feature.drawing->chains) lines.push_back(chain.contour);
    return lines;
}

class LineChecker final : public FeatureChecker {
public:
    LineChecker(const Specification& job, const Feature& feature, double top)
        : job_(job),
          feature_(feature),
          top_(top),
          lowest_(lowest_allowed(job.setup, feature)),
          element_(feature.kind == OperationKind::drill ? FeatureElement::hole : FeatureElement::line),
          holes_(element_ == FeatureElement::hole ? drawn_holes(*feature.drawing, job.setup.tolerance)
                                                  : std::vector<Circle>{}),
          lines_(lines_to_follow(feature, holes_, job.setup.tolerance)) {}

    [[nodiscard]] Violation gouge(const Sweep& sweep, double cutoff) const override {
        const Violation into_top{top_ - sweep.lowest(), FeatureElement::top};
        if (into_top.size <= cutoff) return into_top;
        const double aside = lines_.farthest({sweep.from.xy(), sweep.to.xy()}) + sweep.cutter.radius - radius();
        return greater({lowest_ - sweep.lowest(), FeatureElement::floor},
                       lesser(into_top, {aside, FeatureElement::wall}));
    }

    [[nodiscard]] Leftover leftover(const CutResult& result, const Progress& progress) const override {
        std::vector<Target> targets;
        const double floor = floor_to_reach(job_.setup, feature_);
        for (const Segment& line : lines_.segments()) targets.push_back({line, floor});
        return {.excess = FlatExcess(result, job_, feature_, radius()).on(targets, element_, progress),
                .notes = holes_not_made(result)};
    }

    [[nodiscard]] double deviation(Vec3 point, const TabZones& /*tabs*/) const override {
        const double out = lines_.farthest({point.xy(), point.xy()});
        return std::max(point.z - top_, -cutter_distance(feature_.tool.cutter, out,
                                                         point.z - std::clamp(point.z, lowest_, feature_.floor())));
    }

    [[nodiscard]] double past_overcuts(const Sweep& sweep) const override {
        return feature_.kind == OperationKind::engrave ? gouge(sweep, -infinity).size : infinity;
    }

private:
    [[nodiscard]] double radius() const { return feature_.tool.cutter.radius; }

    /// Those of another size than the drill, unless another tool has made them. There is a note for each size.
    [[nodiscard]] Findings holes_not_made(const CutResult& result) const {
        constexpr std::size_t maximum_named = 8;
        constexpr int rim_points = 8;
        const double tolerance = job_.setup.tolerance;
        const FlatExcess excess(result, job_, feature_, 0);
        std::map<std::pair<bool, std::string>, std::vector<Vec2>> by_size;
        std::size_t hint = no_stroke;
        for (const Circle& hole : holes_) {
            const bool too_small = is_too_small(hole, feature_, tolerance);
            if (!too_small && hole.radius <= radius() + tolerance) continue;
            // A counterbore or a shallower hole is made too, so the rim is tried just below the top.
            const double height = feature_.top - std::min(feature_.depth, 4 * tolerance);
            bool is_made = true;
            for (int i = 0; i < rim_points && is_made; ++i) {
                const Vec2 rim = hole.centre + direction(2 * pi * i / rim_points) * hole.radius;
                is_made = excess.at(at_height(rim, height), tolerance, hint) <= tolerance;
            }
            if (!is_made) by_size[{too_small, fixed(2 * hole.radius, 2)}].push_back(hole.centre);
        }
        Findings notes;
        for (const auto& [size, centres] : by_size) {
            std::vector<std::string> places;
            for (const Vec2 centre : std::span(centres).first(std::min(centres.size(), maximum_named)))
                places.push_back(place_text(centre));
            if (centres.size() > maximum_named)
                places.push_back(fmt::format("and {} more", centres.size() - maximum_named));
            notes.push_back(
                note(Code::hole_size, "",
                     fmt::format("the tape {} {} drawn at {} mm, {} than the {:g} mm drill: {}",
                                 size.first ? "does not make" : "leaves undersize", counted(centres.size(), "hole"),
                                 size.second, size.first ? "smaller" : "larger", 2 * radius(), joined(places)))
                    .at(at_height(centres.front(), feature_.top)));
        }
        return notes;
    }

    const Specification& job_;
    const Feature& feature_;
    double top_;
    double lowest_;
    FeatureElement element_;
    std::vector<Circle> holes_;
    Walls lines_;
};

}  // namespace

std::unique_ptr<const FeatureChecker> line_checker(const Specification& job, const Feature& feature, double top) {
    return std::make_unique<LineChecker>(job, feature, top);
}

}  // namespace tapecam::verify
