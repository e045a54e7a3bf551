// Blocks between which the table rests while the next is read. The rests give a block's ends in whole pulses, and only
// its start and duration are left to fit. At a low feed the table also seems to rest between pulses; the block then
// ends at the farthest such still that its pattern explains.
#include <algorithm>
#include <optional>

#include "dpm/play/path.hpp"
#include "dpm/play/staircase.hpp"

namespace tapecam::dpm {
namespace {

constexpr std::size_t shortest_still = 3;
constexpr double clean_stillness = 0.3;

/// Cycles by which a true rest outlasts the longest wait between two pulses.
constexpr std::size_t outlasting = 3;

/// At this many pulses a cycle, or for so many pulses on end, the table never seems to rest within a block.
constexpr double unbroken_pace = 1;
constexpr double fewest_paced_pulses = 4;
constexpr double unbroken_pulses = 256;

/// Pulses by which a block may stray from an even run along its line.
constexpr double maximum_wander = 5;

/// A slow block's end is looked for among so many stills before the run bends, and at those that outlast all before.
constexpr std::size_t stills_before_bend = 64;

/// A pattern that explains this many stills is no accident.
constexpr std::size_t convincing_stills = 4;

/// In square pulses: a misfit that no change of timing will mend, beside what the pace and the noise add.
constexpr double hopeless_misfit = 1.5;

constexpr std::size_t maximum_vain_searches = 4;
constexpr int timing_refinements = 5;
constexpr std::int64_t maximum_block_pulses = 1 << 22;

/// Fixes are held for a block's end for up to twenty minutes at 200 Hz.
constexpr std::size_t maximum_held_fixes = 240000;

/// Of the pulses in a cycle, the fraction by which the demodulator misplaces a fast move's start and end.
constexpr double blur_fraction = 0.1;

/// Fixes in a row at one whole position.
struct Still {
    std::size_t first;
    std::size_t last;
    Pulses at;

    [[nodiscard]] std::size_t cycles() const { return last - first + 1; }
};

std::vector<Still> stills_in(std::span<const Fix> fixes, double noise) {
    const double allowed = clean_stillness + 2 * noise;
    std::vector<Still> stills;
    for (std::size_t first = 0; first + shortest_still <= fixes.size();) {
        Vec3 mean;
        for (const Fix& fix : fixes.subspan(first, shortest_still)) mean += fix.at / shortest_still;
        const Pulses at = nearest_pulses(mean);
        std::size_t end = first;
        while (end < fixes.size() && widest_axis(fixes[end].at - as_point(at)) <= allowed) ++end;
        if (end - first < shortest_still) {
            ++first;
            continue;
        }
        // Noise may break a rest for a cycle or two.
        if (!stills.empty() && stills.back().at == at && first - stills.back().last <= shortest_still &&
            widest_axis(fixes[first - 1].at - as_point(at)) <= 2 * allowed) {
            stills.back().last = end - 1;
        } else {
            stills.push_back({first, end - 1, at});
        }
        first = end;
    }
    return stills;
}

struct Timing {
    double middle = 0;
    double duration = 0;
};

/// A move that fits, up to one of the stills.
struct Reach {
    std::size_t still;
    Timing timing;
    bool is_block;
};

bool is_unbroken(const Still& leaves, const Still& reaches, double noise) {
    const double pace = unbroken_pace + 4 * noise;
    const double pulses = widest_axis(as_point(reaches.at - leaves.at));
    return pulses >= unbroken_pulses ||
           pulses >= std::max(fewest_paced_pulses, pace * static_cast<double>(reaches.first - leaves.last));
}

/// Whether a few of the stills between the first and the last lie on an even run from one to the other.
bool runs_evenly(std::span<const Still> stills) {
    const Vec3 move = as_point(stills.back().at - stills[0].at);
    const auto cycles = static_cast<double>(stills.back().first - stills[0].last);
    const std::size_t last = stills.size() - 1;
    return std::ranges::all_of(std::array{(last + 3) / 4, last / 2, 3 * last / 4, last - 1}, [&](std::size_t index) {
        const Still& still = stills[index];
        const double fraction =
            (static_cast<double>(still.first + still.last) / 2 - static_cast<double>(stills[0].last)) / cycles;
        return widest_axis(as_point(still.at - stills[0].at) - move * fraction) <= maximum_wander;
    });
}

/// The stills, counted from the first, at which a block that leaves it might end. The last is where the run bends.
std::vector<std::size_t> possible_ends(std::span<const Still> stills, double noise) {
    std::size_t bend = 1;
    while (bend + 1 < stills.size() && !is_unbroken(stills[bend - 1], stills[bend], noise) &&
           !is_unbroken(stills[bend], stills[bend + 1], noise) && runs_evenly(stills.first(bend + 2)))
        ++bend;
    std::vector<std::size_t> ends;
    std::size_t longest = 0;
    for (std::size_t end = 1; end <= bend; longest = std::max(longest, stills[end++].cycles()))
        if (end + stills_before_bend > bend || stills[end].cycles() >= longest + outlasting) ends.push_back(end);
    return ends;
}

class RestsFitter final : public Fitter {
public:
    explicit RestsFitter(const machine::Machine& machine) : cycle_(1 / machine.phase->carrier) {}

    std::size_t fit(std::span<const Fix> fixes, bool last, Path& path) override {
        const bool must_decide = last || fixes.size() > maximum_held_fixes;
        const std::vector<Still> stills = stills_in(fixes, path.noise());
        std::size_t done = 0;
        if (!stills.empty()) {
            path.add_smoothed(fixes, 0, stills[0].first);
            path.add_exact(Seconds(fixes[stills[0].first].time), {}, stills[0].at, stills[0].at);
            std::size_t from = 0;
            no_search_before_ = 0;
            while (from + 1 < stills.size()) {
                const std::size_t reached = add_block(fixes, stills, from, must_decide, path);
                if (reached == from) break;
                from = reached;
            }
            // Enough of the last rest is kept for it to be found again.
            done = std::max(stills[from].first, stills[from].last - std::min(stills[from].last, 4 * shortest_still));
            if (last) done = stills[from].last;
        }
        if (fixes.empty() || !(last || fixes.size() - done > maximum_held_fixes)) return done;
        path.add_smoothed(fixes, done, fixes.size() - 1);
        return fixes.size() - 1;
    }

private:
    /// Adds the move that leaves a still and returns the still that it reaches; the same if more fixes are needed.
    std::size_t add_block(std::span<const Fix> fixes, std::span<const Still> stills, std::size_t from, bool must_decide,
                          Path& path) {
        const std::span<const Still> ahead = stills.subspan(from);
        const std::vector<std::size_t> ends =
            from >= no_search_before_ ? possible_ends(ahead, path.noise()) : std::vector<std::size_t>{1};
        if (ends.back() + 1 == ahead.size() && !must_decide) return from;
        std::optional<Reach> reach;
        const auto try_end = [&](std::size_t end) {
            if (const auto timing = fit_move(fixes, ahead[0], ahead[end], path.noise()))
                reach = {from + end, *timing,
                         end >= convincing_stills || is_unbroken(ahead[0], ahead[end], path.noise())};
        };
        for (auto end = ends.rbegin(); end != ends.rend() && *end >= convincing_stills && !reach; ++end) try_end(*end);
        // A few pulses fit some pattern by chance, even across two blocks. So they are taken together only up to a
        // still that outlasts those between, and otherwise as few as will fit.
        const std::size_t few = std::min(ahead.size(), convincing_stills);
        for (std::size_t end = few - 1; end > 1 && !reach; --end)
            if (ahead[end].cycles() > std::ranges::max(ahead.subspan(1, end - 1), {}, &Still::cycles).cycles() &&
                end <= ends.back())
                try_end(end);
        for (std::size_t end = 1; end < few && !reach; ++end) try_end(end);
        // A stretch that no block explains is not searched again from each of its stills.
        if (reach && reach->is_block) vain_searches_ = 0;
        if (ends.size() > convincing_stills && ++vain_searches_ % maximum_vain_searches == 0)
            no_search_before_ = from + ends.back();
        if (!reach) {
            path.add_smoothed(fixes, stills[from].last, stills[from + 1].first);
            path.add_exact(Seconds(fixes[stills[from + 1].first].time), {}, stills[from + 1].at, stills[from + 1].at);
            return from + 1;
        }
        const auto [middle, duration] = reach->timing;
        path.add_exact(Seconds(middle - duration / 2), Seconds(duration), stills[from].at, stills[reach->still].at,
                       reach->is_block ? Grade::block : Grade::pulses);
        return reach->still;
    }

    /// From the first and the last pulse of the leading axis, which fall on the first tick and the last but one.
    [[nodiscard]] Timing guess_timing(std::span<const Fix> fixes, Vec3 from, Vec3 to) const {
        const double pulses = widest_axis(to - from);
        std::size_t axis = 0;
        while (std::abs(to[axis] - from[axis]) < pulses) ++axis;
        const auto made = [&](std::size_t index) {
            return (fixes[index].at[axis] - from[axis]) * pulses / (to - from)[axis];
        };
        const auto time_of = [&](double count) {
            std::size_t index = 1;
            while (index + 1 < fixes.size() && made(index) < count) ++index;
            const double rise = made(index) - made(index - 1);
            const double fraction = rise > 0 ? std::clamp((count - made(index - 1)) / rise, 0.0, 1.0) : 0.5;
            return std::lerp(fixes[index - 1].time, fixes[index].time, fraction);
        };
        const double first = time_of(0.5);
        const double last = time_of(pulses - 0.5);
        const auto ticks = static_cast<double>(ticks_for(nearest_whole(pulses)));
        return {(first + last) / 2, std::max(ticks > 2 ? (last - first) * ticks / (ticks - 2) : 0, cycle_ / 2)};
    }

    /// A step of Gauss-Newton, with the staircase taken for a ramp.
    [[nodiscard]] Timing refined(std::span<const Fix> fixes, Vec3 from, Vec3 move, Timing timing) const {
        double lead = 0;
        double stretch = 0;
        double spread = 0;
        for (std::size_t index = 0; index < fixes.size(); ++index) {
            const double fraction = (fixes[index].time - timing.middle) / timing.duration;
            const double inside = std::clamp((0.5 - std::abs(fraction)) * timing.duration / cycle_ + 0.5, 0.0, 1.0);
            const Vec3 shown{shown_[0][index], shown_[1][index], shown_[2][index]};
            const double ahead = fixes[index].sure ? dot(fixes[index].at - from - shown, move) / dot(move, move) : 0;
            lead += ahead;
            stretch += inside * ahead * fraction;
            spread += inside * fraction * fraction;
        }
        const double change = spread > 0 ? std::clamp(stretch / spread, -0.5, 0.5) : 0;
        return {timing.middle - lead * cycle_, std::max(timing.duration * (1 - change), cycle_ / 16)};
    }

    std::optional<Timing> fit_move(std::span<const Fix> all, const Still& leaves, const Still& reaches, double noise) {
        const Pulses move = reaches.at - leaves.at;
        const double pulses = widest_axis(as_point(move));
        if (pulses == 0 || pulses > maximum_block_pulses) return std::nullopt;
        const std::span<const Fix> fixes = all.subspan(leaves.last - 1, reaches.first - leaves.last + 3);
        const Vec3 from = as_point(leaves.at);
        for (std::size_t axis = 0; axis < 3; ++axis) staircases_[axis].set(move[axis]);

        std::optional<Timing> best;
        double minimum = infinity;
        Timing timing = guess_timing(fixes, from, as_point(reaches.at));
        for (int round = 0; round < timing_refinements; ++round) {
            const double blur = blur_fraction * pulses * std::min(1.0, cycle_ / timing.duration);
            double squares = 0;
            bool fits = true;
            for (std::size_t axis = 0; axis < 3; ++axis) {
                staircases_[axis].predict(fixes, timing.middle - timing.duration / 2, timing.duration, shown_[axis]);
                const Misfit misfit = misfit_of(fixes, axis, from[axis], shown_[axis]);
                squares += misfit.mean_square;
                fits = fits && misfit.is_only(noise, blur);
            }
            if (fits && squares < minimum) {
                minimum = squares;
                best = timing;
            }
            if (!best && round > 0 && squares > hopeless_misfit + 6 * noise * noise + std::pow(blur / blur_fraction, 2))
                break;
            timing = refined(fixes, from, as_point(move), timing);
        }
        return best;
    }

    double cycle_;
    std::size_t no_search_before_ = 0;
    std::size_t vain_searches_ = 0;
    std::array<Staircase, 3> staircases_;
    std::array<std::vector<double>, 3> shown_;
};

}  // namespace

std::unique_ptr<Fitter> fitter_by_rests(const machine::Machine& machine) {
    return std::make_unique<RestsFitter>(machine);
}

}  // namespace tapecam::dpm
