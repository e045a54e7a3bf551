#include "dpm/play/timeline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "dpm/play/path.hpp"

namespace tapecam::dpm {
namespace {

/// Cycles by which the time of an edge may be misjudged.
constexpr double edge_doubt = 2;

/// What heavy noise can make of a rest.
constexpr double maximum_pulses_in_a_stop = 6;

bool is_stop_tone(const Edge& edge) { return edge.track == Track::stop && edge.sounds; }

void take_the_worse(Quality& quality, const Quality& other) {
    quality.uncertainty = std::max(quality.uncertainty, other.uncertainty);
    quality.wow = std::max(quality.wow, other.wow);
    quality.crosstalk = std::max(quality.crosstalk, other.crosstalk);
    if (std::abs(other.speed - 1) > std::abs(quality.speed - 1)) quality.speed = other.speed;
    for (std::size_t index = 0; index < std::min(quality.tracks.size(), other.tracks.size()); ++index) {
        for (const auto figure : {&TrackQuality::level, &TrackQuality::signal_to_noise, &TrackQuality::phase_margin}) {
            std::optional<double>& ours = quality.tracks[index].*figure;
            const std::optional<double>& theirs = other.tracks[index].*figure;
            if (theirs && (!ours || theirs < ours)) ours = theirs;
        }
    }
}

}  // namespace

std::vector<Cue> cues_from(std::span<const Edge> edges, const machine::Machine& machine, bool closed) {
    std::vector<Edge> sorted(edges.begin(), edges.end());
    Tone plain_stop(1);
    for (Edge& edge : sorted) {
        const double cycles_off = std::abs(edge.time - std::round(edge.time)) * machine.phase->carrier;
        if (runs_on_whole_seconds(machine) && cycles_off <= edge_doubt) edge.time = std::round(edge.time);
        edge.time = std::max(edge.time, 0.0);
        if (closed && is_stop_tone(edge)) plain_stop = edge.tone;
    }
    // A switch that changes with a stop was punched before it; one punched after it changes when its rest is over.
    const double doubt = edge_doubt / machine.phase->carrier;
    std::ranges::stable_sort(sorted, {},
                             [&](const Edge& edge) { return edge.time + (is_stop_tone(edge) ? doubt : 0); });

    std::vector<Cue> cues;
    Cue cue;
    double stop_tone_until = -infinity;
    for (const Edge& edge : sorted) {
        if (edge.track == Track::stop && (!edge.sounds || edge.time < stop_tone_until)) continue;
        cue.time = std::max(cue.time, Seconds(edge.time));
        cue.halt = control::Halt::none;
        if (edge.track == Track::f1) cue.switches.spindle = edge.sounds;
        if (edge.track == Track::f2) cue.switches.coolant = edge.sounds;
        if (edge.track == Track::stop) {
            cue.halt = against(edge.tone, plain_stop).real() < 0 ? control::Halt::planned_stop : control::Halt::stop;
            stop_tone_until = edge.time + rest.value / 2;
        }
        cues.push_back(cue);
    }
    return cues;
}

void drop_false_stops(Playback& playback) {
    const auto place_at = [&](Seconds time) {
        const auto stroke = std::ranges::upper_bound(playback.strokes, time, {}, &Stroke::end);
        if (stroke == playback.strokes.end()) return playback.strokes.empty() ? Vec3{} : playback.strokes.back().to;
        return time > stroke->start ? between(stroke->from, stroke->to, (time - stroke->start) / stroke->duration)
                                    : stroke->from;
    };
    bool warned = false;
    for (Cue& cue : playback.cues) {
        if (cue.halt == control::Halt::none || widest_axis(place_at(cue.time + rest - stop_tone) -
                                                           place_at(cue.time + stop_tone)) <= maximum_pulses_in_a_stop)
            continue;
        cue.halt = control::Halt::none;
        if (!std::exchange(warned, true))
            playback.findings.push_back(caution(
                Code::tracks, "",
                fmt::format("the stop track sounds at {:.2f} s while the axes move on; that is taken for a fault of "
                            "the tape, not a stop",
                            cue.time.value)));
    }
}

void split_at_cues(Playback& playback) {
    std::vector<Stroke> strokes;
    strokes.reserve(playback.strokes.size());
    auto cue = playback.cues.begin();
    for (Stroke stroke : playback.strokes) {
        for (; cue != playback.cues.end() && cue->time < stroke.end(); ++cue) {
            if (stroke.is_exact() || cue->time <= stroke.start) continue;
            const Seconds before = cue->time - stroke.start;
            const Vec3 there = between(stroke.from, stroke.to, before / stroke.duration);
            strokes.push_back({stroke.start, before, stroke.from, there});
            stroke = {cue->time, stroke.duration - before, there, stroke.to};
        }
        strokes.push_back(stroke);
    }
    playback.strokes = std::move(strokes);
}

void take_out_stop_rests(Playback& playback) {
    std::vector<Seconds> stops;
    for (const Cue& cue : playback.cues)
        if (cue.halt != control::Halt::none) stops.push_back(cue.time);
    if (stops.empty()) return;
    const auto job_time = [&](Seconds time) {
        const auto passed = std::ranges::lower_bound(stops, time) - stops.begin();
        if (passed == 0) return time;
        const Seconds latest = stops[static_cast<std::size_t>(passed - 1)];
        return std::max(time - rest, latest) - rest * static_cast<double>(passed - 1);
    };
    for (Stroke& stroke : playback.strokes) {
        const Seconds end = job_time(stroke.end());
        stroke.start = job_time(stroke.start);
        stroke.duration = std::max(end - stroke.start, Seconds());
    }
    for (Cue& cue : playback.cues) cue.time = job_time(cue.time);
    for (Traces::Point& point : playback.traces.phases) point.time = job_time(point.time);
    for (Finding& finding : playback.findings)
        if (finding.time) finding.time = job_time(*finding.time);
    playback.traces.waves_start = job_time(playback.traces.waves_start);
    playback.end = job_time(playback.end);
}

void append_reel(Playback& playback, Playback next, int pulses_per_cycle) {
    const Vec3 place = playback.strokes.empty() ? Vec3{} : playback.strokes.back().to;
    for (const Stroke& stroke : next.strokes)
        playback.strokes.push_back(
            {playback.end + stroke.start, stroke.duration, place + stroke.from, place + stroke.to, stroke.grade});
    // The function tracks are silent while a reel opens.
    if (!playback.cues.empty()) playback.cues.push_back({.time = playback.end});
    for (const Cue& cue : next.cues) playback.cues.push_back({playback.end + cue.time, cue.switches, cue.halt});
    for (const Traces::Point& point : next.traces.phases)
        playback.traces.phases.push_back(
            {playback.end + point.time, place / pulses_per_cycle + point.cycles, point.weakest});
    for (Finding& finding : next.findings) {
        if (finding.time) *finding.time += playback.end;
        add_once(playback.findings, std::move(finding));
    }
    take_the_worse(playback.quality, next.quality);
    playback.end += next.end;
}

}  // namespace tapecam::dpm
