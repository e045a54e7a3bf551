#include "dpm/play/staircase.hpp"

#include <algorithm>

namespace tapecam::dpm {
namespace {

// A square wave tells its phase only at its edges, so even a clean signal samples the staircase unevenly. These are
// the pulses that are allowed for that.
constexpr double clean_deviation = 0.3;
constexpr double clean_worst = 0.9;
constexpr double clean_drift = 0.5;

constexpr double drift_fraction = 1.0 / 16;

}  // namespace

bool Residual::is_only(double noise, double blur) const {
    // The noise is itself an estimate, and among thousands of cycles some are five deviations out.
    const double deviation = clean_deviation + blur / 2;
    return mean_square <= deviation * deviation + 2 * noise * noise && worst <= clean_worst + blur + 6 * noise &&
           worst_drift <= clean_drift + blur / 2 + 1.5 * noise;
}

void Staircase::set(std::int64_t pulses) {
    if (pulses == pulses_) return;
    pulses_ = pulses;
    areas_.resize(static_cast<std::size_t>(ticks_for(pulses)) + 1);
    std::size_t summed = 1;
    std::int64_t count = 0;
    std::int64_t area = 0;
    const auto sum_until = [&](std::size_t tick) {
        while (summed < tick) areas_[++summed] = static_cast<double>(area += count);
    };
    control::run_rate_multiplier({pulses, 0, 0}, [&](std::int64_t tick, Pulses at) {
        sum_until(static_cast<std::size_t>(tick));
        count = at.x;
        return true;
    });
    sum_until(areas_.size() - 1);
}

void Staircase::predict(std::span<const PositionSample> positions, double start, double duration,
                        std::vector<double>& shown) const {
    shown.assign(positions.size(), 0);
    if (pulses_ == 0) return;
    const auto ticks = static_cast<double>(areas_.size() - 1);
    const double ticks_a_second = ticks / duration;
    const auto area_until = [&](double tick) {
        if (tick <= 0) return 0.0;
        if (tick >= ticks) return areas_.back() + static_cast<double>(pulses_) * (tick - ticks);
        const auto whole = static_cast<std::int64_t>(tick);
        const double* const area = &areas_[static_cast<std::size_t>(whole)];
        return area[0] + (area[1] - area[0]) * (tick - static_cast<double>(whole));
    };
    // The mean over each cycle, then a little of its neighbours, which gives the spread of the demodulator's triangle.
    const double cycle = (positions.back().time - positions[0].time) / static_cast<double>(positions.size() - 1);
    double tick = (positions[0].time - cycle / 2 - start) * ticks_a_second;
    double area = area_until(tick);
    for (std::size_t index = 0; index < positions.size(); ++index) {
        const double next_time =
            index + 1 < positions.size() ? positions[index + 1].time : positions[index].time + cycle;
        const double next_tick = ((positions[index].time + next_time) / 2 - start) * ticks_a_second;
        const double next_area = area_until(next_tick);
        shown[index] = (next_area - area) / (next_tick - tick);
        tick = next_tick;
        area = next_area;
    }
    double before = shown[0];
    for (std::size_t index = 1; index + 1 < shown.size(); ++index) {
        const double mean = shown[index];
        shown[index] += (before - 2 * mean + shown[index + 1]) * (1.0 / 24);
        before = mean;
    }
}

Residual residual_of(std::span<const PositionSample> positions, std::size_t axis, double from,
                     std::span<const double> shown) {
    Residual residual;
    double drift = 0;
    std::size_t valid = 0;
    for (std::size_t index = 0; index < positions.size(); ++index) {
        if (!positions[index].valid) continue;
        const double off = positions[index].at[axis] - from - shown[index];
        drift = drift * (1 - drift_fraction) + off * drift_fraction;
        residual.mean_square += off * off;
        residual.worst = std::max(residual.worst, std::abs(off));
        residual.worst_drift = std::max(residual.worst_drift, std::abs(drift));
        ++valid;
    }
    residual.mean_square = 2 * valid > positions.size() ? residual.mean_square / static_cast<double>(valid) : infinity;
    return residual;
}

}  // namespace tapecam::dpm
