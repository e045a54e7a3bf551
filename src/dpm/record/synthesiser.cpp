#include "dpm/record/synthesiser.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tapecam::dpm {
namespace {

constexpr double peak_sample = 0.48 * 32768;  // -6.4 dB of full scale

/// About so many entries make a cycle, which rounds a phase to 1/300 of a HIDAM pulse.
constexpr std::size_t table_entries = 76800;

/// Harmonics stay this far below the sample rate, so that none folds back.
constexpr double usable_band = 0.45;

/// A pulse that falls on a sample's instant counts for that sample, whichever way the times were rounded.
constexpr double simultaneous = 1e-9;

/// The recorder's ratings. The wow is assumed; the rest is documented.
namespace rated {
constexpr double speed = 1.007;
constexpr double wow = 0.003;
constexpr double wow_hertz = 1.5;
constexpr float noise = 0.0316F;      // 30 dB below the signal
constexpr float crosstalk = 0.0316F;  // -30 dB
constexpr float distortion = 0.01F;   // -40 dB
}  // namespace rated

double odd_harmonics(double phase, int highest) {
    const double fundamental = std::sin(2 * pi * phase);
    const double twice_cosine = 2 - 4 * fundamental * fundamental;
    double previous = -fundamental;
    double current = fundamental;
    double sum = 0;
    for (int harmonic = 1; harmonic <= highest; harmonic += 2) {
        sum += current / harmonic;
        previous = std::exchange(current, twice_cosine * current - previous);
    }
    return sum;
}

/// The square wave's mean over one sample. Where edges fall between samples, as at the modulator's own clock, that is
/// the plain square wave; elsewhere the sample on an edge keeps the phase from being rounded.
double square_over(double phase, double width) {
    const auto integral = [](double cycles) { return std::abs(cycles - std::round(cycles)); };
    return (integral(phase + width) - integral(phase)) / width;
}

std::vector<std::int16_t> wave_table(Wave wave, std::size_t cycle, double carrier, int rate) {
    const double band = std::min(recorder_band, usable_band * rate);
    const int highest = wave == Wave::band ? std::max(1, static_cast<int>(band / carrier)) : 1;
    std::vector<double> half(cycle / 2);
    for (std::size_t entry = 0; entry < half.size(); ++entry) {
        const double phase = static_cast<double>(entry) / static_cast<double>(cycle);
        half[entry] = wave == Wave::square ? square_over(phase, carrier / rate) : odd_harmonics(phase, highest);
    }
    const double scale = peak_sample / std::ranges::max(half);
    std::vector<std::int16_t> table(3 * cycle);
    for (std::size_t entry = 0; entry < half.size(); ++entry) {
        const auto sample = static_cast<std::int16_t>(nearest_whole(half[entry] * scale));
        table[entry] = table[entry + cycle] = sample;
        table[entry + half.size()] = table[entry + half.size() + cycle] = static_cast<std::int16_t>(-sample);
    }
    return table;
}

/// Gives each frame in turn its time on the tape and the reference's entry in the table.
class SteadyClock {
public:
    SteadyClock(std::int64_t frame, int rate, double carrier, std::size_t cycle)
        : frame_(static_cast<double>(frame)),
          period_(1.0 / rate),
          cycle_(cycle << fraction_bits),
          step_(fixed_point(carrier / rate * static_cast<double>(cycle))),
          phase_(fixed_point(std::fmod(frame_ * carrier, rate) / rate * static_cast<double>(cycle) + 0.5) % cycle_) {}

    [[nodiscard]] double time() const { return frame_ * period_; }
    [[nodiscard]] std::size_t entry() const { return phase_ >> fraction_bits; }
    void tick() {
        frame_ += 1;
        phase_ += step_;
        if (phase_ >= cycle_) phase_ -= cycle_;
    }

private:
    static constexpr int fraction_bits = 32;
    static std::uint64_t fixed_point(double entries) {
        return static_cast<std::uint64_t>(std::ldexp(entries, fraction_bits));
    }

    double frame_;
    double period_;
    std::uint64_t cycle_;
    std::uint64_t step_;
    std::uint64_t phase_;
};

class WaveringClock {
public:
    WaveringClock(std::int64_t frame, int rate, double carrier, std::size_t cycle)
        : frame_(frame - 1), rate_(rate), carrier_(carrier), cycle_(cycle) {
        tick();
    }

    [[nodiscard]] double time() const { return time_; }
    [[nodiscard]] std::size_t entry() const {
        return static_cast<std::size_t>(time_ * carrier_ * static_cast<double>(cycle_)) % cycle_;
    }
    void tick() {
        constexpr double turning = 2 * pi * rated::wow_hertz;
        const double seconds = static_cast<double>(++frame_) / rate_;
        time_ = rated::speed * seconds + rated::wow * std::sin(turning * seconds) / turning;
    }

private:
    std::int64_t frame_;
    double rate_;
    double carrier_;
    std::size_t cycle_;
    double time_ = 0;
};

/// Near to Gaussian with a deviation of 1, and the same for the same sample on every run.
float hiss(std::uint64_t sample) {
    std::uint64_t bits = (sample + 1) * 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    bits ^= bits >> 31;
    const auto sum = static_cast<float>((bits & 0xFFFF) + (bits >> 16 & 0xFFFF) + (bits >> 32 & 0xFFFF) + (bits >> 48));
    return (sum / 0xFFFF - 2) * std::numbers::sqrt3_v<float>;
}

void wear(std::span<std::int16_t> samples, std::uint64_t first_sample, float signal) {
    // A cube of a quarter of this fraction of a sine is its third harmonic.
    constexpr auto bend = static_cast<float>(4 * rated::distortion / (peak_sample * peak_sample));
    for (std::size_t frame = 0; frame < samples.size(); frame += track_count) {
        std::array<float, track_count + 2> bent{};
        for (std::size_t track = 0; track < track_count; ++track) {
            const float sample = samples[frame + track];
            bent[track + 1] = sample - bend * sample * sample * sample;
        }
        for (std::size_t track = 0; track < track_count; ++track)
            samples[frame + track] =
                static_cast<std::int16_t>(bent[track + 1] + rated::crosstalk * (bent[track] + bent[track + 2]) +
                                          rated::noise * signal * hiss(first_sample + frame + track));
    }
}

float root_mean_square(std::span<const std::int16_t> cycle) {
    constexpr std::size_t stride = 64;
    double sum = 0;
    for (std::size_t entry = 0; entry < cycle.size(); entry += stride) sum += cycle[entry] * cycle[entry];
    return static_cast<float>(std::sqrt(sum * stride / static_cast<double>(cycle.size())));
}

}  // namespace

Synthesiser::Synthesiser(std::vector<StepStream*> streams, const machine::PhaseOutput& phase, int rate, Wave wave,
                         bool worn)
    : streams_(std::move(streams)),
      phase_(phase),
      rate_(rate),
      worn_(worn),
      entries_a_pulse_(2 * std::max<std::size_t>(1, table_entries / 2 / phase.pulses_per_cycle)),
      cycle_(entries_a_pulse_ * phase.pulses_per_cycle),
      table_(wave_table(wave, cycle_, phase.carrier, rate)) {}

std::int64_t Synthesiser::load_reel(Seconds start, Seconds end) {
    tracks_.fill(table_.data());
    for (std::size_t machine = 0; machine < streams_.size(); ++machine) {
        if (frame_ > 0) streams_[machine]->advance();  // past the end of the reel before
        reel_origins_[machine] = latest_[machine].at;
    }
    frame_ = 0;
    reel_offset_ = (rest - start).value;
    closing_ = end.value + reel_offset_;
    tone_start_ = -infinity;
    return nearest_whole((closing_ + rest.value) * rate_ / (worn_ ? rated::speed : 1));
}

void Synthesiser::take(std::size_t machine, const Step& step) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (step.at[axis] == latest_[machine].at[axis]) continue;
        const std::int64_t shift = (step.at[axis] - reel_origins_[machine][axis]) % phase_.pulses_per_cycle;
        tracks_[1 + 3 * machine + axis] =
            &table_[static_cast<std::size_t>(shift < 0 ? shift + phase_.pulses_per_cycle : shift) * entries_a_pulse_];
    }
    latest_[machine] = step;
    if (step.kind == Step::Kind::change) return;
    tone_start_ = step.time.value + reel_offset_;
    tone_inverted_ = step.kind == Step::Kind::planned_stop;
}

/// Sets the tracks for this time on the reel, and returns the time of the next change.
double Synthesiser::catch_up(double time) {
    time += simultaneous;
    double next = infinity;
    for (std::size_t machine = 0; machine < streams_.size(); ++machine) {
        for (StepStream& stream = *streams_[machine]; stream.next().kind < Step::Kind::reel_end; stream.advance()) {
            const double due = stream.next().time.value + reel_offset_;
            if (due > time) {
                next = std::min(next, due);
                break;
            }
            take(machine, stream.next());
        }
    }
    if (streams_.size() == 1) {
        if (time >= closing_) {
            tone_start_ = closing_;
            tone_inverted_ = false;
        }
        const double tone_end = tone_start_ + stop_tone.value;
        const std::int16_t* const silence = &table_[2 * cycle_];
        const bool opened = time >= rest.value;
        tracks_[4] = opened && latest_[0].f1 ? table_.data() : silence;
        tracks_[5] = opened && latest_[0].f2 ? table_.data() : silence;
        tracks_[6] = time < tone_end ? &table_[tone_inverted_ ? cycle_ / 2 : 0] : silence;
        for (const double change : {rest.value, closing_, tone_end})
            if (change > time) next = std::min(next, change);
    }
    return next - simultaneous;
}

template <class Clock>
void Synthesiser::render_with(Clock clock, std::span<std::int16_t> samples) {
    std::int16_t* out = samples.data();
    const std::int16_t* const end = out + samples.size();
    while (out != end) {
        const double change = catch_up(clock.time());
        const auto tracks = tracks_;
        do {
            const std::size_t entry = clock.entry();
#pragma GCC unroll 7
            for (const std::int16_t* const track : tracks) *out++ = track[entry];
            clock.tick();
        } while (out != end && clock.time() < change);
    }
}

void Synthesiser::render(std::span<std::int16_t> samples) {
    if (worn_) {
        render_with(WaveringClock(frame_, rate_, phase_.carrier, cycle_), samples);
        wear(samples, static_cast<std::uint64_t>(frame_) * track_count,
             root_mean_square(std::span(table_).first(cycle_)));
    } else {
        render_with(SteadyClock(frame_, rate_, phase_.carrier, cycle_), samples);
    }
    frame_ += static_cast<std::int64_t>(samples.size() / track_count);
}

}  // namespace tapecam::dpm
