// Playback of recordings made by the tests' own modulator, on decks with every fault that it must bear or report.
#include <gtest/gtest.h>

#include <limits>

#include "rig.hpp"
#include "support/dice.hpp"

namespace tapecam::test {
namespace {

const Captured& job() {
    static const Captured pulses(
        HidamTape().move({701, -333, 21}, 1).move({0, 505, -77}, 0).move({-640, 3, 0}, 1).motion());
    return pulses;
}

const Sound& clean() {
    static const Sound sound = modulate(job(), hidam());
    return sound;
}

std::string misreading(const Sound& sound, const dpm::PlaybackOptions& options = {}) {
    return pulse_difference(job(), Captured(play(sound, hidam(), options), hidam()), 1e-9);
}

Finding alarm_of(const dpm::Playback& playback) {
    return playback.alarms().empty() ? Finding{.message = "no alarm", .time = Seconds(-1)} : playback.alarms()[0];
}

TEST(Playback, RecoversEveryPulseAtEveryDepth) {
    const Scratch scratch;
    for (const int bits : {8, 16, 24, 32}) {
        const dpm::Playback playback = dpm::play({scratch.write("a.wav", clean().wav(bits))}, hidam());
        EXPECT_EQ(pulse_difference(job(), Captured(playback, hidam()), 1e-9), "") << bits;
        EXPECT_EQ(playback.quality.uncertainty, 0);
        EXPECT_FALSE(playback.quality.crosstalk);
        EXPECT_EQ(playback.end.value, 5);
        EXPECT_TRUE(playback.findings.empty());
    }
}

TEST(Playback, TapeSpeedAndWowDoNotMatter) {
    for (const double speed : {0.5, 0.9, 1.06, 2.0}) {
        const dpm::Playback playback = play(modulate(job(), hidam(), {.speed = speed, .wow = 0.01 * speed}), hidam());
        EXPECT_EQ(pulse_difference(job(), Captured(playback, hidam()), 1e-9), "") << speed;
        EXPECT_NEAR(playback.quality.speed, speed, 0.001);
        EXPECT_NEAR(playback.quality.wow, 0.01, 0.002);
    }
}

TEST(Playback, BearsLevelsPolarityOffsetsAndSkew) {
    Sound sound = modulate(job(), hidam(), {.skew = {0, 0.0002, -0.0001, 0.00015}});
    const std::array gains{-0.5, 0.1, -1.2, 0.4, 0.3, 1.0, -0.6};
    for (std::size_t track = 0; track < 7; ++track)
        for (double& sample : sound.tracks[track])
            sample = sample * gains[track] + 0.05 * static_cast<double>(track % 3);
    const dpm::Playback playback = play(sound, hidam());
    const Captured captured(playback, hidam());
    EXPECT_EQ(pulse_difference(job(), captured, 1e-9), "");
    EXPECT_TRUE(captured.moves().at(0).switches.spindle);
    EXPECT_NEAR(playback.quality.tracks[1].level.value_or(0), 20 * std::log10(0.045), 0.1);
    EXPECT_FALSE(playback.quality.tracks[5].level);
}

TEST(Playback, BearsSilenceBeforeAndAfterAndAnOpeningOfAnotherLength) {
    for (const double opening : {1.0, 0.5, 2.37}) {
        Sound sound = modulate(job(), hidam(), {.opening = opening});
        for (std::vector<double>& track : sound.tracks) {
            track.insert(track.begin(), 23457, 0.0);
            track.insert(track.end(), 9000, 0.0);
        }
        sound.add_noise(35, 1);
        EXPECT_EQ(misreading(sound), "") << opening;
    }
}

TEST(Playback, MeasuresNoiseAndStillRecoversEveryPulse) {
    for (const double decibels : {40, 30, 20}) {
        Sound sound = clean();
        sound.add_noise(decibels, 2);
        const dpm::Playback playback = play(sound, hidam());
        EXPECT_EQ(pulse_difference(job(), Captured(playback, hidam()), 1e-9), "") << decibels;
        EXPECT_NEAR(playback.quality.tracks[2].signal_to_noise.value_or(0), decibels - 1, 2);
        EXPECT_GT(playback.quality.tracks[2].phase_margin.value_or(0), 160);
    }
}

TEST(Playback, InHeavyNoiseSaysHowUnsureItIs) {
    Sound sound = clean();
    sound.add_noise(10, 3);
    const dpm::Playback playback = play(sound, hidam());
    const Captured captured(playback, hidam());
    ASSERT_EQ(alarm_of(playback).message, "no alarm");
    EXPECT_EQ(playback.quality.exact_fraction, 0);
    EXPECT_LE(farthest_from(job(), captured), playback.quality.uncertainty);
    EXPECT_LT(playback.quality.uncertainty, 0.1);
    EXPECT_LT(distance(captured.path.back().at, job().path.back().at), 1e-9);
}

TEST(Playback, UndoesCrosstalk) {
    for (const double decibels : {-30, -22}) {
        Sound sound = clean();
        sound.leak_between_neighbours(std::pow(10, decibels / 20));
        sound.add_noise(35, 4);
        const dpm::Playback playback = play(sound, hidam());
        EXPECT_EQ(pulse_difference(job(), Captured(playback, hidam()), 1e-9), "") << decibels;
        EXPECT_NEAR(playback.quality.crosstalk.value_or(0), decibels, 1.5);
        EXPECT_FALSE(Captured(playback, hidam()).moves().at(0).switches.coolant);
    }
    Sound uneven = clean();
    uneven.leak(2, 0, 0.04);
    uneven.leak(1, 3, -0.03);
    EXPECT_EQ(misreading(uneven), "");
}

TEST(Playback, ALevelThatDriftsIsNotTakenForCrosstalk) {
    Sound sound = clean();
    for (std::size_t track = 0; track < 7; ++track)
        for (std::size_t frame = 0; frame < sound.tracks[track].size(); ++frame)
            sound.tracks[track][frame] *=
                0.85 + 0.15 * std::sin(static_cast<double>(frame) / 8000 + static_cast<double>(track));
    EXPECT_EQ(misreading(sound), "");
}

TEST(Playback, ShowsAnExcursionThatNoBlockExplains) {
    Captured bumped(HidamTape().move({600, 0, 0}, 1).motion());
    for (control::Sample& sample : bumped.path)
        if (sample.time > Seconds(0.5) && sample.time < Seconds(0.52)) sample.at.y = 0.03;
    const dpm::Playback playback = play(modulate(bumped, hidam()), hidam());
    double farthest = 0;
    for (const control::Sample& sample : Captured(playback, hidam()).path) farthest = std::max(farthest, sample.at.y);
    EXPECT_NEAR(farthest, 0.03, 0.005);
    EXPECT_NEAR(playback.quality.exact_fraction, 0.5, 0.02);
    EXPECT_GT(playback.quality.uncertainty, 0);
}

TEST(Playback, ReadsTheTimeDivisionControlOnAWornDeck) {
    const Captured pulses(eia_motion(tdm(), "X+02000Y-00700F255 Z-00150F014 X-00301Y+00450F030 X+00040"));
    Sound sound = modulate(pulses, tdm(), {.rate = 16000, .speed = 0.99, .wow = 0.003});
    sound.leak_between_neighbours(0.03);
    sound.add_noise(30, 5);
    EXPECT_EQ(pulse_difference(pulses, Captured(play(sound, tdm()), tdm()), 0.01), "");
    EXPECT_CONTAINS(alarm_of(play(sound, hidam())).message, "another machine's recording");
}

TEST(Playback, TakesTracksInAnotherOrderAndInSeparateFiles) {
    Sound shuffled = clean();
    std::swap(shuffled.tracks[0], shuffled.tracks[5]);
    shuffled.tracks.insert(shuffled.tracks.begin(), 3, shuffled.tracks[0]);
    EXPECT_EQ(misreading(shuffled, {dpm::parse_tracks("-,-,-,f2,X, y,z,f1,ref,stop")}), "");
    shuffled.tracks.erase(shuffled.tracks.begin(), shuffled.tracks.begin() + 3);
    EXPECT_CONTAINS(error_of([&] { play(shuffled, hidam()); }), "channel 1 should be the ref track");

    const Scratch scratch;
    std::vector<std::string> files;
    for (std::size_t track = 0; track < 7; ++track)
        files.push_back(
            scratch.write(std::to_string(track), Sound{8000, {clean().tracks[track]}}.wav(track < 2 ? 24 : 16)));
    EXPECT_EQ(pulse_difference(job(), Captured(dpm::play(files, hidam()), hidam()), 1e-9), "");
    files.resize(4);
    EXPECT_CONTAINS(error_of([&] { dpm::play(files, hidam()); }), "4 channels where 7 are expected");
    const dpm::Playback axes_alone = dpm::play(files, hidam(), {dpm::parse_tracks("ref,x,y,z")});
    EXPECT_EQ(pulse_difference(job(), Captured(axes_alone, hidam()), 1e-9), "");
    EXPECT_CONTAINS(axes_alone.findings.at(0), "the spindle is taken to be on");
}

TEST(Playback, BridgesAShortDropoutAndSaysSo) {
    for (const std::size_t track : {0, 1}) {
        Sound sound = clean();
        sound.silence(track, 1.7, 1.76);
        const dpm::Playback playback = play(sound, hidam());
        EXPECT_EQ(pulse_difference(job(), Captured(playback, hidam()), 1e-9), "") << track;
        EXPECT_CONTAINS(playback.findings.at(0), "1 dropout, too short to hide a cycle");
    }
}

TEST(Playback, ADropoutThatCouldHideACycleIsAnAlarmWithItsTime) {
    for (const auto& [track, until] :
         std::vector<std::pair<std::size_t, double>>{{0, 2.8}, {1, 2.8}, {3, 2.8}, {2, 99}}) {
        Sound sound = clean();
        sound.silence(track, 2.5, until);
        sound.add_noise(30, 6);
        const Finding alarm = alarm_of(play(sound, hidam()));
        EXPECT_EQ(alarm.code, Code::dropout) << alarm.message;
        EXPECT_NEAR(alarm.time->value, 1.5, 0.02);
        EXPECT_CONTAINS(alarm.message, "the " + std::string(dpm::name_of(static_cast<dpm::Track>(track))) + " track");
    }
}

TEST(Playback, ABurstOnTheStopTrackInMidMoveIsNoStop) {
    Sound sound = clean();
    std::copy_n(sound.tracks[0].begin() + 12000, 800, sound.tracks[6].begin() + 12000);
    const dpm::Playback playback = play(sound, hidam());
    EXPECT_EQ(pulse_difference(job(), Captured(playback, hidam()), 1e-9), "");
    EXPECT_CONTAINS(playback.findings.at(0), "the stop track sounds at 0.50 s");
}

TEST(Playback, ARecordingCutShortIsAnAlarm) {
    for (const double length : {0.6, 3.3, 6.05, 6.5}) {
        Sound sound = clean();
        sound.cut_out(length, 99);
        EXPECT_EQ(alarm_of(play(sound, hidam())).code, Code::truncated) << length;
    }
    const Scratch scratch;
    const std::string torn = scratch.write("torn.wav", clean().wav().substr(0, 44 + 14 * 8000 * 4 + 5));
    EXPECT_NEAR(alarm_of(dpm::play({torn}, hidam())).time->value, 3, 0.02);
    Sound headless = clean();
    headless.cut_out(0, 1.5);
    EXPECT_CONTAINS(alarm_of(play(headless, hidam())).message, "does not open at rest");
}

TEST(Playback, DamageGivesAnAlarmOrTheRightEndButNeverAQuietWrongOne) {
    Dice dice(7);
    for (int trial = 0; trial < 24; ++trial) {
        Sound sound = clean();
        const double from = dice.real(0.2, 5.8);
        const double to = from + std::pow(10, dice.real(-3, 0));
        if (trial % 2 == 0) {
            sound.silence(static_cast<std::size_t>(dice.whole(0, 3)), from, to);
        } else {
            sound.cut_out(from, to);
        }
        const Captured captured(play(sound, hidam()), hidam());
        if (captured.alarms.empty()) {
            EXPECT_LT(distance(captured.path.back().at, job().path.back().at), 1e-9)
                << trial << " " << from << " " << to;
        }
    }
}

TEST(Playback, SamplesThatAreNoNumbersAreADropout) {
    Sound sound = clean();
    sound.tracks[1][20000] = std::numeric_limits<double>::quiet_NaN();
    sound.tracks[0][30000] = 1e30;
    const Scratch scratch;
    const dpm::Playback playback = dpm::play({scratch.write("a.wav", sound.wav(32))}, hidam());
    EXPECT_EQ(pulse_difference(job(), Captured(playback, hidam()), 1e-9), "");
    EXPECT_CONTAINS(playback.findings.at(0), "2 dropouts");
}

TEST(Playback, SaysWhatIsNoRecording) {
    const Scratch scratch;
    const auto complaint = [&](const std::string& bytes) {
        return error_of([&] { dpm::play({scratch.write("a.wav", bytes)}, hidam()); });
    };
    Sound hiss{8000, std::vector(7, std::vector<double>(20000))};
    EXPECT_CONTAINS(complaint(hiss.wav()), "no steady tone near 400 Hz");
    hiss.add_noise(10, 8);
    EXPECT_CONTAINS(complaint(hiss.wav()), "no steady tone near 400 Hz");
    hiss.rate = 1000;
    EXPECT_CONTAINS(complaint(hiss.wav()), "1000 Hz cannot be read");
    EXPECT_CONTAINS(complaint("RIFF and no more"), "cannot be read as audio");
    EXPECT_CONTAINS(complaint(""), "the file is empty");
    Sound dead = clean();
    dead.silence(2, 0, 99);
    EXPECT_CONTAINS(complaint(dead.wav()), "channel 3 should be the y track");
    EXPECT_CONTAINS(error_of([] { dpm::parse_tracks("ref,x,x"); }), "named twice");
    EXPECT_CONTAINS(error_of([] { dpm::parse_tracks("ref,w"); }), "no track 'w'");
    EXPECT_CONTAINS(error_of([] { play(clean(), hidam(), {dpm::parse_tracks("ref,x,y,-,f1,f2,stop")}); }),
                    "z track is not named");
}

}  // namespace
}  // namespace tapecam::test
