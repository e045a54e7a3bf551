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

/// The fixes from which the position at the start of a second is first guessed.
constexpr std::size_t opening_fixes = 8;

/// A wrong pattern is a pulse off for a quarter of the second at least. One that fits far better needs no rival.
constexpr double beyond_rivalry = 0.15;

/// The fixes that are kept before the next second, for smoothing.
constexpr std::size_t fixes_kept = 16;

struct AxisFit {
    std::int64_t from = 0;
    std::int64_t pulses = 0;
    Misfit misfit{infinity};
};

class SecondsFitter final : public Fitter {
public:
    explicit SecondsFitter(const machine::Machine& machine)
        : cycle_(1 / machine.phase->carrier), maximum_pulses_(nearest_whole(top_pulse_rate(machine)) - 1) {}

    std::size_t fit(std::span<const Fix> fixes, bool last, Path& path) override {
        const auto index_at = [&](double time) {
            return static_cast<std::size_t>(std::ranges::lower_bound(fixes, time, {}, &Fix::time) - fixes.begin());
        };
        for (; !fixes.empty() && fixes.back().time >= second_ + 1; second_ += 1) {
            // The cycles on the boundaries also see the neighbouring seconds.
            const std::size_t first = index_at(second_ + cycle_);
            const std::size_t end = index_at(second_ + 1 - cycle_);
            if (end <= first + opening_fixes || !fit_second(fixes.subspan(first, end - first), path))
                path.add_smoothed(fixes, index_at(second_), index_at(second_ + 1));
        }
        const std::size_t next = index_at(second_);
        if (last && next < fixes.size()) path.add_smoothed(fixes, next, fixes.size() - 1);
        return next - std::min(next, fixes_kept);
    }

    void join(std::span<const Cue> cues, Path& path) override;

private:
    bool fit_second(std::span<const Fix> fixes, Path& path) {
        Pulses from;
        Pulses pulses;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const AxisFit fit = fit_axis(fixes, axis, path.noise());
            if (!fit.misfit.is_only(path.noise(), 0)) return false;
            from[axis] = fit.from;
            pulses[axis] = fit.pulses;
        }
        path.add_exact(Seconds(second_), Seconds(1), from, from + pulses, Grade::block);
        return true;
    }

    /// A pattern is symmetrical about its middle, so its mean lies halfway, and each start implies a number of pulses.
    AxisFit fit_axis(std::span<const Fix> fixes, std::size_t axis, double noise) {
        double mean = 0;
        for (const Fix& fix : fixes) mean += fix.at[axis];
        mean /= static_cast<double>(fixes.size());
        const double middle = (fixes[0].time + fixes.back().time) / 2 - second_;
        const double slope = (fixes.back().at[axis] - fixes[0].at[axis]) / (fixes.back().time - fixes[0].time);
        mean += slope * (0.5 - middle);
        double start = 0;
        for (const Fix& fix : fixes.first(opening_fixes))
            start += (fix.at[axis] - slope * (fix.time - second_)) / opening_fixes;

        AxisFit best;
        const std::int64_t side = start > static_cast<double>(nearest_whole(start)) ? 1 : -1;
        for (const std::int64_t correction : {0, 1, -1}) {
            for (const std::int64_t shift : {0, 1, -1, 2, -2}) {
                const std::int64_t from = nearest_whole(start) + side * shift;
                const std::int64_t pulses = nearest_whole(2 * (mean - static_cast<double>(from))) + correction;
                if (std::abs(pulses) > maximum_pulses_) continue;
                staircases_[axis].set(pulses);
                staircases_[axis].predict(fixes, second_, 1, shown_);
                const Misfit misfit = misfit_of(fixes, axis, static_cast<double>(from), shown_);
                if (misfit.mean_square < best.misfit.mean_square) best = {from, pulses, misfit};
                if (best.misfit.mean_square < beyond_rivalry + std::min(noise * noise, beyond_rivalry)) return best;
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

/// If the strokes from `start` on are those of one block of 2^digits seconds, how many they are. A second's pattern
/// lasts 1 s; a pulse between two seconds takes no time.
std::optional<std::size_t> strokes_of_block(std::span<const Stroke> strokes, double start, int digits) {
    const std::uint64_t seconds = std::uint64_t{1} << digits;
    const double end = start + static_cast<double>(seconds);
    const auto after = std::ranges::lower_bound(strokes, Seconds(end), {}, &Stroke::start);
    const auto count = static_cast<std::size_t>(after - strokes.begin());
    // A block's last tick has no pulse.
    if (count == 0 || (after != strokes.end() && after->is_exact() && after->end() == Seconds(end)))
        return std::nullopt;
    const Pulses move = nearest_pulses(strokes[count - 1].to - strokes[0].from);

    std::size_t next = 0;
    const auto follows = [&](Pulses expected, double time, double duration) {
        if (expected == Pulses{}) return true;
        if (next == count) return false;
        const Stroke& stroke = strokes[next++];
        return stroke.is_exact() && stroke.start == Seconds(time) && stroke.duration == Seconds(duration) &&
               stroke.to - stroke.from == as_point(expected);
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

/// The longest block from `start` that ends by `until`, which takes its strokes off the front.
std::optional<Stroke> take_block(std::span<const Stroke>& strokes, double start, double until) {
    for (int digits = longest_block_digits; digits >= 0; --digits) {
        const double duration = std::ldexp(1.0, digits);
        const auto count = start + duration <= until ? strokes_of_block(strokes, start, digits) : std::nullopt;
        if (!count) continue;
        const Stroke block{Seconds(start), Seconds(duration), strokes[0].from, strokes[*count - 1].to, Grade::block};
        strokes = strokes.subspan(*count);
        return block;
    }
    return std::nullopt;
}

void SecondsFitter::join(std::span<const Cue> cues, Path& path) {
    std::vector<Stroke> blocks;
    std::span<const Stroke> strokes = path.strokes;
    for (double second = 0; !strokes.empty();) {
        while (!cues.empty() && std::round(cues[0].time.value) <= second) cues = cues.subspan(1);
        const double until = cues.empty() ? infinity : std::round(cues[0].time.value);
        if (const auto block = take_block(strokes, second, until)) {
            blocks.push_back(*block);
            second += block->duration.value;
            continue;
        }
        for (second += 1; !strokes.empty() && strokes[0].start < Seconds(second); strokes = strokes.subspan(1))
            blocks.push_back(strokes[0]);
    }
    path.strokes = std::move(blocks);
}

}  // namespace

std::unique_ptr<Fitter> fitter_by_seconds(const machine::Machine& machine) {
    return std::make_unique<SecondsFitter>(machine);
}

}  // namespace tapecam::dpm
