#include "verify/path/segments.hpp"

namespace tapecam::verify {
namespace {

constexpr double ticks_a_run = std::numeric_limits<std::uint16_t>::max();
/// A recording's feeds are timed, so a stroke's duration must stay true to a hundredth.
constexpr double minimum_ticks_a_stroke = 100;
/// Fewer strokes than this are the corners of straight moves, and are kept exactly.
constexpr std::size_t shortest_run = 4;

PathSegment stroke_between(const control::Sample& from, const control::Sample& to, std::uint32_t block_state) {
    return {.from = from.at, .to = to.at, .start = from.time, .end = to.time, .block_state = block_state};
}

Vec3 even_place(const Strokes::Run& run, std::size_t corner) {
    return between(run.whole.from, run.whole.to, static_cast<double>(corner) / run.count);
}

}  // namespace

void Strokes::add(const PathSegment& stroke) {
    runs_.push_back({stroke, static_cast<std::uint32_t>(size())});
    ends_.push_back({static_cast<std::uint32_t>(runs_.size() - 1)});
}

void Strokes::add_curve(std::span<const control::Sample> corners, std::uint32_t block_state) {
    const std::size_t count = corners.size() - 1;
    if (count < shortest_run) {
        for (std::size_t i = 0; i < count; ++i) add(stroke_between(corners[i], corners[i + 1], block_state));
    } else if (count > longest_run || !add_run(corners, block_state)) {
        const std::size_t first_part = count > longest_run ? longest_run : count / 2;
        add_curve(corners.first(first_part + 1), block_state);
        add_curve(corners.subspan(first_part), block_state);
    }
}

/// Adds nothing if the corners are too far from even, in place or in time.
bool Strokes::add_run(std::span<const control::Sample> corners, std::uint32_t block_state) {
    const Run run{stroke_between(corners.front(), corners.back(), block_state), static_cast<std::uint32_t>(size()),
                  static_cast<std::uint32_t>(corners.size() - 1)};
    const Seconds tick = (run.whole.end - run.whole.start) / ticks_a_run;
    std::array<End, longest_run> ends{};
    for (std::size_t corner = 1; corner <= run.count; ++corner) {
        if (corners[corner].time - corners[corner - 1].time < tick * minimum_ticks_a_stroke) return false;
        End& end = ends[corner - 1];
        end.run = static_cast<std::uint32_t>(runs_.size());
        if (tick > Seconds(0))
            end.tick = static_cast<std::uint16_t>(std::lround((corners[corner].time - run.whole.start) / tick));
        const Vec3 grains = (corners[corner].at - even_place(run, corner)) / grain;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            if (!(std::abs(grains[axis]) < std::numeric_limits<std::int16_t>::max())) return false;
            end.offset[axis] = static_cast<std::int16_t>(std::lround(grains[axis]));
        }
    }
    runs_.push_back(run);
    ends_.insert(ends_.end(), ends.begin(), ends.begin() + run.count);
    return true;
}

inline Vec3 Strokes::offset_of(const End& end) {
    return Vec3{1.0 * end.offset[0], 1.0 * end.offset[1], 1.0 * end.offset[2]} * grain;
}

inline Vec3 Strokes::place_of(const Run& run, std::size_t corner, const End& end) {
    if (corner == run.count) return run.whole.to;
    return even_place(run, corner) + offset_of(end);
}

PathSegment Strokes::operator[](std::size_t index) const {
    const End& end = ends_[index];
    const Run& run = runs_[end.run];
    PathSegment stroke = run.whole;
    if (run.count == 1) return stroke;
    const Seconds tick = (run.whole.end - run.whole.start) / ticks_a_run;
    stroke.to = place_of(run, index - run.first + 1, end);
    stroke.end = run.whole.start + tick * end.tick;
    if (index > run.first) {
        const End& before = ends_[index - 1];
        stroke.from = place_of(run, index - run.first, before);
        stroke.start = run.whole.start + tick * before.tick;
    }
    return stroke;
}

std::span<const Vec3> Strokes::corners_of(const Run& run, Places& buffer) const {
    const Vec3 step = (run.whole.to - run.whole.from) / run.count;
    auto end = ends_.begin() + run.first;
    Vec3 even = buffer[0] = run.whole.from;
    for (std::size_t corner = 1; corner < run.count; ++corner) buffer[corner] = (even += step) + offset_of(*end++);
    buffer[run.count] = run.whole.to;
    return {buffer.data(), run.count + 1};
}

}  // namespace tapecam::verify
