// What the demodulator would show for one axis of a rate multiplier's block, and how far the signal is from that.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "control/pulses/interpolators.hpp"
#include "dpm/play/phase_tracker.hpp"

namespace tapecam::dpm {

/// The ticks of the shortest counter that holds `pulses`. Leading zero digits would change neither pulses nor times.
inline std::int64_t ticks_for(std::int64_t pulses) { return std::int64_t{1} << control::digits_for(std::abs(pulses)); }

/// In pulses.
struct Residual {
    double mean_square = 0;
    double worst = 0;
    double worst_drift = 0;  ///< of the mean over about sixteen cycles

    /// Whether noise of this deviation accounts for it. `blur` is what a fast move adds to the demodulator's error.
    [[nodiscard]] bool is_only(double noise, double blur) const;
};

class Staircase {
public:
    /// `pulses` may be negative.
    void set(std::int64_t pulses);

    /// Fills `shown` with the pulses from the block's start, for each position sample. There must be two position
    /// samples at least.
    void predict(std::span<const PositionSample> positions, double start, double duration,
                 std::vector<double>& shown) const;

private:
    std::int64_t pulses_ = 0;
    std::vector<double> areas_{0, 0};  ///< under the count, up to each tick
};

/// Of one axis' valid position samples, for a block that starts at `from`.
Residual residual_of(std::span<const PositionSample> positions, std::size_t axis, double from,
                     std::span<const double> shown);

}  // namespace tapecam::dpm
