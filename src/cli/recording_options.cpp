#include "cli/recording_options.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "cli/console.hpp"
#include "report/verdict.hpp"

namespace tapecam::cli {
namespace {

std::string sureness_text(const dpm::Quality& quality) {
    if (quality.uncertainty == 0) return "every pulse recovered";
    if (quality.exact_fraction == 0 || quality.exact_fraction == 1)
        return fmt::format("the path is sure to about {:.3f} mm", quality.uncertainty);
    return fmt::format("every pulse recovered for {:.1f}% of the motion, and the rest sure to about {:.3f} mm",
                       std::floor(1000 * quality.exact_fraction) / 10, quality.uncertainty);
}

std::string figure_or_dash(const std::optional<double>& figure, std::string_view unit) {
    return figure ? fmt::format("{} {}", fixed(*figure, 0), unit) : "-";
}

report::Json figure_or_null(const std::optional<double>& figure) {
    return figure ? report::Json(*figure) : report::Json();
}

}  // namespace

OptionGroup recording_options() {
    return {"Writing a recording",
            {{"rate", "HZ", "samples a second: 16000, or for a square wave the modulator's clock"},
             {"wave", "SHAPE", "band (odd harmonics up to 5 kHz, the default), square or sine"},
             {"worn", "", "add the recorder's rated noise, crosstalk, distortion and speed error"},
             {"reel", "MINUTES", "split a longer job at a safe retract; by default the machine's reel"}}};
}

dpm::Recorded write_recording(const Arguments& arguments, const std::vector<control::Motion>& motions,
                              const machine::Machine& machine, const std::string& path) {
    using dpm::Wave;
    dpm::RecordOptions options{.rate = arguments.integer("rate", 1, dpm::highest_rate), .worn = arguments.has("worn")};
    options.wave =
        arguments.choice<Wave>("wave", {{"band", Wave::band}, {"square", Wave::square}, {"sine", Wave::sine}})
            .value_or(Wave::band);
    if (const auto minutes = arguments.number("reel", 0.1, dpm::longest_recording.value / 60))
        options.reel = Seconds(60 * *minutes);
    dpm::Recorded recorded = dpm::record(motions, machine, path, options, terminal_progress());
    warn(recorded.findings);
    return recorded;
}

std::string recorded_text(const dpm::Recorded& recorded) {
    std::string text;
    for (const dpm::Reel& reel : recorded.reels)
        text += fmt::format("Wrote {}: {} tracks at {} Hz, {}\n", reel.path, dpm::track_count, recorded.rate,
                            report::duration_text(reel.length));
    if (recorded.reels.size() > 1)
        text += "Change reels where the tool has retracted, and leave the table where it stands.\n";
    return text + fmt::format("Read back as the tape: {}\n", sureness_text(recorded.read_back));
}

report::Json recorded_json(const dpm::Recorded& recorded) {
    report::Json reels = report::Json::list();
    for (const dpm::Reel& reel : recorded.reels)
        reels.add(std::move(report::Json().set("file", reel.path).set("seconds", reel.length.value)));
    report::Json json;
    json.set("rate", recorded.rate).set("reels", std::move(reels)).set("reading", reading_json(recorded.read_back));
    return json;
}

OptionGroup playback_options() {
    return {"Reading a recording",
            {{"tracks", "LIST",
              "what each channel holds, through all the files; - passes one over. By default "
              "ref,x,y,z,f1,f2,stop"},
             {"two-machines", "", "the recording is of two tapes: ref,x,y,z,x2,y2,z2"}}};
}

std::vector<dpm::Playback> read_recording(const Arguments& arguments, const machine::Machine& machine) {
    dpm::PlaybackOptions options{.two_machines = arguments.has("two-machines")};
    if (const auto tracks = arguments.text("tracks")) options.tracks = dpm::parse_tracks(*tracks);
    std::vector<dpm::Playback> playbacks;
    for (; options.machine < (options.two_machines ? 2 : 1); ++options.machine)
        warn(playbacks.emplace_back(dpm::play(arguments.files, machine, options, terminal_progress())).findings);
    return playbacks;
}

std::string reading_text(const dpm::Quality& quality) {
    std::string text = fmt::format(
        "Reading: {}\n  tape speed {:.2f}%, wow {:.2f}%, {}\n", sureness_text(quality), 100 * quality.speed,
        100 * quality.wow,
        quality.crosstalk ? fmt::format("crosstalk of {:.0f} dB undone", *quality.crosstalk) : "no crosstalk found");
    constexpr std::string_view row = "  {:<6}{:>8}{:>11}{:>17}{:>14}\n";
    text += fmt::format(row, "track", "channel", "level", "signal to noise", "phase margin");
    for (const dpm::TrackQuality& track : quality.tracks)
        text += fmt::format(row, dpm::name_of(track.track), track.channel + 1,
                            track.level ? figure_or_dash(track.level, "dBFS") : "silent",
                            figure_or_dash(track.signal_to_noise, "dB"), figure_or_dash(track.phase_margin, "deg"));
    return text;
}

report::Json reading_json(const dpm::Quality& quality) {
    report::Json tracks = report::Json::list();
    for (const dpm::TrackQuality& track : quality.tracks) {
        report::Json entry;
        entry.set("track", dpm::name_of(track.track)).set("channel", track.channel + 1);
        entry.set("level", figure_or_null(track.level)).set("signal_to_noise", figure_or_null(track.signal_to_noise));
        tracks.add(std::move(entry.set("phase_margin", figure_or_null(track.phase_margin))));
    }
    report::Json json;
    json.set("exact_share", quality.exact_fraction).set("uncertainty", quality.uncertainty);
    json.set("speed", quality.speed).set("wow", quality.wow).set("crosstalk", figure_or_null(quality.crosstalk));
    json.set("tracks", std::move(tracks));
    return json;
}

}  // namespace tapecam::cli
