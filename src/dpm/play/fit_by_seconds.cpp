// Blocks that last a power of two of seconds. Within any one second, a rate multiplier issues the pattern of the
// upper digits of its number; the lower digits only add single pulses on the whole seconds between. So each second is
// fitted alone, as two whole numbers an axis, and the seconds are joined into blocks afterwards.
#include <algorithm>
#include <bit>
#include <optional>

#include "dpm/play/path.hpp"
#include "dpm/play/staircase.hpp"

namespace tapecam::dpm {
namespace {

constexpr int longest_block_digits = 8;

/// The position samples from which the position at the start of a second is first guessed.
constexpr std::size_t opening_positions = 8;

/// A wrong pattern is a pulse off for a quarter of the second at least. One that fits far better needs no rival.
constexpr double beyond_rivalry = 0.15;

/// The position samples that are kept before the next second, for smoothing.
constexpr std::size_t positions_kept = 16;

struct AxisFit {
    std::int64_t from = 0;
    std::int64_t pulses = 0;
    Residual residual{infinity};
};

class SecondsFitter final : public Fitter {
public:
    explicit SecondsFitter(const machine::Machine& machine)
        : cycle_(1 / machine.phase->carrier), maximum_pulses_(nearest_whole(top_pulse_rate(machine)) - 1) {}

    std::size_t fit(std::span<const PositionSample> positions, bool last, Path& path) override {
        const auto index_at = [&](double time) {
            return static_cast<std::size_t>(std::ranges::lower_bound(positions, time, {}, &PositionSample::time) -
                                            positions.begin());
        };
        for (; !positions.empty() && positions.back().time >= second_ + 1; second_ += 1) {
            // The cycles on the boundaries also see the neighbouring seconds.
            const std::size_t first = index_at(second_ + cycle_);
            const std::size_t end = index_at(second_ + 1 - cycle_);
            if (end <= first + opening_positions || !fit_second(positions.subspan(first, end - first), path))
                path.add_smoothed(positions, index_at(second_), index_at(second_ + 1));
        }
        const std::size_t next = index_at(second_);
        if (last && next < positions.size()) path.add_smoothed(positions, next, positions.size() - 1);
        return next - std::min(next, positions_kept);
    }

    void join(std::span<const FunctionEvent> events, Path& path) override;

private:
    bool fit_second(std::span<const PositionSample> positions, Path& path) {
        Pulses from;
        Pulses pulses;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const AxisFit fit = fit_axis(positions, axis, path.noise());
            if (!fit.residual.is_only(path.noise(), 0)) return false;
            from[axis] = fit.from;
            pulses[axis] = fit.pulses;
        }
        path.add_exact(Seconds(second_), Seconds(1), from, from + pulses, Grade::block);
        return true;
    }

    /// A pattern is symmetrical about its middle, so its mean lies halfway, and each start implies a number of pulses.
    AxisFit fit_axis(std::span<const PositionSample> positions, std::size_t axis, double noise) {
        double mean = 0;
        for (const PositionSample& position : positions) mean += position.at[axis];
        mean /= static_cast<double>(positions.size());
        const double middle = (positions[0].time + positions.back().time) / 2 - second_;
        const double slope =
            (positions.back().at[axis] - positions[0].at[axis]) / (positions.back().time - positions[0].time);
        mean += slope * (0.5 - middle);
        double start = 0;
        for (const PositionSample& position : positions.first(opening_positions))
            start += (position.at[axis] - slope * (position.time - second_)) / opening_positions;

        AxisFit best;
        const std::int64_t side = start > static_cast<double>(nearest_whole(start)) ? 1 : -1;
        for (const std::int64_t correction : {0, 1, -1}) {
            for (const std::int64_t shift : {0, 1, -1, 2, -2}) {
                const std::int64_t from = nearest_whole(start) + side * shift;
                const std::int64_t pulses = nearest_whole(2 * (mean - static_cast<double>(from))) + correction;
                if (std::abs(pulses) > maximum_pulses_) continue;
                staircases_[axis].set(pulses);
                staircases_[axis].predict(positions, second_, 1, shown_);
                const Residual residual = residual_of(positions, axis, static_cast<double>(from), shown_);
                if (residual.mean_square < best.residual.mean_square) best = {from, pulses, residual};
                if (best.residual.mean_square < beyond_rivalry + std::min(noise * noise, beyond_rivalry)) return best;
            }
        }
        return best;
    }

    double cycle_;
    std::int64_t maximum_pulses_;
    double second_ = 0;
    std::array<Staircase, 3> staircases_;
    std::vector<double> shown_;
};

/// If the segments from `start` on are those of one block of 2^digits seconds, how many they are. A second's pattern
/// lasts 1 s; a pulse between two seconds takes no time.
std::optional<std::size_t> segments_of_block(std::span<const Segment> segments, double start, int digits) {
    const std::uint64_t seconds = std::uint64_t{1} << digits;
    const double end = start + static_cast<double>(seconds);
    const auto after = std::ranges::lower_bound(segments, Seconds(end), {}, &Segment::start);
    const auto count = static_cast<std::size_t>(after - segments.begin());
    // A block's last tick has no pulse.
    if (count == 0 || (after != segments.end() && after->is_exact() && after->end() == Seconds(end)))
        return std::nullopt;
    const Pulses move = nearest_pulses(segments[count - 1].to - segments[0].from);

    std::size_t next = 0;
    const auto follows = [&](Pulses expected, double time, double duration) {
        if (expected == Pulses{}) return true;
        if (next == count) return false;
        const Segment& segment = segments[next++];
        return segment.is_exact() && segment.start == Seconds(time) && segment.duration == Seconds(duration) &&
               segment.to - segment.from == as_point(expected);
    };
    for (std::uint64_t second = 0; second < seconds; ++second) {
        Pulses between;
        Pulses within;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const auto size = static_cast<std::uint64_t>(std::abs(move[axis]));
            const std::int64_t sign = move[axis] < 0 ? -1 : 1;
            between[axis] = second > 0 && (size & seconds >> 1 >> std::countr_zero(second)) != 0 ? sign : 0;
            within[axis] = sign * static_cast<std::int64_t>(size >> digits);
        }
        const double time = start + static_cast<double>(second);
        if (!follows(between, time, 0) || !follows(within, time, 1)) return std::nullopt;
    }
    return next == count ? std::optional(count) : std::nullopt;
}

/// The longest block from `start` that ends by `until`, which takes its segments off the front.
std::optional<Segment> take_block(std::span<const Segment>& segments, double start, double until) {
    for (int digits = longest_block_digits; digits >= 0; --digits) {
        const double duration = std::ldexp(1.0, digits);
        const auto count = start + duration <= until ? segments_of_block(segments, start, digits) : std::nullopt;
        if (!count) continue;
        const Segment block{Seconds(start), Seconds(duration), segments[0].from, segments[*count - 1].to, Grade::block};
        segments = segments.subspan(*count);
        return block;
    }
    return std::nullopt;
}

void SecondsFitter::join(std::span<const FunctionEvent> events, Path& path) {
    std::vector<Segment> blocks;
    std::span<const Segment> segments = path.segments;
    for (double second = 0; !segments.empty();) {
        while (!events.empty() && std::round(events[0].time.value) <= second) events = events.subspan(1);
        const double until = events.empty() ? infinity : std::round(events[0].time.value);
        if (const auto block = take_block(segments, second, until)) {
            blocks.push_back(*block);
            second += block->duration.value;
            continue;
        }
        for (second += 1; !segments.empty() && segments[0].start < Seconds(second); segments = segments.subspan(1))
            blocks.push_back(segments[0]);
    }
    path.segments = std::move(blocks);
}

}  // namespace

std::unique_ptr<Fitter> fitter_by_seconds(const machine::Machine& machine) {
    return std::make_unique<SecondsFitter>(machine);
}

}  // namespace tapecam::dpm
