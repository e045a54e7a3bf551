#include "verify/path/worst.hpp"

#include <atomic>

#include "base/parallel.hpp"

namespace tapecam::verify {
namespace {

bool may_beat(double size, const Worst& worst) { return size > worst.fault.size + precision; }

void try_point(Vec3 point, const Bound& bound, Worst& worst) {
    worst.add({bound(point, point, worst.fault.size), point});
}

/// The ends have been tried. The more promising half goes first, so that the other is seldom opened.
void halve_segment(Vec3 from, Vec3 to, const Bound& bound, Worst& worst) {
    if (distance(from, to) < precision) return;
    const Vec3 middle = (from + to) / 2;
    try_point(middle, bound, worst);
    double first = bound(from, middle, worst.fault.size).size;
    double second = bound(middle, to, worst.fault.size).size;
    if (second > first) {
        std::swap(first, second);
        std::swap(from, to);
    }
    if (may_beat(first, worst)) halve_segment(from, middle, bound, worst);
    if (may_beat(second, worst)) halve_segment(middle, to, bound, worst);
}

void worst_on_steps(std::span<const Vec3> points, const Bound& bound, Worst& worst) {
    double wander = 0;
    for (const Vec3 point : points.subspan(1, points.size() - 2))
        wander = std::max(wander, distance_to_segment(point, points.front(), points.back()));
    if (wander < tolerance::coincident) {
        worst_on_segment(points.front(), points.back(), bound, worst);
    } else if (may_beat(bound(points.front(), points.back(), worst.fault.size - wander).size + wander, worst)) {
        worst_on_steps(points.first(points.size() / 2 + 1), bound, worst);
        worst_on_steps(points.subspan(points.size() / 2), bound, worst);
    }
}

}  // namespace

void worst_on_segment(Vec3 from, Vec3 to, const Bound& bound, Worst& worst) {
    const double maximum = bound(from, to, worst.fault.size).size;
    if (!may_beat(maximum, worst)) return;
    try_point(to, bound, worst);
    if (may_beat(maximum, worst)) try_point(from, bound, worst);
    if (may_beat(maximum, worst)) halve_segment(from, to, bound, worst);
}

void worst_on_stroke(const Track& track, std::size_t stroke, const Bound& bound, Worst& worst) {
    const Stroke chord = track.strokes[stroke];
    const double before = worst.fault.size;
    if (chord.step_count == 0) {
        worst_on_segment(chord.from, chord.to, bound, worst);
    } else if (may_beat(bound(chord.from, chord.to, before - chord.wander).size + chord.wander, worst)) {
        Track::Points buffer;
        const std::span<const Vec3> points = track.unpack(chord, buffer);
        try_point(points.back(), bound, worst);
        worst_on_steps(points.first(points.size() / 2 + 1), bound, worst);
        if (points.size() > 2) worst_on_steps(points.subspan(points.size() / 2), bound, worst);
    }
    if (worst.fault.size > before) worst.stroke = stroke;
}

SearchState worst_of(std::size_t count, const std::function<void(std::size_t item, SearchState& state)>& measure,
                     const Progress& progress, std::string_view task) {
    constexpr std::size_t maximum_fractions = 64;
    constexpr std::size_t minimum_fraction = 256;
    // A first look at scattered items gives every share a worst to beat.
    constexpr std::size_t sampling_stride = 53;

    SearchState all;
    for (std::size_t item = 0; item < count; item += sampling_stride) measure(item, all);
    std::vector<SearchState> fractions(std::clamp<std::size_t>(count / minimum_fraction, 1, maximum_fractions), all);
    std::atomic<std::size_t> done{0};
    parallel_for(fractions.size(), [&](std::size_t fraction) {
        SearchState state = fractions[fraction];
        for (std::size_t item = count * fraction / fractions.size(); item < count * (fraction + 1) / fractions.size();
             ++item)
            if (item % sampling_stride != 0) measure(item, state);
        fractions[fraction] = state;
        progress(task, static_cast<double>(++done) / static_cast<double>(fractions.size()));
    });
    for (const SearchState& fraction : fractions) {
        all.worst.add(fraction.worst);
        all.unreachable.add(fraction.unreachable);
        all.high_ridge.add(fraction.high_ridge);
    }
    return all;
}

Deviation deviation_of(const Track& track, const Worst& worst) {
    Deviation finding = track.locate(worst.stroke, worst.place);
    finding.size = worst.fault.size;
    finding.element = worst.fault.element;
    return finding;
}

}  // namespace tapecam::verify
