#include "verify/surface/measured_points.hpp"

#include <fmt/core.h>

#include <set>

#include "base/files.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "verify/incidents.hpp"

namespace tapecam::verify {
namespace {

struct CutPoint {
    const MeasuredPoint* point;
    double depth;
    double allowed;
    std::size_t stroke;
};

class PointGauge {
public:
    PointGauge(const PartChecker& part_checker, const TipPathIndex& index, const Model& model)
        : part_checker_(part_checker), index_(index), model_(model), tolerance_(part_checker.threshold().limit) {
        for (std::size_t entry = 0; entry < part_checker.size(); ++entry) {
            if (part_checker.feature(entry).model.get() != &model) continue;
            entries_.push_back(entry);
            undersize_ = std::max(undersize_, -part_checker.feature(entry).allowance);
        }
    }

    /// The deepest first.
    [[nodiscard]] std::vector<CutPoint> cut_points() const {
        constexpr std::size_t batch_size = 4096;
        const std::vector<MeasuredPoint>& points = model_.points;
        std::vector<std::vector<CutPoint>> batches(points.size() / batch_size + 1);
        parallel_for(batches.size(), [&](std::size_t batch) {
            for (std::size_t i = batch * batch_size; i < std::min((batch + 1) * batch_size, points.size()); ++i)
                if (const std::optional<CutPoint> cut = cut_into(points[i])) batches[batch].push_back(*cut);
        });
        std::vector<CutPoint> all;
        for (const std::vector<CutPoint>& batch : batches) all.insert(all.end(), batch.begin(), batch.end());
        std::ranges::stable_sort(all, std::greater{}, &CutPoint::depth);
        return all;
    }

    /// `count` points are cut in one place, and `cut` is the deepest of them.
    [[nodiscard]] Incident incident(const CutPoint& cut, std::size_t count) const {
        // A little over the limit may be the long tail of real noise.
        const bool is_spoiled = cut.depth > 2 * cut.allowed && !model_.smoothed_on_request;
        return {is_spoiled ? Severity::alarm : Severity::caution, Code::fit,
                fmt::format("the cutter goes {:.3f} mm into the measured point on line {} of {}{}, where the tolerance "
                            "and the noise explain {:.3f} mm",
                            cut.depth, cut.point->line, input_name(model_.file),
                            count > 1 ? " and into " + counted(count - 1, "other") + " near it" : "", cut.allowed),
                model_.smoothed_on_request ? "Give a smaller --smoothness, or none, if the part has that shape"
                                           : "The faired surface lies under the points there. Measure that place more "
                                             "densely, or give a larger --tolerance",
                deviation_of(index_.tip_path(), {{cut.depth, FeatureElement::surface}, cut.point->place, cut.stroke})};
    }

private:
    [[nodiscard]] std::optional<CutPoint> cut_into(const MeasuredPoint& point) const {
        // Normal noise goes so far to one side once in three million points.
        constexpr double deviations = 5;
        const double allowed = tolerance_ + deviations * point.noise + undersize_;
        const NearestStroke deepest = index_.closest(SweptDistance{point.place}, {.within = -allowed});
        if (deepest.stroke == no_stroke) return std::nullopt;
        // A stroke that goes into the surface too is a gouge, which is said already, or another operation's cut.
        const TipPath& tip_path = index_.tip_path();
        const Sweep sweep{deepest.from, deepest.to, tip_path.block_state_of(tip_path.strokes[deepest.stroke]).cutter()};
        const double limit = tolerance_ + deepest.slack;
        const auto follows = [&](std::size_t entry) {
            return part_checker_.gouge_of(entry, sweep, limit).size <= limit;
        };
        if (std::ranges::none_of(entries_, follows)) return std::nullopt;
        return CutPoint{&point, -deepest.gap, allowed, deepest.stroke};
    }

    const PartChecker& part_checker_;
    const TipPathIndex& index_;
    const Model& model_;
    double tolerance_;
    double undersize_ = 0;  ///< by how much the job asks to cut into the part
    std::vector<std::size_t> entries_;
};

void add_incidents(const PointGauge& checker, std::vector<Incident>& incidents) {
    constexpr double place_radius = 10;
    constexpr std::size_t maximum_places = 200;
    std::vector<std::pair<CutPoint, std::size_t>> places;
    for (const CutPoint& cut : checker.cut_points()) {
        const auto place = std::ranges::find_if(places, [&](const auto& known) {
            return distance(known.first.point->place, cut.point->place) < place_radius;
        });
        if (place != places.end()) {
            ++place->second;
        } else if (places.size() < maximum_places) {
            places.emplace_back(cut, 1);
        }
    }
    for (const auto& [deepest, count] : places) incidents.push_back(checker.incident(deepest, count));
}

}  // namespace

void measure_points(const PartChecker& part_checker, const TipPathIndex& index, Findings& findings) {
    std::set<const Model*> measured;
    std::vector<Incident> incidents;
    for (std::size_t entry = 0; entry < part_checker.size(); ++entry)
        if (const Model* model = part_checker.feature(entry).model.get();
            model != nullptr && !model->points.empty() && measured.insert(model).second)
            add_incidents(PointGauge(part_checker, index, *model), incidents);
    add_findings(std::move(incidents), part_checker.threshold().limit, findings);
}

}  // namespace tapecam::verify
