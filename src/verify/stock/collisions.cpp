#include "verify/stock/collisions.hpp"

#include <fmt/core.h>

#include "verify/limits.hpp"

namespace tapecam::verify {
namespace {

/// Finds stock in the way of a stroke by trying points on the cutter's surface against the earlier strokes. There is no
/// grid, so a small cutter in a large sheet is judged as finely as any other.
class Feeler {
public:
    Feeler(const TrackIndex& cut, const StockRules& rules)
        : cut_(cut), graze_(2 * rules.tolerance), stock_(rules.stock.grown(-graze_)) {
        // Stock thinner than a graze must still be felt.
        stock_.high.z = rules.stock.high.z - rules.tolerance;
        stock_.low.z = std::min(stock_.low.z, stock_.high.z);
    }

    /// The first place along the stroke where the tip is when the cutter meets stock.
    std::optional<Vec3> first_touch(const Stroke& stroke, const Cutter& cutter, std::size_t before) {
        graze_now_ = graze_ + stroke.wander;
        return touch_between(stroke.from, stroke.to, cutter, before);
    }

private:
    std::optional<Vec3> touch_between(Vec3 from, Vec3 to, const Cutter& cutter, std::size_t before) {
        const Vec3 reach{cutter.radius, cutter.radius, 0};
        const Box3 swept{lower(from, to) - reach, at_height((upper(from, to) + reach).xy(), infinity)};
        if (!swept.overlaps(stock_) || retraces(from, to, cutter, before)) return std::nullopt;
        if (distance(from, to) <= std::max(cutter.radius / 2, graze_))
            return touches(to, cutter, before) ? std::optional(to) : std::nullopt;
        const Vec3 middle = (from + to) / 2;
        const std::optional<Vec3> first = touch_between(from, middle, cutter, before);
        return first ? first : touch_between(middle, to, cutter, before);
    }

    /// How far a cutter at a place sticks out of an earlier sweep, at most.
    struct Overhang {
        Vec3 tip;
        Cutter cutter;

        [[nodiscard]] double to(Vec3 from, Vec3 to, const Conditions& earlier) const {
            const double larger = std::max(cutter.radius - earlier.cutter.radius, 0.0) +
                                  std::max(earlier.cutter.corner - cutter.corner, 0.0);
            return swept_distance({from, to, {}}, tip) + larger;
        }
        [[nodiscard]] double at_least(const Box3& box, const Cutter& /*earlier*/) const {
            return SweptDistance{tip}.at_least(box, {});
        }
    };

    /// The usual case, and quick: it stays in the wake of one earlier stroke.
    bool retraces(Vec3 from, Vec3 to, const Cutter& cutter, std::size_t before) {
        const NearestStroke nearest =
            cut_.closest(Overhang{(from + to) / 2, cutter}, {graze_ / 2, graze_now_, hint_, before});
        if (nearest.stroke == no_stroke) return false;
        hint_ = nearest.stroke;
        return std::max(cut_.at_most(Overhang{from, cutter}, nearest), cut_.at_most(Overhang{to, cutter}, nearest)) <=
               graze_now_;
    }

    bool touches(Vec3 tip, const Cutter& cutter, std::size_t before) {
        constexpr int rings = 5;
        constexpr int points_a_ring = 7;  // times the ring's number
        if (retraces(tip, tip, cutter, before)) return false;
        for (int ring = rings; ring >= 0; --ring) {
            const double out = cutter.radius * ring / rings;
            const int count = std::max(1, ring * points_a_ring);
            for (int i = 0; i < count; ++i) {
                const Vec2 place = tip.xy() + direction(2 * pi * i / count) * out;
                if (is_stock(at_height(place, std::max(tip.z + cutter.height_at(out), stock_.low.z)), before))
                    return true;
            }
        }
        return false;
    }

    bool is_stock(Vec3 point, std::size_t before) {
        if (!stock_.contains(point)) return false;
        const NearestStroke nearest = cut_.closest(SweptDistance{point}, {graze_now_, graze_now_, hint_, before});
        if (nearest.stroke != no_stroke) hint_ = nearest.stroke;
        return nearest.stroke == no_stroke;
    }

    const TrackIndex& cut_;
    double graze_;  ///< two cuts of one wall may each be off by the tolerance, so less than this is not a touch
    double graze_now_ = 0;
    Box3 stock_;
    std::size_t hint_ = no_stroke;
};

/// Says what is wrong with a stroke if it turns out to cut; empty if nothing would be.
using Complaint = std::function<std::string(const Stroke&, const Conditions&)>;

bool is_retract(const Stroke& stroke) {
    return stroke.to.z >= stroke.from.z && stroke.step_count == 0 &&
           distance(stroke.from.xy(), stroke.to.xy()) < tolerance::coincident;
}

std::optional<Finding> first_collision(const TrackIndex& cut, const StockRules& rules, Code code,
                                       const Complaint& complaint_about) {
    const Track& track = cut.track();
    Feeler feeler(cut, rules);
    // Suspect strokes in a row are judged together, or short ones could each take a shaving too thin to count.
    std::size_t first_suspect = 0;
    for (std::size_t index = 0; index < track.strokes.size(); ++index) {
        const Stroke stroke = track.strokes[index];
        if (is_retract(stroke) || std::min(stroke.from.z, stroke.to.z) >= rules.stock.high.z) continue;
        const Conditions& conditions = track.conditions_of(stroke);
        const std::string complaint = complaint_about(stroke, conditions);
        if (complaint.empty()) {
            first_suspect = index + 1;
        } else if (const std::optional<Vec3> tip = feeler.first_touch(stroke, conditions.cutter, first_suspect)) {
            return alarm_at(code, complaint, track.locate(index, *tip));
        }
    }
    return std::nullopt;
}

/// A recording has no feed words, so its feed is timed, less what pulses and tape speed could add.
Feed feed_of(const Track& track, const Stroke& stroke) {
    constexpr double doubtful_pulses = 8;
    constexpr double doubtful_fraction = 0.1;
    const Conditions& conditions = track.conditions_of(stroke);
    if (conditions.origin || stroke.end <= stroke.start) return conditions.feed;
    const double sure_length = std::max(0.0, distance(stroke.from, stroke.to) - doubtful_pulses * track.pulse);
    const Feed timed = feed_over(sure_length * (1 - doubtful_fraction), stroke.end - stroke.start);
    return conditions.feed > Feed(0) ? std::min(timed, conditions.feed) : timed;
}

}  // namespace

Findings collisions(const TrackIndex& cut, const StockRules& rules) {
    Findings alarms;
    const auto look_for = [&](Code code, const Complaint& complaint) {
        if (std::optional<Finding> alarm = first_collision(cut, rules, code, complaint)) alarms.push_back(*alarm);
    };
    look_for(Code::rapid_in_stock, [](const Stroke&, const Conditions& conditions) {
        return conditions.rapid ? "a rapid runs into stock that has not been cut" : "";
    });
    if (rules.spindle_is_switched)
        look_for(Code::spindle_off, [](const Stroke&, const Conditions& conditions) {
            return conditions.spindle ? "" : "the cutter enters stock with the spindle off";
        });
    if (rules.design != nullptr)
        look_for(Code::feed, [&](const Stroke& stroke, const Conditions& conditions) -> std::string {
            if (conditions.rapid) return "";
            const Feed speed = feed_of(cut.track(), stroke);
            const Feed allowed =
                rules.design->allowed_feed({stroke.from, stroke.to, conditions.cutter}, conditions.tool, speed);
            if (speed <= allowed * feed_margin) return "";
            return fmt::format("a cut runs at {:.5g} mm/min, over the {:.5g} mm/min asked for", speed.value,
                               allowed.value);
        });
    return alarms;
}

}  // namespace tapecam::verify
