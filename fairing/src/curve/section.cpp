#include "curve/section.hpp"

#include <algorithm>
#include <numbers>

namespace fairing {
namespace {

/// A chord of so many deviations has a direction that is sure to about three degrees.
constexpr double deviations_in_chord = 30;

Point off_chord(Point point, Point from, Point to) { return across(point - from, unit(to - from)); }

double turn_between(Point a, Point b) { return std::atan2(length(cross(a, b)), dot(a, b)); }

/// Some of the points, in order, which can be walked past the end if the section is closed.
class Walk {
public:
    Walk(std::span<const Point> points, std::vector<std::size_t> chosen, bool closed)
        : points_(points), chosen_(std::move(chosen)), closed_(closed) {}

    [[nodiscard]] int size() const { return static_cast<int>(chosen_.size()); }
    [[nodiscard]] bool has(int at) const { return closed_ || (at >= 0 && at < size()); }
    [[nodiscard]] std::size_t source(int at) const {
        return chosen_[static_cast<std::size_t>((at % size() + size()) % size())];
    }
    Point operator[](int at) const { return points_[source(at)]; }

    /// The first place, going one way, that is `reach` away; or else the last that there is.
    [[nodiscard]] int beyond(int from, int way, double reach) const {
        int at = from;
        // Growing strides keep this quick among very dense points.
        for (int stride = 1; distance((*this)[at], (*this)[from]) < reach; stride += stride / 4 + 1) {
            if (!has(from + way * stride) || 4 * stride > size() + 4) break;
            at = from + way * stride;
        }
        return at;
    }

private:
    std::span<const Point> points_;
    std::vector<std::size_t> chosen_;
    bool closed_;
};

std::vector<std::size_t> without_repeats(std::span<const Point> points) {
    std::vector<std::size_t> chosen;
    for (std::size_t i = 0; i < points.size(); ++i)
        if (chosen.empty() || distance(points[i], points[chosen.back()]) > 0) chosen.push_back(i);
    return chosen;
}

/// From third differences, in which an even bend cancels. Among points that lie closer than their noise, a chord
/// has no direction, so the stride grows until the chords are long.
double noise_along(const Walk& walk) {
    constexpr double median_to_deviation = 0.663;
    constexpr double long_chord = 8;
    constexpr int fewest = 8;
    constexpr int minimum_to_stride = 64;
    if (walk.size() < fewest) return 0;
    for (int stride = 1;; stride *= 2) {
        const auto off = [&](int at) { return off_chord(walk[at], walk[at - stride], walk[at + stride]); };
        std::vector<double> changes;
        std::vector<double> chords;
        for (int i = stride; i + 2 * stride < walk.size(); i += stride) {
            changes.push_back(distance(off(i), off(i + stride)));
            chords.push_back(distance(walk[i - stride], walk[i + stride]));
        }
        const double noise = median_to_deviation * quantile(std::move(changes), 0.5);
        if (quantile(std::move(chords), 0.1) > long_chord * noise || walk.size() < minimum_to_stride * stride)
            return noise;
    }
}

bool ends_meet(const Walk& walk, double noise) {
    constexpr double widest_gap = 1.8;
    constexpr double deviations = 5;
    constexpr int fewest = 6;
    const int last = walk.size() - 1;
    const double gap = distance(walk[0], walk[last]);
    if (gap == 0 || walk.size() < fewest) return gap == 0 && last > 2;
    const double step = std::max(distance(walk[0], walk[2]), distance(walk[last], walk[last - 2])) / 2;
    const double widest = distance(walk[0], walk[last / 2]) / 2;
    return gap <= std::min(widest, widest_gap * step + deviations * noise);
}

/// Whether the points from `first` to `last` all stand off the chord between their neighbours. A corner does so
/// too, but then those neighbours stand off the next chord.
bool jump_out(const Walk& walk, int first, int last, double noise) {
    constexpr double deviations = 7;
    constexpr double contrast = 3;
    if (!walk.has(first - 2) || !walk.has(last + 2)) return false;
    const double bend = std::max(length(off_chord(walk[first - 1], walk[first - 2], walk[last + 2])),
                                 length(off_chord(walk[last + 1], walk[first - 2], walk[last + 2])));
    for (int at = first; at <= last; ++at)
        if (length(off_chord(walk[at], walk[first - 1], walk[last + 1])) <=
            std::max(deviations * noise, contrast * bend))
            return false;
    return true;
}

void mark_jumps(const Walk& walk, Section& section) {
    constexpr int longest_burst = 2;
    for (int first = 0; first < walk.size(); ++first)
        for (int last = first; last < first + longest_burst; ++last)
            if (jump_out(walk, first, last, section.noise))
                for (int at = first; at <= last; ++at) section.suspect[walk.source(at)] = true;
}

/// The turn across the gap after a point if it is a corner's: large, and far larger than the turns on either side.
double corner_turn(const Walk& walk, int at, double reach) {
    constexpr double minimum_turn = 20 * std::numbers::pi / 180;
    constexpr double contrast = 3.5;
    constexpr double sure_contrast = 6.5;
    constexpr double deviations_in_bend = 4;
    constexpr double deviations_in_turn = 9;
    if (!walk.has(at + 1)) return 0;
    const int before = walk.beyond(at, -1, reach);
    const int after = walk.beyond(at + 1, 1, reach);
    const Point arriving = walk[at] - walk[before];
    const Point leaving = walk[after] - walk[at + 1];
    const double turn = turn_between(arriving, leaving);
    if (turn < minimum_turn || std::min(length(arriving), length(leaving)) < reach) return 0;
    const double noise = reach / deviations_in_chord;
    if (turn < minimum_turn / 2 + deviations_in_turn * noise * (1 / length(arriving) + 1 / length(leaving))) return 0;
    const Point earlier = walk[before] - walk[walk.beyond(before, -1, reach)];
    const Point later = walk[walk.beyond(after, 1, reach)] - walk[after];
    if (std::min(length(earlier), length(later)) < reach / 2) return 0;
    // A round nose is sharp too, but its flanks bend as they near it, by more than the noise explains.
    const auto stands_out_from = [&](Point flank, Point beyond) {
        const double bend = turn_between(flank, beyond);
        const double by_noise = deviations_in_bend * noise / length(flank);
        return turn > contrast * bend && turn > sure_contrast * (bend - by_noise);
    };
    return stands_out_from(arriving, earlier) && stands_out_from(leaving, later) ? turn : 0;
}

/// The point that lies farthest out into the corner in the gap after `at`.
int apex_near(const Walk& walk, int at, double reach) {
    const int before = walk.beyond(at, -1, reach);
    const int after = walk.beyond(at + 1, 1, reach);
    const Point outwards = unit(walk[at] - walk[before]) - unit(walk[after] - walk[at + 1]);
    int apex = at;
    for (int i = before + 1; i < after; ++i)
        if (dot(walk[i] - walk[apex], outwards) > 0) apex = i;
    return apex;
}

std::vector<std::size_t> corner_apexes(const Walk& walk, double reach) {
    std::vector<std::pair<double, int>> candidates;
    for (int at = 0; at < walk.size(); ++at)
        if (const double turn = corner_turn(walk, at, reach); turn > 0) candidates.emplace_back(-turn, at);
    std::ranges::sort(candidates);
    std::vector<bool> claimed(walk.source(walk.size() - 1) + 1);
    std::vector<std::size_t> apexes;
    for (const auto& [turn, at] : candidates) {
        if (claimed[walk.source(at)]) continue;
        const int apex = apex_near(walk, at, reach);
        if (claimed[walk.source(apex)] || !walk.has(apex - 2) || !walk.has(apex + 2)) continue;
        apexes.push_back(walk.source(apex));
        // Each piece needs two points of its own.
        for (int i = std::min(walk.beyond(apex, -1, reach), apex - 2);
             i <= std::max(walk.beyond(apex, 1, reach), apex + 2); ++i)
            claimed[walk.source(i)] = true;
    }
    std::ranges::sort(apexes);
    return apexes;
}

}  // namespace

Section survey_section(std::span<const Point> points, std::optional<bool> closed) {
    constexpr int minimum_for_corners = 8;

    std::vector<std::size_t> chosen = without_repeats(points);
    const bool repeats_start = chosen.size() > 1 && distance(points.front(), points.back()) == 0;
    if (chosen.size() < (repeats_start ? 4 : 3))
        throw Error(Fault::too_few, "too few points for a curve: it takes 3 different ones");
    const Walk all(points, chosen, false);
    Section section{std::max(noise_along(all), extent_of(points).minimum_noise())};
    section.closed = closed.value_or(ends_meet(all, section.noise));
    section.suspect.resize(points.size());
    if (section.closed && repeats_start) chosen.pop_back();

    const Walk distinct(points, chosen, section.closed);
    if (distinct.size() < minimum_for_corners) return section;
    mark_jumps(distinct, section);
    std::erase_if(chosen, [&](std::size_t point) { return section.suspect[point]; });
    if (static_cast<int>(chosen.size()) >= minimum_for_corners)
        section.apexes = corner_apexes(Walk(points, chosen, section.closed), deviations_in_chord * section.noise);
    return section;
}

}  // namespace fairing
