// A playback as motion: its strokes become blocks with feeds, and its cues blocks between them.
#include <algorithm>

#include "dpm/play/path.hpp"
#include "dpm/play/staircase.hpp"
#include "dpm/playback.hpp"

namespace tapecam::dpm {
namespace {

/// Pulses within which strokes are taken for one straight block: an interpolator wanders about so far.
constexpr double block_straightness = 2.5;

/// A shorter rest is the reader's, not the program's.
constexpr Seconds shortest_dwell{0.5};

/// Splitting a run at its farthest point takes longer than the run is long, so runs are kept short.
constexpr std::size_t maximum_strokes_a_run = 20000;

constexpr std::size_t samples_a_batch = 1024;

class BlockPlayer {
public:
    BlockPlayer(const Playback& playback, const machine::Machine& machine, Vec3 start, control::MotionSink& sink)
        : playback_(playback), machine_(machine), start_(start), sink_(sink), cues_(playback.cues) {
        block_.to = start;
    }

    void play() {
        sink_.begin(start_);
        for (std::span<const Stroke> strokes = playback_.strokes; !strokes.empty();) {
            while (!cues_.empty() && comes_after_cue(strokes[0])) play_cue();
            const std::size_t count = run_length(strokes);
            play_run(strokes.first(count));
            strokes = strokes.subspan(count);
        }
        while (!cues_.empty()) play_cue();
        if (playback_.alarms().empty()) {
            dwell_until(playback_.end);
            give(control::Action::none, playback_.end, {}, control::Halt::end);
        }
        for (Finding alarm : playback_.alarms()) {
            alarm.place = block_.to;
            sink_.alarm(alarm);
        }
        sink_.end(std::max(playback_.end, time_));
    }

private:
    [[nodiscard]] Vec3 place_of(Vec3 pulses) const { return start_ + pulses * machine_.pulse; }

    [[nodiscard]] bool comes_after_cue(const Stroke& stroke) const {
        return !cues_.empty() && cues_[0].time < stroke.start + stroke.duration / 2;
    }

    void give(control::Action action, Seconds start, Seconds duration, control::Halt halt,
              std::optional<Vec3> to = {}) {
        block_.action = action;
        block_.halt = halt;
        block_.from = block_.to;
        block_.to = to.value_or(block_.to);
        block_.named_axes = to ? 0b111 : 0;
        block_.start = std::max(start, time_);
        block_.duration = duration;
        time_ = block_.start + duration;
        sink_.block(block_);
    }

    void dwell_until(Seconds time) {
        if (time - time_ >= shortest_dwell) give(control::Action::dwell, time_, time - time_, control::Halt::none);
    }

    void play_cue() {
        const Cue& cue = cues_[0];
        cues_ = cues_.subspan(1);
        // Of switches that change at one instant, as from one reel to the next, only the outcome counts.
        if (cue.halt == control::Halt::none &&
            (cue.switches == block_.switches || (!cues_.empty() && cues_[0].time == cue.time)))
            return;
        dwell_until(cue.time);
        block_.switches = cue.switches;
        give(control::Action::none, time_, {}, cue.halt);
    }

    /// Strokes that are not whole blocks run on until a cue, a dwell or one that is.
    [[nodiscard]] std::size_t run_length(std::span<const Stroke> strokes) const {
        std::size_t count = 1;
        while (strokes[0].grade != Grade::block && count < std::min(strokes.size(), maximum_strokes_a_run) &&
               strokes[count].grade != Grade::block && !comes_after_cue(strokes[count]) &&
               strokes[count].start - strokes[count - 1].end() < shortest_dwell)
            ++count;
        return count;
    }

    void play_run(std::span<const Stroke> strokes) {
        if (strokes.size() == 1) return play_move(strokes);
        // Each stroke gives its start and its end, so that a rest between two is a corner too.
        std::vector<Fix> points;
        for (const Stroke& stroke : strokes) {
            points.push_back({stroke.start.value, stroke.from});
            points.push_back({stroke.end().value, stroke.to});
        }
        std::size_t played = 0;
        for (const std::size_t corner :
             corners_of(points, block_straightness + playback_.quality.uncertainty / machine_.pulse / 2)) {
            const std::size_t reached = (corner + 1) / 2;
            if (reached > played) play_move(strokes.subspan(played, reached - played));
            played = reached;
        }
    }

    /// The time of a short move is known only roughly. It keeps the feed before it if it could have run at that, and
    /// otherwise takes the lowest at which it could.
    [[nodiscard]] Feed feed_of(double length, Seconds duration, bool exact) const {
        if (exact && duration > Seconds() && runs_on_whole_seconds(machine_)) return feed_over(length, duration);
        const double pulses = length / machine_.pulse;
        const Seconds doubt = Seconds((exact ? 0.25 : 2) / machine_.phase->carrier) +
                              duration * ((exact ? 0.5 : block_straightness) / pulses);
        const Feed lowest = feed_over(length, duration + doubt);
        const bool has_no_pace = pulses < 2 || duration <= doubt;
        const Feed highest = has_no_pace ? Feed(infinity) : feed_over(length, duration - doubt);
        if (block_.feed > Feed() && (block_.feed >= lowest || has_no_pace) && block_.feed <= highest)
            return block_.feed;
        constexpr double well_timed = 0.02;
        Feed feed = doubt < duration * well_timed ? feed_over(length, duration) : lowest;
        const machine::WordFormat* const word = machine_.blocks.word('F');
        if (machine_.feeds.scheme == machine::FeedScheme::direct && word != nullptr && word->decimals == 0)
            feed = Feed(std::max(1.0, std::round(feed.value / word->unit)) * word->unit);
        const Feed top = std::max(machine_.feeds.maximum.value_or(Feed(infinity)), machine_.feeds.rapid);
        return lowest <= top ? std::min(feed, top) : feed;
    }

    void play_move(std::span<const Stroke> strokes) {
        dwell_until(strokes[0].start);
        const Seconds duration = strokes.back().end() - strokes[0].start;
        const double length = distance(strokes[0].from, strokes.back().to) * machine_.pulse;
        if (length > 0) block_.feed = feed_of(length, duration, strokes.size() == 1 && strokes[0].is_exact());
        give(control::Action::line, strokes[0].start, duration, control::Halt::none, place_of(strokes.back().to));
        for (const Stroke& stroke : strokes) {
            if (stroke.is_exact()) {
                sample_pulses(stroke);
            } else {
                sample_evenly(stroke);
            }
        }
        flush();
    }

    void sample_pulses(const Stroke& stroke) {
        const Pulses move = nearest_pulses(stroke.to - stroke.from);
        const Seconds tick_time = stroke.duration / static_cast<double>(ticks_for(control::longest_axis(move)));
        control::run_rate_multiplier(move, [&](std::int64_t tick, Pulses at) {
            sample(stroke.start + tick_time * static_cast<double>(tick), stroke.from + as_point(at));
            return true;
        });
    }

    /// No more than a pulse apart, since what hears a control with pulses takes it to rest between them.
    void sample_evenly(const Stroke& stroke) {
        const auto count = static_cast<std::int64_t>(std::ceil(widest_axis(stroke.to - stroke.from)));
        for (std::int64_t step = 1; step <= count; ++step) {
            const double fraction = static_cast<double>(step) / static_cast<double>(count);
            const double early = 0.5 / static_cast<double>(count);
            sample(stroke.start + stroke.duration * (fraction - early),
                   step == count ? stroke.to : between(stroke.from, stroke.to, fraction));
        }
    }

    void sample(Seconds time, Vec3 pulses) {
        samples_.push_back({time, place_of(pulses)});
        if (samples_.size() == samples_a_batch) flush();
    }

    void flush() {
        if (!samples_.empty()) sink_.samples(samples_);
        samples_.clear();
    }

    const Playback& playback_;
    const machine::Machine& machine_;
    Vec3 start_;
    control::MotionSink& sink_;
    std::span<const Cue> cues_;
    control::Block block_;
    Seconds time_;
    std::vector<control::Sample> samples_;
};

}  // namespace

control::Motion motion_of(const Playback& playback, const machine::Machine& machine, Vec3 start) {
    return
        [&playback, &machine, start](control::MotionSink& sink) { BlockPlayer(playback, machine, start, sink).play(); };
}

}  // namespace tapecam::dpm
