#include "postprocessors/fitting/chords.hpp"

#include <bit>
#include <utility>

#include "postprocessors/fitting/pieces.hpp"

namespace tapecam::post {
namespace {

/// A DDA lags its line by less than a pulse on each axis, and splitting a move rounds by half a pulse more.
constexpr double dda_wander = 1.5 * std::numbers::sqrt3;

/// A chord is shortened by this fraction between trials at first, and by more after `fine_trials` of them.
constexpr double fine_shortening = 0.015;
constexpr double coarse_shortening = 0.12;
constexpr int fine_trials = 14;

/// A binary block that would idle for more of its time than this is shortened to fit a smaller time.
constexpr double maximum_idle_fraction = 0.08;

}  // namespace

ChordFinder::ChordFinder(const machine::Machine& machine, const PulseGrid& grid, const Polyline& polyline,
                         std::optional<Feed> feed, double tolerance, double outward_offset)
    : machine_(machine),
      grid_(grid),
      polyline_(polyline),
      feed_(feed),
      tolerance_(tolerance),
      outward_offset_(outward_offset * tolerance) {
    const bool fine_dda =
        machine.interpolation.kind == machine::Interpolator::dda && dda_wander * machine.pulse < tolerance / 6;
    needs_trials_ = machine.issues_pulses() && !fine_dda;
    wander_ = fine_dda ? dda_wander * machine.pulse : 0;
}

ChordEnd ChordFinder::next(const ChordEnd& from) {
    // Half a pulse is left for rounding, or the first trials would nearly always fail.
    const double aim = std::max(tolerance_ - wander_ - grid_.pulse / 2, tolerance_ / 2);
    double place = farthest_reach(polyline_, from.place, last_length_, grid_.pulse, [&](double last) {
        const Vec3 off = last < polyline_.length() ? outward(from.place, last) * outward_offset_ : Vec3{};
        return chord_follows(from, last, polyline_.at(last) + off,
                             std::max(aim, distance(grid_.place(from.at), polyline_.at(from.place))));
    });
    last_length_ = place - from.place;
    for (int trial = 0; place - from.place > grid_.pulse || place == polyline_.length(); ++trial) {
        place = fitted_to_time(from, place);
        if (const std::optional<ChordEnd> found = try_place(from, place)) return *found;
        if (place - from.place <= grid_.pulse) break;
        place -= (place - from.place) * (trial < fine_trials ? fine_shortening : coarse_shortening);
    }
    return single_step(from);
}

/// The direction from the inside of the bend to its outside at `last`, or zero if the stretch is straight.
Vec3 ChordFinder::outward(double first, double last) const {
    if (outward_offset_ == 0) return {};
    // The bend is judged around the chord's end, since the next chord must start from there.
    const double reach = std::min((last - first) / 2, polyline_.length() - last);
    const Vec3 before = polyline_.at(last - reach);
    const Vec3 after = polyline_.at(last + reach);
    const Vec3 here = polyline_.at(last);
    const Vec3 bulge = here - between(before, after, nearest_fraction(here, before, after));
    return length(bulge) > tolerance_ / 4 ? unit(bulge) : Vec3{};
}

bool ChordFinder::chord_follows(const ChordEnd& from, double place, Vec3 to, double tolerance) const {
    DeviationCheck check(polyline_, from.place, place, grid_.place(from.at), to, tolerance);
    return check.add(to) && check.finish();
}

bool ChordFinder::pulses_follow(const ChordEnd& from, const ChordEnd& to) const {
    DeviationCheck check(polyline_, from.place, to.place, grid_.place(from.at), grid_.place(to.at), tolerance_);
    Pulses done;
    for (const Pulses end : pieces_of(to.at - from.at, feed_, machine_)) {
        const Pulses start = from.at + done;
        const auto step = [&](std::int64_t, Pulses at) { return check.add(grid_.place(start + at)); };
        const bool dda = machine_.interpolation.kind == machine::Interpolator::dda;
        if (!(dda ? control::run_dda_line(end - done, step) : control::run_rate_multiplier(end - done, step)))
            return false;
        done = end;
    }
    return check.finish();
}

std::optional<ChordEnd> ChordFinder::try_place(const ChordEnd& from, double place) const {
    const Vec3 on_polyline = polyline_.at(place);
    const Vec3 off = place < polyline_.length() ? outward(from.place, place) * outward_offset_ : Vec3{};
    std::optional<Pulses> tried;
    for (const double fraction : {1.0, 0.6, 0.0}) {
        const ChordEnd to{grid_.nearest(on_polyline + off * fraction), place};
        if (std::exchange(tried, to.at) == to.at) continue;
        const Pulses move = to.at - from.at;
        const bool along_one_axis =
            control::longest_axis(move) == std::abs(move.x) + std::abs(move.y) + std::abs(move.z);
        if (!chord_follows(from, place, grid_.place(to.at), tolerance_ - wander_)) continue;
        if (!needs_trials_ || along_one_axis || pulses_follow(from, to)) return to;
    }
    return std::nullopt;
}

double ChordFinder::fitted_to_time(const ChordEnd& from, double place) const {
    if (machine_.feeds.scheme != machine::FeedScheme::power_of_two || place == polyline_.length()) return place;
    const double speed = pulses_per_shortest_block(feed_, machine_) * grid_.pulse;
    const double time = (distance(grid_.place(from.at), polyline_.at(place)) + 2 * grid_.pulse) / speed;
    if (time <= 1 || time >= std::ceil(time) * (1 - maximum_idle_fraction)) return place;
    return from.place + std::max((place - from.place) * std::floor(time) / time - 2 * grid_.pulse, grid_.pulse);
}

/// A move of at most one pulse on each axis is one tick, and cannot wander. It first brings the tool onto the polyline.
ChordEnd ChordFinder::single_step(const ChordEnd& from) const {
    double place = from.place;
    Pulses gap = grid_.nearest(polyline_.at(place)) - from.at;
    while (gap == Pulses{} && place < polyline_.length()) {
        place = std::min(place + grid_.pulse / 4, polyline_.length());
        gap = grid_.nearest(polyline_.at(place)) - from.at;
    }
    return {from.at + Pulses{control::sign_of(gap.x), control::sign_of(gap.y), control::sign_of(gap.z)}, place};
}

}  // namespace tapecam::post
