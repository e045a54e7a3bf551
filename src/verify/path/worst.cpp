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

void search_segment(Vec3 from, Vec3 to, const Bound& bound, Worst& worst) {
    const double maximum = bound(from, to, worst.fault.size).size;
    if (!may_beat(maximum, worst)) return;
    try_point(to, bound, worst);
    if (may_beat(maximum, worst)) try_point(from, bound, worst);
    if (may_beat(maximum, worst)) halve_segment(from, to, bound, worst);
}

/// `stroke` is the one that the segment belongs to, if any.
void search_in_pieces(Vec3 from, Vec3 to, std::size_t stroke, const Bound& bound, SearchState& state,
                      int halvings = 0) {
    constexpr int maximum_halvings = 12;  // a move with a mistyped coordinate may be kilometres long
    const Vec3 middle = (from + to) / 2;
    const double size = state.threshold ? distance(from, to) : 0;
    state.go_to(middle, size);
    if (state.threshold && size > state.threshold->piece && halvings < maximum_halvings) {
        if (!may_beat(bound(from, to, state.threshold->limit).size, state.worst)) return;
        search_in_pieces(from, middle, stroke, bound, state, halvings + 1);
        search_in_pieces(middle, to, stroke, bound, state, halvings + 1);
        return;
    }
    const double before = state.worst.fault.size;
    search_segment(from, to, bound, state.worst);
    if (state.worst.fault.size > before) state.worst.stroke = stroke;
}

void worst_on_steps(std::span<const Vec3> points, const Bound& bound, Worst& worst) {
    double wander = 0;
    for (const Vec3 point : points.subspan(1, points.size() - 2))
        wander = std::max(wander, distance_to_segment(point, points.front(), points.back()));
    if (wander < tolerance::coincident) {
        search_segment(points.front(), points.back(), bound, worst);
    } else if (may_beat(bound(points.front(), points.back(), worst.fault.size - wander).size + wander, worst)) {
        worst_on_steps(points.first(points.size() / 2 + 1), bound, worst);
        worst_on_steps(points.subspan(points.size() / 2), bound, worst);
    }
}

}  // namespace

void SearchState::start_piece(Vec3 place) {
    if (worst.fault.size > threshold->limit) listed.push_back(worst);
    worst = {{threshold->limit}};
    piece_start = place;
}

void worst_on_segment(Vec3 from, Vec3 to, const Bound& bound, SearchState& state) {
    search_in_pieces(from, to, no_stroke, bound, state);
}

void worst_on_stroke(const TipPath& tip_path, std::size_t stroke, const Bound& bound, SearchState& state) {
    const PathSegment chord = tip_path.strokes[stroke];
    if (chord.step_count == 0) {
        search_in_pieces(chord.from, chord.to, stroke, bound, state);
        return;
    }
    state.go_to(chord.to, 0);
    Worst& worst = state.worst;
    const double before = worst.fault.size;
    if (!may_beat(bound(chord.from, chord.to, before - chord.wander).size + chord.wander, worst)) return;
    TipPath::Points buffer;
    const std::span<const Vec3> points = tip_path.unpack(chord, buffer);
    try_point(points.back(), bound, worst);
    worst_on_steps(points.first(points.size() / 2 + 1), bound, worst);
    if (points.size() > 2) worst_on_steps(points.subspan(points.size() / 2), bound, worst);
    if (worst.fault.size > before) worst.stroke = stroke;
}

SearchState worst_of(std::size_t count, const MeasureItem& measure, const Progress& progress, std::string_view task,
                     const std::optional<ReportThreshold>& threshold) {
    constexpr std::size_t maximum_batches = 64;
    constexpr std::size_t minimum_batch = 256;
    // A first look at scattered items gives every batch a worst to beat.
    constexpr std::size_t sampling_stride = 53;

    SearchState all{.threshold = threshold};
    if (threshold) all.start_piece({});
    for (std::size_t item = 0; item < count && !threshold; item += sampling_stride) measure(item, all);
    std::vector<SearchState> batches(std::clamp<std::size_t>(count / minimum_batch, 1, maximum_batches), all);
    std::atomic<std::size_t> done{0};
    parallel_for(batches.size(), [&](std::size_t batch) {
        SearchState state = batches[batch];
        for (std::size_t item = count * batch / batches.size(); item < count * (batch + 1) / batches.size(); ++item)
            if (threshold || item % sampling_stride != 0) measure(item, state);
        if (threshold) state.start_piece({});
        batches[batch] = std::move(state);
        progress(task, static_cast<double>(++done) / static_cast<double>(batches.size()));
    });
    for (const SearchState& batch : batches) {
        all.worst.add(batch.worst);
        all.unreachable.add(batch.unreachable);
        all.high_ridge.add(batch.high_ridge);
        all.listed.insert(all.listed.end(), batch.listed.begin(), batch.listed.end());
    }
    return all;
}

std::vector<Worst> list_over_limit(std::size_t count, const MeasureItem& measure, const Worst& worst,
                                   const ReportThreshold& threshold) {
    if (worst.fault.size <= threshold.limit) return {};
    return worst_of(count, measure, {}, {}, threshold).listed;
}

Deviation deviation_of(const TipPath& tip_path, const Worst& worst) {
    Deviation finding = tip_path.locate(worst.stroke, worst.place);
    finding.size = worst.fault.size;
    finding.element = worst.fault.element;
    return finding;
}

}  // namespace tapecam::verify
