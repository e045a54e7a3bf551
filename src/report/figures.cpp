#include "report/figures.hpp"

#include <fmt/core.h>

#include "base/output_file.hpp"
#include "base/text.hpp"
#include "base/tolerance.hpp"
#include "control/servo.hpp"
#include "dpm/recorder.hpp"
#include "report/verdict.hpp"

namespace tapecam::report {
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

Json figure_or_null(const std::optional<double>& figure) { return figure ? Json(*figure) : Json(); }

std::string peak_text(const control::ServoPeak& peak) {
    if (peak.size < tolerance::ideal_replay) return "none";
    const std::string block = peak.location ? fmt::format("block {}, ", peak.location->block) : "";
    return fmt::format("{:.3f} mm ({}{:.2f} s, {})", peak.size, block, peak.time.value, place_text(peak.place));
}

}  // namespace

std::vector<Figure> servo_figures(const control::ServoFigures& figures) {
    return {{"Following error", peak_text(figures.following_error)},
            {"Corner rounding", peak_text(figures.corner_rounding)},
            {"Overshoot", peak_text(figures.overshoot)}};
}

Json servo_json(const control::ServoFigures& figures) {
    Json json;
    json.set("following_error", figures.following_error.size).set("corner_rounding", figures.corner_rounding.size);
    json.set("overshoot", figures.overshoot.size);
    return json;
}

std::string recorded_text(const dpm::Recorded& recorded) {
    std::string text;
    for (const dpm::Reel& reel : recorded.reels)
        text += fmt::format("Wrote {}: {} tracks at {} Hz, {}\n", output_name(reel.path), dpm::track_count,
                            recorded.rate, duration_text(reel.length));
    if (recorded.reels.size() > 1)
        text += "Change reels where the tool has retracted, and leave the table where it stands.\n";
    return text + fmt::format("Read back as the tape: {}\n", sureness_text(recorded.read_back));
}

Json recorded_json(const dpm::Recorded& recorded) {
    Json reels = Json::list();
    for (const dpm::Reel& reel : recorded.reels)
        reels.add(std::move(Json().set("file", reel.path).set("seconds", reel.length.value)));
    Json json;
    json.set("rate", recorded.rate).set("reels", std::move(reels)).set("reading", reading_json(recorded.read_back));
    return json;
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

Json reading_json(const dpm::Quality& quality) {
    Json tracks = Json::list();
    for (const dpm::TrackQuality& track : quality.tracks) {
        Json entry;
        entry.set("track", dpm::name_of(track.track)).set("channel", track.channel + 1);
        entry.set("level", figure_or_null(track.level)).set("signal_to_noise", figure_or_null(track.signal_to_noise));
        tracks.add(std::move(entry.set("phase_margin", figure_or_null(track.phase_margin))));
    }
    Json json;
    json.set("exact_share", quality.exact_fraction).set("uncertainty", quality.uncertainty);
    json.set("speed", quality.speed).set("wow", quality.wow).set("crosstalk", figure_or_null(quality.crosstalk));
    json.set("tracks", std::move(tracks));
    return json;
}

}  // namespace tapecam::report
