// Blocks between which the table rests while the next is read. The rests give a block's ends in whole pulses, and only
// its start and duration are left to fit. At a low feed the table also seems to rest between pulses; the true rest is
// then the one that outlasts those before it.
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

/// A move of this many pulses that fits is taken for a whole block.
constexpr double convincing_pulses = 12;

/// After this many stills the waits of a slow block are known, and one that outlasts them is its end or nothing is.
constexpr std::size_t stills_to_learn_waits = 8;

constexpr std::size_t most_vain_searches = 16;
constexpr int timing_refinements = 5;
constexpr std::int64_t most_block_pulses = 1 << 22;

/// Fixes are held for a block's end for up to twenty minutes at 200 Hz.
constexpr std::size_t most_held_fixes = 240000;

/// Of the pulses in a cycle, the share by which the demodulator misplaces a fast move's start and end.
constexpr double blur_share = 0.1;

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

class RestsFitter final : public Fitter {
public:
    explicit RestsFitter(const machine::Machine& machine) : cycle_(1 / machine.phase->carrier) {}

    std::size_t fit(std::span<const Fix> fixes, bool last, Path& path) override {
        const bool must_decide = last || fixes.size() > most_held_fixes;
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
        if (fixes.empty() || !(last || fixes.size() - done > most_held_fixes)) return done;
        path.add_smoothed(fixes, done, fixes.size() - 1);
        return fixes.size() - 1;
    }

private:
    /// Adds the move that leaves a still and returns the still that it reaches; the same if more fixes are needed.
    std::size_t add_block(std::span<const Fix> fixes, std::span<const Still> stills, std::size_t from, bool must_decide,
                          Path& path) {
        const auto add = [&](std::size_t to, const Timing& timing) {
            path.add_exact(Seconds(timing.middle - timing.duration / 2), Seconds(timing.duration), stills[from].at,
                           stills[to].at);
            return to;
        };
        const std::optional<Timing> nearest = fit_move(fixes, stills[from], stills[from + 1], path.noise());
        if (nearest && widest_axis(as_point(stills[from + 1].at - stills[from].at)) >= convincing_pulses)
            return add(from + 1, *nearest);
        if (from >= no_search_before_) {
            std::size_t longest = stills[from + 1].cycles();
            std::size_t to = from + 2;
            for (; to < stills.size(); longest = std::max(longest, stills[to++].cycles())) {
                const bool is_next_to_try = !nearest && to == from + 2;
                if (stills[to].cycles() < longest + outlasting && !is_next_to_try) continue;
                if (const auto timing = fit_move(fixes, stills[from], stills[to], path.noise()))
                    return add(to, *timing);
                if (to > from + stills_to_learn_waits) break;
            }
            if (to == stills.size() && !must_decide) return from;
            // A stretch that no block explains is not searched again from each of its stills.
            if (++vain_searches_ % most_vain_searches == 0) no_search_before_ = to;
        }
        if (nearest) return add(from + 1, *nearest);
        path.add_smoothed(fixes, stills[from].last, stills[from + 1].first);
        path.add_exact(Seconds(fixes[stills[from + 1].first].time), {}, stills[from + 1].at, stills[from + 1].at);
        return from + 1;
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
            const double share = rise > 0 ? std::clamp((count - made(index - 1)) / rise, 0.0, 1.0) : 0.5;
            return std::lerp(fixes[index - 1].time, fixes[index].time, share);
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
            const double share = (fixes[index].time - timing.middle) / timing.duration;
            const double inside = std::clamp((0.5 - std::abs(share)) * timing.duration / cycle_ + 0.5, 0.0, 1.0);
            const Vec3 shown{shown_[0][index], shown_[1][index], shown_[2][index]};
            const double ahead = fixes[index].sure ? dot(fixes[index].at - from - shown, move) / dot(move, move) : 0;
            lead += ahead;
            stretch += inside * ahead * share;
            spread += inside * share * share;
        }
        const double change = spread > 0 ? std::clamp(stretch / spread, -0.5, 0.5) : 0;
        return {timing.middle - lead * cycle_, std::max(timing.duration * (1 - change), cycle_ / 16)};
    }

    std::optional<Timing> fit_move(std::span<const Fix> all, const Still& leaves, const Still& reaches, double noise) {
        const Pulses move = reaches.at - leaves.at;
        const double pulses = widest_axis(as_point(move));
        if (pulses == 0 || pulses > most_block_pulses) return std::nullopt;
        const std::span<const Fix> fixes = all.subspan(leaves.last - 1, reaches.first - leaves.last + 3);
        const Vec3 from = as_point(leaves.at);
        for (std::size_t axis = 0; axis < 3; ++axis) staircases_[axis].set(move[axis]);

        std::optional<Timing> best;
        double least = infinity;
        Timing timing = guess_timing(fixes, from, as_point(reaches.at));
        for (int round = 0; round < timing_refinements; ++round) {
            const double blur = blur_share * pulses * std::min(1.0, cycle_ / timing.duration);
            double squares = 0;
            bool fits = true;
            for (std::size_t axis = 0; axis < 3; ++axis) {
                staircases_[axis].predict(fixes, timing.middle - timing.duration / 2, timing.duration, shown_[axis]);
                const Misfit misfit = misfit_of(fixes, axis, from[axis], shown_[axis]);
                squares += misfit.mean_square;
                fits = fits && misfit.is_only(noise, blur);
            }
            if (fits && squares < least) {
                least = squares;
                best = timing;
            }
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
