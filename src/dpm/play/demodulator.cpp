#include "dpm/play/demodulator.hpp"

#include <algorithm>
#include <cstring>
#include <span>
#include <type_traits>
#include <utility>

// The processor's widest version is chosen when the program starts. Each lane does the same sums in the same order in
// every version, so the result does not depend on the processor.
#if defined(__x86_64__) && !defined(__clang__)
#define TAPECAM_WIDEST_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define TAPECAM_WIDEST_VECTORS
#endif

namespace tapecam::dpm {
namespace {

constexpr std::size_t lanes = 8;
constexpr std::size_t samples_a_read = 1 << 16;

/// A tone louder than this many times full scale is damage to a file of floating-point samples.
constexpr float loudest_tone = 1e10F;

using Lanes = float __attribute__((vector_size(lanes * sizeof(float))));
using ShortLanes = std::int16_t __attribute__((vector_size(lanes * sizeof(std::int16_t))));
using WholeLanes = std::int32_t __attribute__((vector_size(lanes * sizeof(std::int32_t))));
using Weights = std::span<const std::array<float, 4>>;

/// Of eight neighbouring channels over one cycle, in the order of the weights.
using CycleSums = std::array<std::array<float, lanes>, 4>;

template <class Sample>
[[gnu::always_inline]] inline void sum_lanes(const Sample* samples, std::size_t stride, Weights weights,
                                             std::span<CycleSums> cycles) {
    for (CycleSums& sums : cycles) {
        Lanes sine{};
        Lanes cosine{};
        Lanes rising_sine{};
        Lanes rising_cosine{};
        for (const auto& weight : weights) {
            Lanes frame;
            if constexpr (std::is_same_v<Sample, float>) {
                std::memcpy(&frame, samples, sizeof frame);
            } else {
                ShortLanes shorts;
                std::memcpy(&shorts, samples, sizeof shorts);
                frame = __builtin_convertvector(__builtin_convertvector(shorts, WholeLanes), Lanes);
            }
            sine += frame * weight[0];
            cosine += frame * weight[1];
            rising_sine += frame * weight[2];
            rising_cosine += frame * weight[3];
            samples += stride;
        }
        std::memcpy(sums[0].data(), &sine, sizeof sine);
        std::memcpy(sums[1].data(), &cosine, sizeof cosine);
        std::memcpy(sums[2].data(), &rising_sine, sizeof rising_sine);
        std::memcpy(sums[3].data(), &rising_cosine, sizeof rising_cosine);
    }
}

TAPECAM_WIDEST_VECTORS void sum_shorts(const std::int16_t* samples, std::size_t stride, Weights weights,
                                       std::span<CycleSums> cycles) {
    sum_lanes(samples, stride, weights, cycles);
}

TAPECAM_WIDEST_VECTORS void sum_floats(const float* samples, std::size_t stride, Weights weights,
                                       std::span<CycleSums> cycles) {
    sum_lanes(samples, stride, weights, cycles);
}

/// A triangle is the rising ramp over the cycle before its centre and the falling one over the cycle after.
void join_ramps(std::span<const CycleSums> sums, std::size_t lane, float scale, std::size_t track,
                std::span<Tones> tones) {
    for (std::size_t cycle = 0; cycle < tones.size(); ++cycle) {
        const CycleSums& before = sums[cycle];
        const CycleSums& after = sums[cycle + 1];
        const Tone tone =
            Tone(before[2][lane] + after[0][lane] - after[2][lane], before[3][lane] + after[1][lane] - after[3][lane]) *
            scale;
        tones[cycle][track] = power_of(tone) < loudest_tone * loudest_tone ? tone : Tone();
    }
}

}  // namespace

Demodulator::Demodulator(ChannelMap channel_map) : channel_map_(std::move(channel_map)) {
    std::size_t channels = 0;
    for (const std::string& file : channel_map_.files) {
        first_channels_.push_back(channels);
        channels += readers_.emplace_back(file).channels();
    }
}

std::int64_t Demodulator::frames() const {
    return std::ranges::max_element(readers_, {}, &SoundReader::frames)->frames();
}

bool Demodulator::is_cut_short() const { return std::ranges::any_of(readers_, &SoundReader::is_cut_short); }

template <class Sample>
void Demodulator::demodulate(std::size_t file, std::vector<Sample>& buffer, std::int64_t first_cycle,
                             std::vector<Tones>& tones) {
    constexpr bool is_float = std::is_same_v<Sample, float>;
    const std::size_t channels = readers_[file].channels();
    const std::size_t cycle_samples = weights_.size() * channels;
    const std::size_t cycles_a_read = std::max<std::size_t>(4, samples_a_read / cycle_samples);
    const float scale = (is_float ? 2.0F : 2.0F / 32768) / static_cast<float>(weights_.size());
    std::vector<CycleSums> sums;
    for (std::size_t done = 0; done < tones.size(); done += cycles_a_read) {
        const std::span<Tones> part = std::span(tones).subspan(done, std::min(cycles_a_read, tones.size() - done));
        sums.resize(part.size() + 1);
        buffer.resize(std::max(buffer.size(), sums.size() * cycle_samples + lanes));
        readers_[file].read((first_cycle + static_cast<std::int64_t>(done) - 1) * std::ssize(weights_),
                            std::span(buffer).first(sums.size() * cycle_samples));
        std::optional<std::size_t> summed;
        for (std::size_t track = 0; track < track_count; ++track) {
            const std::optional<std::size_t> counted = channel_map_.channels[track];
            if (!counted || *counted < first_channels_[file] || *counted >= first_channels_[file] + channels) continue;
            const std::size_t channel = *counted - first_channels_[file];
            if (const std::size_t first_lane = channel / lanes * lanes; summed != first_lane) {
                if constexpr (is_float) {
                    sum_floats(&buffer[first_lane], channels, weights_, sums);
                } else {
                    sum_shorts(&buffer[first_lane], channels, weights_, sums);
                }
                summed = first_lane;
            }
            join_ramps(sums, channel % lanes, scale, track, part);
        }
    }
}

std::vector<Tones> Demodulator::tones(std::int64_t first_cycle, std::size_t count, std::size_t cycle_frames) {
    if (weights_.size() != cycle_frames) {
        weights_.clear();
        for (std::size_t frame = 0; frame < cycle_frames; ++frame) {
            const double ramp = static_cast<double>(frame) / static_cast<double>(cycle_frames);
            const Vec2 wave = direction(2 * pi * ramp);
            weights_.push_back({static_cast<float>(wave.y), static_cast<float>(wave.x),
                                static_cast<float>(ramp * wave.y), static_cast<float>(ramp * wave.x)});
        }
    }
    std::vector<Tones> tones(count);
    for (std::size_t file = 0; file < readers_.size(); ++file) {
        if (readers_[file].has_16_bit_samples()) {
            demodulate(file, shorts_, first_cycle, tones);
        } else {
            demodulate(file, floats_, first_cycle, tones);
        }
    }
    return tones;
}

std::vector<float> Demodulator::samples(std::size_t track, std::int64_t first_frame, std::size_t count) {
    const std::size_t channel = channel_map_.channels[track].value();
    const auto file =
        static_cast<std::size_t>(std::ranges::upper_bound(first_channels_, channel) - first_channels_.begin()) - 1;
    const std::size_t channels = readers_[file].channels();
    std::vector<float> frames(count * channels);
    readers_[file].read(first_frame, frames);
    std::vector<float> samples(count);
    for (std::size_t frame = 0; frame < count; ++frame) {
        const float sample = frames[frame * channels + channel - first_channels_[file]];
        samples[frame] = std::isfinite(sample) ? std::clamp(sample, -1.0F, 1.0F) : 0;
    }
    return samples;
}

}  // namespace tapecam::dpm
