#include "dpm/play/survey.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "base/error.hpp"
#include "dpm/play/crosstalk.hpp"

namespace tapecam::dpm {
namespace {

/// The recorder had two speeds, one twice the other. Each of these catches a tone within about 15% of itself.
constexpr std::array<double, 7> tried_speeds{1, 0.8, 1.25, 0.63, 1.6, 0.5, 2};
constexpr std::size_t probe_cycles = 48;
constexpr std::int64_t default_probes = 12;

/// Of a cycle with the one before: 1 for a steady tone, about 0.25 for noise.
constexpr double tone_coherence = 0.9;
constexpr double faintest_tone = 1e-4;

constexpr std::size_t edge_cycles = 8;
constexpr Seconds opening_slice{0.05};
constexpr std::int64_t excerpt_count = 192;
constexpr std::size_t excerpt_cycles = 10;

/// A leak this weak, -70 dB, bends a phase by about a hundredth of a pulse.
constexpr float negligible_leak = 3e-4F;
constexpr double reportable_leak = 0.003;

struct Probe {
    double level = 0;
    double hertz = 0;
};

Probe probe_at(Deck& deck, std::int64_t frame, std::size_t cycle_frames) {
    const auto tones = deck.tones(frame / static_cast<std::int64_t>(cycle_frames), probe_cycles, cycle_frames);
    std::complex<double> advance;
    double power = 0;
    for (std::size_t cycle = 1; cycle < tones.size(); ++cycle) {
        advance += times(tones[cycle][0], std::conj(tones[cycle - 1][0]));
        power += (power_of(tones[cycle][0]) + power_of(tones[cycle - 1][0])) / 2;
    }
    if (std::abs(advance) <= tone_coherence * power) return {};
    return {std::sqrt(power / (probe_cycles - 1)),
            (1 + std::arg(advance) / (2 * pi)) * deck.rate() / static_cast<double>(cycle_frames)};
}

std::size_t frames_of_cycle(const Deck& deck, double hertz) {
    return static_cast<std::size_t>(std::max<std::int64_t>(4, nearest_whole(deck.rate() / hertz)));
}

/// The strongest steady tone on the reference track, at the mean of its pitch wherever it is nearly as strong.
Probe find_reference(Deck& deck, double carrier, std::int64_t probes) {
    std::vector<Probe> found;
    for (const double speed : tried_speeds)
        for (std::int64_t probe = 0; probe < probes; ++probe)
            found.push_back(
                probe_at(deck, deck.frames() * (2 * probe + 1) / (2 * probes), frames_of_cycle(deck, speed * carrier)));
    const double strongest = std::ranges::max(found, {}, &Probe::level).level;
    constexpr double nearly = 0.9;
    std::erase_if(found, [&](const Probe& probe) { return probe.level < nearly * strongest; });
    double hertz = 0;
    for (const Probe& probe : found) hertz += probe.hertz / static_cast<double>(found.size());
    return {strongest, hertz};
}

Error no_tone(const Wiring& wiring, std::size_t track, const std::string& tone) {
    return {{wiring.files[0]},
            fmt::format("channel {} should be the {} track, but it has no {}", *wiring.channels[track] + 1,
                        name_of(default_tracks(wiring.two_machines)[track]), tone),
            "Check the machine, or give the order of the tracks with --tracks"};
}

/// An edge passes through the demodulator as a ramp, whose area tells where the edge was.
std::optional<double> find_onset(Deck& deck, std::size_t cycle_frames, double level) {
    constexpr std::size_t stretch = 512;
    constexpr std::size_t sustained = 3 * edge_cycles;
    constexpr double risen = 0.3;
    const std::int64_t cycles = deck.frames() / static_cast<std::int64_t>(cycle_frames);
    for (auto first = -static_cast<std::int64_t>(edge_cycles); first < cycles; first += stretch) {
        const std::vector<Tones> tones = deck.tones(first, stretch + edge_cycles + sustained, cycle_frames);
        const auto sounds = [&](const Tones& cycle) { return size_of(cycle[0]) > risen * level; };
        for (std::size_t start = 0; start < stretch; ++start) {
            const std::span<const Tones> edge = std::span(tones).subspan(start, edge_cycles);
            if (!std::ranges::all_of(std::span(tones).subspan(start + edge_cycles / 2, sustained), sounds)) continue;
            double silent = 0;
            for (const Tones& cycle : edge) silent += 1 - std::min(1.0F, size_of(cycle[0]) / size_of(edge.back()[0]));
            return static_cast<double>(first) + static_cast<double>(start) + silent - 0.5;
        }
    }
    return std::nullopt;
}

Tone mean_against_reference(std::span<const Tones> tones, std::size_t track) {
    std::complex<double> sum;
    for (const Tones& cycle : tones) sum += against(cycle[track], cycle[0]);
    return Tone(sum / static_cast<double>(tones.size()));
}

/// The deviation of a value from its steps between cycles two apart, which share no samples. The median keeps a click
/// or a slow move from counting as noise.
template <class Step>
double noise_in(std::span<const Tones> tones, Step step) {
    constexpr double median_step_in_deviations = 0.954;
    std::vector<double> steps;
    for (std::size_t cycle = 2; cycle < tones.size(); ++cycle)
        steps.push_back(std::abs(step(tones[cycle - 2], tones[cycle])));
    const auto middle = steps.begin() + std::ssize(steps) / 2;
    std::ranges::nth_element(steps, middle);
    return *middle / median_step_in_deviations;
}

void measure_levels(std::span<const Tones> rest, const Wiring& wiring, int pulses_per_cycle, Survey& survey) {
    for (std::size_t track = 0; track < track_count; ++track) {
        survey.levels[track] = size_of(mean_against_reference(rest, track));
        survey.noise[track] = noise_in(rest, [&](const Tones& before, const Tones& after) {
            if (track < wiring.carriers()) return size_of(after[track]) - size_of(before[track]);
            return (against(after[track], after[0]) - against(before[track], before[0])).real();
        });
    }
    survey.position_noise = 0;
    for (std::size_t track = wiring.first_axis; track < wiring.first_axis + 3; ++track) {
        const double radians = noise_in(rest, [&](const Tones& before, const Tones& after) {
            return std::arg(against(against(after[track], after[0]), against(before[track], before[0])));
        });
        survey.position_noise = std::max(survey.position_noise, radians / (2 * pi) * pulses_per_cycle);
    }
}

/// The weakest carrier's level. Throws for a track that should sound and does not.
double require_carriers(std::span<const Tones> tones, const Wiring& wiring, const Survey& survey) {
    constexpr double weakest_beside_reference = 0.02;
    double weakest = infinity;
    for (std::size_t track = 0; track < wiring.carriers(); ++track) {
        if (!wiring.channels[track]) continue;
        std::complex<double> advance;
        double power = 0;
        for (std::size_t cycle = 1; cycle < tones.size(); ++cycle) {
            advance += times(tones[cycle][track], std::conj(tones[cycle - 1][track]));
            power += power_of(tones[cycle][track]);
        }
        const double level = std::sqrt(power / static_cast<double>(tones.size()));
        if (std::abs(advance) <= tone_coherence * tone_coherence * power ||
            level < weakest_beside_reference * survey.levels[0])
            throw no_tone(wiring, track, "tone where the reference begins");
        weakest = std::min(weakest, level);
    }
    return weakest;
}

/// How many cycles pass before an axis moves or a function sounds.
std::size_t resting_cycles(std::span<const Tones> tones, std::size_t slice, const Wiring& wiring, const Survey& survey,
                           int pulses_per_cycle) {
    constexpr double still_pulses = 0.7;
    const double allowed = still_pulses + 8 * survey.position_noise / std::sqrt(static_cast<double>(slice));
    const auto rests = [&](std::span<const Tones> part, std::size_t track) {
        const Tone now = mean_against_reference(part, track);
        if (track >= wiring.carriers()) return size_of(now) < survey.thresholds[track];
        const Tone shift = against(now, mean_against_reference(tones.first(slice), track));
        return std::abs(std::arg(shift)) / (2 * pi) * pulses_per_cycle <= allowed;
    };
    std::size_t cycles = 0;
    for (; cycles + slice <= tones.size(); cycles += slice)
        for (std::size_t track = 1; track < track_count; ++track)
            if (!rests(tones.subspan(cycles, slice), track)) return cycles > slice ? cycles - slice : 0;
    return cycles;
}

/// A function track is silent in the opening, but for what leaks into it. If it is as loud there as the carriers, the
/// reel has lost its opening or holds something else.
void set_thresholds(const Wiring& wiring, double weakest_carrier, Survey& survey) {
    constexpr double faintest_function = 0.12;
    constexpr double loudest_leak = 0.35;
    for (std::size_t track = wiring.carriers(); track < track_count; ++track) {
        const double leak = survey.levels[track] < loudest_leak * weakest_carrier ? survey.levels[track] : 0;
        survey.thresholds[track] = std::max(faintest_function * weakest_carrier, 3 * leak) + 5 * survey.noise[track];
    }
    constexpr auto stop = static_cast<std::size_t>(Track::stop);
    if (wiring.has(Track::stop) && survey.levels[stop] > survey.thresholds[stop])
        throw Error({wiring.files[0]},
                    fmt::format("channel {} should be the stop track, but it sounds from the start",
                                *wiring.channels[stop] + 1),
                    "Use --two-machines for a recording of two tapes, or --tracks for another order");
}

std::vector<Excerpt> take_excerpts(Deck& deck, const Survey& survey) {
    const std::int64_t cycles = deck.frames() / static_cast<std::int64_t>(survey.cycle_frames) - survey.first_cycle -
                                static_cast<std::int64_t>(excerpt_cycles);
    std::vector<Excerpt> excerpts;
    for (std::int64_t index = 0; index < excerpt_count && cycles > 0; ++index) {
        Excerpt excerpt =
            deck.tones(survey.first_cycle + cycles * index / excerpt_count, excerpt_cycles, survey.cycle_frames);
        const auto is_whole = [&](const Tones& tones) {
            for (std::size_t track = 0; track < deck.wiring().carriers(); ++track)
                if (size_of(tones[track]) < survey.levels[track] / 2) return false;
            return true;
        };
        if (std::ranges::all_of(excerpt, is_whole)) excerpts.push_back(std::move(excerpt));
    }
    return excerpts;
}

/// What makes each track equal to the reference: a carrier at rest, a function while it sounds. 0 if it never does.
Tones scales_to_reference(std::span<const Tones> rest, std::span<const Excerpt> excerpts, const Wiring& wiring,
                          const Survey& survey) {
    Tones scales{};
    for (std::size_t track = 0; track < track_count; ++track) {
        Tone typical = track < wiring.carriers() ? mean_against_reference(rest, track) : Tone();
        float heard = 0;
        for (const Excerpt& excerpt : excerpts) {
            const auto sounds = [&](const Tones& tones) { return size_of(tones[track]) > survey.thresholds[track]; };
            if (track >= wiring.carriers() && std::ranges::all_of(excerpt, sounds))
                typical += (mean_against_reference(excerpt, track) - typical) / ++heard;
        }
        if (size_of(typical) > 0) scales[track] = Tone(1) / typical;
    }
    return scales;
}

void find_unmixing(Deck& deck, std::span<const Tones> rest, Survey& survey) {
    const Wiring& wiring = deck.wiring();
    std::vector<Excerpt> excerpts = take_excerpts(deck, survey);
    const Tones scales = scales_to_reference(rest, excerpts, wiring, survey);
    for (Excerpt& excerpt : excerpts)
        for (Tones& tones : excerpt)
            for (std::size_t track = 0; track < track_count; ++track) tones[track] = times(tones[track], scales[track]);
    const std::array<std::size_t, 4> carriers{0, wiring.first_axis, wiring.first_axis + 1, wiring.first_axis + 2};
    const Leaks leaks = estimate_leaks(excerpts, carriers);

    for (const std::size_t track : carriers) {
        std::vector<Survey::Share>& fractions = survey.unmixing[track];
        fractions.push_back({track, scales[track]});
        for (std::size_t other = 0; other < track_count; ++other) {
            const float leak = size_of(scales[other]) > 0 ? size_of(leaks[track][other]) : 0;
            if (leak > negligible_leak) fractions.push_back({other, -leaks[track][other] * scales[other]});
            if (leak > survey.crosstalk.value_or(reportable_leak)) survey.crosstalk = leak;
        }
        Tone at_rest;
        for (const Tones& tones : rest) at_rest += against(survey.unmixed(tones, track), survey.unmixed(tones, 0));
        for (Survey::Share& fraction : fractions) fraction.weight *= static_cast<float>(rest.size()) / at_rest;
    }
    // One function track leaks into the next, which the silent opening did not show.
    const double loudest = std::ranges::max(survey.levels);
    for (std::size_t track = wiring.carriers(); track < track_count; ++track)
        survey.thresholds[track] = std::max(survey.thresholds[track], 2 * survey.crosstalk.value_or(0) * loudest);
}

}  // namespace

Survey survey_reel(Deck& deck, const machine::PhaseOutput& phase) {
    const Wiring& wiring = deck.wiring();
    Probe reference = find_reference(deck, phase.carrier, default_probes);
    const std::int64_t seconds = deck.frames() / deck.rate();
    constexpr std::int64_t maximum_probes = 2000;
    if (reference.level < faintest_tone && seconds > default_probes)
        reference = find_reference(deck, phase.carrier, std::min(seconds, maximum_probes));
    const std::string tone = fmt::format("steady tone near {} Hz", phase.carrier);
    if (reference.level < faintest_tone) throw no_tone(wiring, 0, tone);

    Survey survey{.cycle_frames = frames_of_cycle(deck, reference.hertz), .speed = reference.hertz / phase.carrier};
    const std::optional<double> onset = find_onset(deck, survey.cycle_frames, reference.level);
    if (!onset) throw no_tone(wiring, 0, tone);
    survey.onset = *onset;
    survey.first_cycle = nearest_whole(*onset) + static_cast<std::int64_t>(edge_cycles / 2);

    const auto slice = std::max(edge_cycles, static_cast<std::size_t>(opening_slice.value * phase.carrier));
    const auto slices = static_cast<std::size_t>(nearest_whole(surveyed_opening / opening_slice));
    const std::vector<Tones> opening = deck.tones(survey.first_cycle, slices * slice, survey.cycle_frames);
    const std::span<const Tones> surely_resting = std::span(opening).first(4 * slice);
    measure_levels(surely_resting, wiring, phase.pulses_per_cycle, survey);
    set_thresholds(wiring, require_carriers(surely_resting, wiring, survey), survey);

    const std::size_t resting = resting_cycles(opening, slice, wiring, survey, phase.pulses_per_cycle);
    survey.opening =
        resting == opening.size() ? surveyed_opening : Seconds(static_cast<double>(resting) / phase.carrier);
    if (survey.opening < shortest_opening) return survey;
    measure_levels(std::span(opening).first(resting), wiring, phase.pulses_per_cycle, survey);
    find_unmixing(deck, std::span(opening).first(resting), survey);
    return survey;
}

}  // namespace tapecam::dpm
