#include "dpm/play/reel.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/files.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "dpm/play/path.hpp"
#include "dpm/play/timeline.hpp"

namespace tapecam::dpm {
namespace {

// While one batch is followed and fitted, the slices of the next are demodulated on the other cores.
constexpr std::size_t slices_a_batch = 8;
constexpr std::size_t cycles_a_slice = 2048;

constexpr std::int64_t trace_points = 2000;
constexpr std::size_t traced_cycles = 4;

/// The fraction of the closing rest that must be there. The last few cycles of a file cannot be read.
constexpr double whole_closing = 0.95;

/// Pulses, beside the noise, within which the table counts as resting.
constexpr double resting_pulses = 1.5;

/// 16-bit samples cannot be cleaner, in dB.
constexpr double cleanest = 98;

double decibels(double ratio) { return 20 * std::log10(ratio); }

class ReelPlayer {
public:
    ReelPlayer(const ChannelMap& channel_map, const machine::Machine& machine)
        : channel_map_(channel_map),
          machine_(machine),
          demodulator_(channel_map),
          calibration_(calibrate(demodulator_, *machine.phase)),
          tracker_(calibration_, machine, channel_map, demodulator_.rate()),
          fitter_(fitter_for(machine, calibration_.position_noise)),
          path_(calibration_.position_noise) {
        playback_.rate = demodulator_.rate();
    }

    Playback play(const Progress& progress) {
        if (calibration_.opening < shortest_opening) {
            raise(Code::truncated, "the recording does not open at rest, so its start is missing");
        } else {
            follow_all(progress);
            finish_path();
        }
        describe_tracks();
        take_out_stop_rests(playback_);
        return std::move(playback_);
    }

private:
    void follow_all(const Progress& progress) {
        const std::int64_t cycles = demodulator_.frames() / static_cast<std::int64_t>(calibration_.cycle_frames);
        tracker_.trace_every(cycles / trace_points + 1);
        std::vector<Demodulator> demodulators;
        while (demodulators.size() < slices_a_batch &&
               static_cast<std::int64_t>(demodulators.size() * cycles_a_slice) < cycles)
            demodulators.emplace_back(channel_map_);
        std::vector<std::vector<CycleReading>> ready;
        for (std::int64_t first = calibration_.first_cycle; !tracker_.lost();
             first += slices_a_batch * cycles_a_slice) {
            std::vector<std::vector<CycleReading>> next(first < cycles ? demodulators.size() : 0);
            parallel_for(1 + next.size(), [&](std::size_t item) {
                if (item == 0) return follow_batch(ready);
                const std::int64_t from = first + static_cast<std::int64_t>((item - 1) * cycles_a_slice);
                const auto count = static_cast<std::size_t>(std::clamp<std::int64_t>(cycles - from, 0, cycles_a_slice));
                next[item - 1] = readings_of(demodulators[item - 1].tones(from, count, calibration_.cycle_frames),
                                             calibration_, channel_map_);
            });
            if (next.empty()) break;
            ready = std::move(next);
            progress("reading the recording", static_cast<double>(first) / static_cast<double>(cycles));
        }
    }

    void follow_batch(const std::vector<std::vector<CycleReading>>& slices) {
        if (slices.empty()) return;
        const std::size_t held = positions_.size();
        for (const std::vector<CycleReading>& slice : slices) tracker_.follow(slice, positions_);
        if (!origin_) origin_ = first_block_time();
        for (std::size_t index = held; index < positions_.size(); ++index) positions_[index].time -= *origin_;
        note_closing(std::span(positions_).subspan(held));
        positions_.erase(positions_.begin(),
                         positions_.begin() + static_cast<std::ptrdiff_t>(fitter_->fit(positions_, false, path_)));
    }

    /// One second after the tone begins. But a tape from another deck may have lost or gained some of its opening; then
    /// a function that sounds before anything moves marks the first block.
    [[nodiscard]] double first_block_time() const {
        const double carrier = machine_.phase->carrier;
        const bool is_short = calibration_.opening < calibrated_opening;
        const auto moved =
            std::ranges::find_if(positions_, [&](const PositionSample& position) { return !is_near(position.at, {}); });
        const double first_move = moved != positions_.end() ? moved->time : infinity;
        if (tracker_.edges().empty() || tracker_.edges()[0].time > first_move)
            return is_short ? calibration_.opening.value : rest.value;
        const double function = tracker_.edges()[0].time;
        const bool is_off_beat =
            runs_on_whole_seconds(machine_) && std::abs(function - std::round(function)) * carrier > 1;
        return is_off_beat || function < rest.value - 1 / carrier ? std::round(function * carrier) / carrier
                                                                  : rest.value;
    }

    [[nodiscard]] bool is_near(Vec3 a, Vec3 b) const {
        return widest_axis(a - b) <= resting_pulses + 6 * calibration_.position_noise;
    }

    /// Keeps the position samples of the last closing rest's length.
    void note_closing(std::span<const PositionSample> positions) {
        if (positions.empty()) return;
        const double since = positions.back().time - whole_closing * rest.value;
        std::erase_if(closing_, [&](const PositionSample& position) { return position.time < since; });
        closing_.insert(closing_.end(), std::ranges::lower_bound(positions, since, {}, &PositionSample::time),
                        positions.end());
    }

    /// Where the table rests as the reel closes, if it does.
    [[nodiscard]] std::optional<Vec3> closing_place() const {
        Vec3 mean;
        for (const PositionSample& position : closing_) mean += position.at / static_cast<double>(closing_.size());
        const bool rests =
            std::ranges::all_of(closing_, [&](const PositionSample& position) { return is_near(position.at, mean); });
        return rests && !closing_.empty() ? std::optional(mean) : std::nullopt;
    }

    /// When the job ended, if the reel closes as a whole one does.
    [[nodiscard]] std::optional<Seconds> job_end(std::span<const Edge> edges) const {
        if (tracker_.lost() || !closing_place() || demodulator_.is_cut_short()) return std::nullopt;
        const auto moves = [&](const Segment& segment) { return !is_near(segment.from, *closing_place()); };
        const auto last_move = std::find_if(path_.segments.rbegin(), path_.segments.rend(), moves);
        const Seconds moved = last_move != path_.segments.rend() ? last_move->start : Seconds();
        if (!channel_map_.has(Track::stop)) {
            const Seconds closing(closing_[0].time);
            return std::max(Seconds(),
                            path_.segments.empty() ? Seconds() : std::min(path_.segments.back().end(), closing));
        }
        const auto stop = std::find_if(edges.rbegin(), edges.rend(),
                                       [](const Edge& edge) { return edge.track == Track::stop && edge.sounds; });
        if (stop == edges.rend() || stop->time > closing_[0].time || Seconds(stop->time + stop_tone.value) < moved)
            return std::nullopt;
        return Seconds(stop->time);
    }

    void finish_path() {
        fitter_->fit(positions_, true, path_);
        const double origin = origin_.value_or(rest.value);
        std::vector<Edge> edges = tracker_.edges();
        for (Edge& edge : edges) edge.time -= origin;
        const std::optional<Seconds> end = job_end(edges);
        playback_.events = events_from(edges, machine_, end.has_value());
        fitter_->join(playback_.events, path_);
        playback_.end = end.value_or(Seconds(std::max(0.0, tracker_.last().time - origin)));
        if (end) {
            close_path();
        } else {
            raise_for_missing_end();
        }
        if (!channel_map_.has(Track::f1)) {
            for (FunctionEvent& event : playback_.events) event.switches.spindle = true;
            playback_.events.insert(playback_.events.begin(), FunctionEvent{.switches = {.spindle = true}});
        }
        playback_.segments = std::move(path_.segments);
        drop_false_stops(playback_);
        split_at_events(playback_);
        const double smoothed = std::ranges::all_of(playback_.segments, &Segment::is_exact) ? 0 : path_.uncertainty;
        playback_.quality.uncertainty = std::max(smoothed, fit_uncertainty(machine_, path_.noise())) * machine_.pulse;
        playback_.traces.phases = tracker_.trace();
        for (Traces::Point& point : playback_.traces.phases) point.time = point.time - Seconds(origin);
        std::erase_if(playback_.traces.phases,
                      [&](const Traces::Point& point) { return point.time < Seconds() || point.time > playback_.end; });
        warn_of_wear();
    }

    /// The last stop is the end, and the closing rest tells the end position better than any one cycle.
    void close_path() {
        const auto is_halt = [](const FunctionEvent& event) { return event.halt != control::Halt::none; };
        const auto last_stop = std::find_if(playback_.events.rbegin(), playback_.events.rend(), is_halt);
        if (last_stop != playback_.events.rend()) {
            playback_.end = last_stop->time;
            playback_.events.erase(std::prev(last_stop.base()), playback_.events.end());
        }
        const Vec3 measured = *closing_place();
        std::vector<Segment>& segments = path_.segments;
        while (!segments.empty() && !segments.back().is_exact() && segments.back().start >= playback_.end)
            segments.pop_back();
        path_.add_exact(playback_.end, {}, nearest_pulses(measured), nearest_pulses(measured));
        if (!segments.empty()) playback_.end = std::max(playback_.end, segments.back().end());
    }

    [[nodiscard]] std::string_view name_of_carrier(std::size_t carrier) const {
        return name_of(default_tracks(channel_map_.two_machines)[channel_map_.track_of(carrier)]);
    }

    void raise_for_missing_end() {
        const std::optional<Gap> gap = tracker_.lost() ? tracker_.lost() : tracker_.open_gap();
        if (!gap)
            return raise(
                Code::truncated,
                fmt::format("the recording is cut short {:.3f} s into the file, before its closing {}",
                            tracker_.last_in_file().value, channel_map_.has(Track::stop) ? "stop and rest" : "rest"));
        const std::string what =
            gap->is_jump ? "jumps in phase, as at a splice," : fmt::format("drops out for {:.3f} s", gap->length.value);
        raise(Code::dropout,
              fmt::format("the {} track {} at {:.3f} s in the file; a cycle of {:.4g} mm could be hidden there",
                          name_of_carrier(gap->carrier), what, gap->in_file.value,
                          machine_.pulse * machine_.phase->pulses_per_cycle));
    }

    void raise(Code code, std::string message) {
        playback_.findings.push_back({.code = code, .message = std::move(message), .time = playback_.end});
    }

    void warn_of_wear() {
        const std::string file = file_name_of(channel_map_.files[0]);
        if (calibration_.opening < calibrated_opening)
            playback_.findings.push_back(
                caution(Code::reel, "",
                        fmt::format("{} opens with only {:.1f} s at rest; positions count from there", file,
                                    calibration_.opening.value)));
        if (tracker_.bridged().empty()) return;
        const Gap longest = std::ranges::max(tracker_.bridged(), {}, &Gap::length);
        playback_.findings.push_back(caution(
            Code::dropout, "",
            fmt::format("{} has {}, too short to hide a cycle; the longest lasts {:.3f} s on the {} track, at {:.3f} s "
                        "in the file. The path is filled in there, but a machine would falter",
                        file, counted(tracker_.bridged().size(), "dropout"), longest.length.value,
                        name_of_carrier(longest.carrier), longest.in_file.value)));
    }

    [[nodiscard]] TrackQuality quality_of(std::size_t track) const {
        TrackQuality quality{default_tracks(channel_map_.two_machines)[track], *channel_map_.channels[track]};
        double level = track < channel_map_.carriers() ? calibration_.levels[track] : 0;
        for (const Edge& edge : tracker_.edges())
            if (edge.track == quality.track && edge.sounds) level = std::max<double>(level, size_of(edge.tone));
        if (level == 0) return quality;
        quality.level = decibels(level);
        // White noise of deviation 1 leaves sqrt(4 / 3n) in the amplitude of a cycle of n frames.
        const double noise =
            calibration_.noise[track] * std::sqrt(0.75 * static_cast<double>(calibration_.cycle_frames));
        quality.signal_to_noise =
            noise > 0 ? std::min(cleanest, decibels(level / std::numbers::sqrt2 / noise)) : cleanest;
        if (track < channel_map_.carriers())
            quality.phase_margin =
                360 * (0.5 - tracker_.largest_steps()[track == 0 ? 0 : track - channel_map_.first_axis + 1]);
        return quality;
    }

    void describe_tracks() {
        Quality& quality = playback_.quality;
        quality.speed = tracker_.speed();
        quality.wow = tracker_.wow();
        if (calibration_.crosstalk) quality.crosstalk = decibels(*calibration_.crosstalk);
        const Seconds shown = playback_.end / 2;
        playback_.traces.waves_start = shown;
        const double in_file = (shown.value + origin_.value_or(0)) / quality.speed * demodulator_.rate() +
                               calibration_.onset * static_cast<double>(calibration_.cycle_frames);
        for (std::size_t track = 0; track < track_count; ++track) {
            const bool is_other_machine = channel_map_.two_machines && track > 0 &&
                                          (track < channel_map_.first_axis || track >= channel_map_.first_axis + 3);
            if (!channel_map_.channels[track] || is_other_machine) continue;
            quality.tracks.push_back(quality_of(track));
            playback_.traces.waves.push_back(
                demodulator_.samples(track, nearest_whole(in_file), traced_cycles * calibration_.cycle_frames));
        }
    }

    const ChannelMap& channel_map_;
    const machine::Machine& machine_;
    Demodulator demodulator_;
    Calibration calibration_;
    PhaseTracker tracker_;
    std::unique_ptr<Fitter> fitter_;
    Path path_;
    std::vector<PositionSample> positions_;
    std::vector<PositionSample> closing_;
    std::optional<double> origin_;  ///< the first block's start, from the onset
    Playback playback_;
};

}  // namespace

Playback play_reel(const ChannelMap& channel_map, const machine::Machine& machine, const Progress& progress) {
    return ReelPlayer(channel_map, machine).play(progress);
}

}  // namespace tapecam::dpm
