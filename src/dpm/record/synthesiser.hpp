// Steps to samples. One cycle of the wave is a table; each track reads it at the reference's phase plus its own shift.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "dpm/record/steps.hpp"
#include "dpm/recorder.hpp"

namespace tapecam::dpm {

class Synthesiser {
public:
    /// With two streams, the second machine's axes take the function tracks.
    Synthesiser(std::vector<StepStream*> streams, const machine::PhaseOutput& phase, int rate, Wave wave, bool worn);

    /// Opens the reel that holds the streams' time from `start` to `end`, and returns its number of frames.
    std::int64_t load_reel(Seconds start, Seconds end);

    /// The reel's next frames, seven samples each.
    void render(std::span<std::int16_t> samples);

private:
    template <class Clock>
    void render_with(Clock clock, std::span<std::int16_t> samples);
    double catch_up(double time);
    void take(std::size_t machine, const Step& step);

    std::vector<StepStream*> streams_;
    machine::PhaseOutput phase_;
    int rate_;
    bool worn_;
    std::size_t entries_a_pulse_;
    std::size_t cycle_;                ///< entries
    std::vector<std::int16_t> table_;  ///< two cycles, so that a shifted phase needs no wrapping, then one of silence
    std::array<const std::int16_t*, track_count> tracks_{};

    std::array<Pulses, 2> reel_origins_{};
    std::array<Step, 2> latest_{};
    double reel_offset_ = 0;  ///< from the streams' time to the reel's
    double closing_ = 0;
    double tone_start_ = 0;
    bool tone_inverted_ = false;
    std::int64_t frame_ = 0;
};

}  // namespace tapecam::dpm
