// The recorder against the format's own formula, and round trips through the playback.
#include "dpm/recorder.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <set>

#include "machine/machine_file.hpp"
#include "rig.hpp"
#include "support/dice.hpp"

namespace tapecam::test {
namespace {

using Function = tape::hidam::Function;

Sound recording_of(const control::Motion& motion, const machine::Machine& machine,
                   const dpm::RecordOptions& options = {}) {
    const Scratch scratch;
    dpm::record({motion}, machine, scratch.path("a.wav"), options);
    return sound_of(scratch.read("a.wav"));
}

Captured round_trip(const control::Motion& motion, const machine::Machine& machine,
                    const dpm::RecordOptions& options = {}, const std::string& name = "a.wav") {
    const Scratch scratch;
    dpm::record({motion}, machine, scratch.path(name), options);
    return {dpm::play({scratch.path(name)}, machine), machine};
}

/// The mean product of a track and the reference over a tenth of a second: positive, zero or negative.
double agreement(const Sound& sound, std::size_t track, double from) {
    double sum = 0;
    const auto first = static_cast<std::size_t>(std::lround(from * sound.rate));
    const auto count = static_cast<std::size_t>(sound.rate / 10);
    for (std::size_t frame = first; frame < first + count; ++frame)
        sum += sound.tracks[track][frame] * sound.tracks[0][frame];
    return sum / static_cast<double>(count);
}

control::Motion random_hidam_job(std::uint64_t seed) {
    Dice dice(seed);
    HidamTape tape;
    for (int block = 0; block < 8; ++block) {
        const int time = dice.whole(0, 2);
        const auto some = [&] {
            return dice.whole(-1, 1) * dice.whole(1, dice.whole(0, 2) == 0 ? 5 : (512 << time) - 1);
        };
        tape.move({some(), some(), some()}, time);
    }
    return tape.motion();
}

control::Motion random_tdm_job(std::uint64_t seed, int minimum_feed, int maximum_feed) {
    Dice dice(seed);
    std::string blocks = "M03";
    for (int block = 0; block < 25; ++block) {
        const int feed = dice.whole(minimum_feed, maximum_feed);
        const int reach = dice.whole(0, 2) == 0 ? 20 : 40 + 8 * feed;
        blocks += fmt::format(" X{:+06}Y{:+06}Z{:+06}F{:03}", dice.whole(-reach, reach), dice.whole(-reach, reach),
                              dice.whole(0, 1) * dice.whole(-reach, reach), feed);
    }
    return eia_motion(tdm(), blocks);
}

TEST(Recorder, EachAxisTrackIsTheWaveAdvancedByItsPulses) {
    const control::Motion motion = HidamTape().move({300, -77, 5}, 0).motion();
    const Captured pulses(motion);
    const Sound sound = recording_of(motion, hidam(), {.wave = dpm::Wave::sine});
    ASSERT_EQ(sound.rate, 16000);
    ASSERT_EQ(sound.tracks.size(), 7U);
    ASSERT_EQ(sound.tracks[0].size(), 3U * 16000);
    double worst = 0;
    for (std::size_t frame = 0; frame < sound.tracks[0].size(); ++frame) {
        const double time = static_cast<double>(frame) / 16000;
        const Vec3 place = pulses.at(time - 1 + 1e-9);
        for (std::size_t track = 0; track < 4; ++track) {
            const double cycles = 400 * time + (track > 0 ? place[track - 1] / 2.56 : 0);
            worst = std::max(worst, std::abs(sound.tracks[track][frame] - 0.48 * std::sin(2 * pi * cycles)));
        }
    }
    EXPECT_LT(worst, 1e-4);
}

TEST(Recorder, TheUsualWaveHasOddHarmonicsToFiveKilohertzAndPeaksUnderMinusSixDecibels) {
    const std::vector<double> reference = recording_of(HidamTape().move({1, 0, 0}, 0).motion(), hidam()).tracks[0];
    const auto harmonic = [&](int number) {
        double sum = 0;
        for (std::size_t frame = 0; frame < 40; ++frame)
            sum += reference[frame] * std::sin(2 * pi * number * static_cast<double>(frame) / 40);
        return sum / 20;
    };
    for (int number = 2; number < 20; ++number)
        EXPECT_NEAR(harmonic(number), number % 2 == 1 && number * 400 <= 5000 ? harmonic(1) / number : 0, 1e-4)
            << number;
    EXPECT_GT(std::ranges::max(reference), 0.25);
    EXPECT_LT(std::ranges::max(reference), 0.5);
}

TEST(Recorder, TheSquareWaveIsTheModulatorsCounterClockForClock) {
    const control::Motion motion = HidamTape().move({5, 0, 0}, 0).motion();
    const Sound sound = recording_of(motion, hidam(), {.wave = dpm::Wave::square});
    ASSERT_EQ(sound.rate, 102400);
    EXPECT_EQ(std::set(sound.tracks[1].begin(), sound.tracks[1].end()).size(), 2U);
    for (std::size_t clock = 2 * 102400UL; clock < 2 * 102400UL + 512; ++clock) {
        EXPECT_EQ(sound.tracks[0][clock] > 0, clock % 256 < 128);
        EXPECT_EQ(sound.tracks[1][clock] > 0, (clock + 5) % 256 < 128);
    }
}

TEST(Recorder, FunctionsSoundWhileOnAndAStopRestsTheAxesForASecond) {
    HidamTape tape;
    tape.function(Function::spindle_on).move({100, 0, 0}, 0).function(Function::planned_stop);
    tape.function(Function::coolant_on).move({28, 0, 0}, 0).function(Function::spindle_off);
    const Sound sound = recording_of(tape.motion(), hidam());
    ASSERT_EQ(sound.tracks[0].size(), 5U * 16000);
    const double tone = agreement(sound, 0, 0);
    for (const auto& [time, f1, f2, stop] : std::vector<std::array<double, 4>>{
             {0.9, 0, 0, 0}, {1, 1, 0, 0}, {2, 1, 0, -1}, {2.1, 1, 0, 0}, {3, 1, 1, 0}, {4, 0, 1, 1}, {4.1, 0, 1, 0}}) {
        EXPECT_NEAR(agreement(sound, 4, time), f1 * tone, 1e-6) << time;
        EXPECT_NEAR(agreement(sound, 5, time), f2 * tone, 1e-6) << time;
        EXPECT_NEAR(agreement(sound, 6, time), stop * tone, 1e-6) << time;
    }
    EXPECT_NEAR(agreement(sound, 1, 2), agreement(sound, 1, 2.9), 1e-9);
    EXPECT_NEAR(agreement(sound, 1, 4.5), -tone, 1e-6);  // 128 pulses are half a cycle
}

TEST(Recorder, SwitchesStopsAndDwellsComeBackAsBlocks) {
    HidamTape tape;
    tape.function(Function::spindle_on).move({800, 0, -100}, 1).function(Function::stop).move({0, 0, 0}, 1);
    tape.function(Function::coolant_on).move({-3, 701, 0}, 2).function(Function::planned_stop).move({5, 0, 0}, 0);
    const Captured captured = round_trip(tape.motion(), hidam());
    std::string story;
    for (const control::Block& block : captured.blocks) {
        if (block.moves()) story += fmt::format("move {} at {:.1f}; ", place_text(block.to), block.feed.value);
        if (block.action == control::Action::dwell) story += fmt::format("dwell {}; ", block.duration.value);
        if (block.action == control::Action::none)
            story += fmt::format("{}{}{}; ", block.switches.spindle ? "S" : "", block.switches.coolant ? "C" : "",
                                 std::array{"", " stop", " planned", " end"}[static_cast<std::size_t>(block.halt)]);
    }
    EXPECT_EQ(story,
              "S; move X 8.000 Y 0.000 Z -1.000 at 241.9; S stop; dwell 2; SC; move X 7.970 Y 7.010 Z -1.000 at 105.2; "
              "SC planned; move X 8.020 Y 7.010 Z -1.000 at 3.0; SC end; ");
    EXPECT_EQ(captured.seconds, 9);
}

TEST(Recorder, EveryHidamPulseComesBackAtItsInstantInEveryWaveAndRate) {
    const std::vector<dpm::RecordOptions> forms{{},
                                                {.rate = 8000},
                                                {.rate = 11025},
                                                {.rate = 44100},
                                                {.wave = dpm::Wave::square},
                                                {.rate = 16000, .wave = dpm::Wave::square},
                                                {.wave = dpm::Wave::sine},
                                                {.worn = true}};
    for (std::uint64_t seed = 0; seed < 2 * forms.size(); ++seed) {
        const control::Motion motion = random_hidam_job(seed);
        EXPECT_EQ(pulse_difference(Captured(motion), round_trip(motion, hidam(), forms[seed % forms.size()]), 1e-9), "")
            << seed;
    }
}

TEST(Recorder, FlacHoldsTheSamePulses) {
    const control::Motion motion = random_hidam_job(99);
    EXPECT_EQ(pulse_difference(Captured(motion), round_trip(motion, hidam(), {}, "a.FLAC"), 1e-9), "");
}

TEST(Recorder, ATornOrScratchedFlacFileRaisesAnAlarm) {
    const Scratch scratch;
    dpm::record({HidamTape().move({3000, 500, 0}, 3).motion()}, hidam(), scratch.path("a.flac"), {.rate = 8000});
    std::string bytes = scratch.read("a.flac");
    const dpm::Playback torn = dpm::play({scratch.write("torn.flac", bytes.substr(0, bytes.size() / 2))}, hidam());
    EXPECT_EQ(torn.alarms().at(0).code, Code::truncated);
    EXPECT_NEAR(torn.alarms().at(0).time->value, 4, 1.5);
    bytes.replace(bytes.size() / 2, 100, 100, 'x');
    EXPECT_FALSE(dpm::play({scratch.write("scratched.flac", bytes)}, hidam()).alarms().empty());
}

TEST(Recorder, EveryTimeDivisionPulseComesBackAtAnyFeed) {
    for (std::uint64_t seed = 0; seed < 12; ++seed) {
        const control::Motion motion =
            random_tdm_job(seed, std::array{1, 10, 40}[seed % 3], std::array{10, 40, 255}[seed % 3]);
        const dpm::RecordOptions options{.rate = seed < 9 ? 16000 : 22050};
        EXPECT_EQ(pulse_difference(Captured(motion), round_trip(motion, tdm(), options), 0.01), "") << seed;
    }
}

TEST(Recorder, TimeDivisionBlocksComeBackWithTheirFeeds) {
    const Captured captured =
        round_trip(eia_motion(tdm(), "X+01000Y-00300F028 X+00003 Z-00200F005 X-09000F255"), tdm());
    const std::vector<control::Block> moves = captured.moves();
    ASSERT_EQ(moves.size(), 4U);
    for (std::size_t index = 0; index < 4; ++index)
        EXPECT_NEAR(moves[index].feed.value, (std::array{28, 28, 5, 255}[index]) * 1800.0 / 255, 1e-6) << index;
    EXPECT_LT(distance(moves[3].to, Vec3{-79.97, -3, -2}), 1e-9);
}

TEST(Recorder, AControlWhoseBlocksCannotBeFittedIsReadWithinTheStatedUncertainty) {
    const machine::Machine dda = machine::load("hidam-tdm", {"interpolator.kind=dda", "tape.reading=ahead"});
    const control::Motion motion = eia_motion(dda, "M03 X+01000Y-00300F040 Y+00800 M08 Y+00300 X-00500Z-00200F020");
    const Scratch scratch;
    dpm::record({motion}, dda, scratch.path("a.wav"));
    const dpm::Playback playback = dpm::play({scratch.path("a.wav")}, dda);
    const Captured captured(playback, dda);
    EXPECT_EQ(playback.quality.exact_fraction, 0);
    EXPECT_LT(playback.quality.uncertainty, 0.02);
    EXPECT_LE(farthest_from(Captured(motion), captured), playback.quality.uncertainty + 0.005);
    EXPECT_LE(captured.moves().size(), 6U);
    EXPECT_LT(distance(captured.path.back().at, Vec3{5, 8, -2}), 1e-9);
}

TEST(Recorder, TwoMachinesShareARecordingAndNeitherFeelsTheOther) {
    const std::vector<control::Motion> motions{random_tdm_job(1, 20, 255),
                                               eia_motion(tdm(), "Y+00500F030 M00 Z-00100")};
    const Scratch scratch;
    const dpm::Recorded recorded = dpm::record(motions, tdm(), scratch.path("a.wav"));
    EXPECT_CONTAINS(recorded.findings.at(0), "spindle and coolant are not recorded");
    const auto captured = [&](std::size_t machine) {
        return Captured(dpm::play({scratch.path("a.wav")}, tdm(), {.two_machines = true, .machine = machine}), tdm());
    };
    EXPECT_EQ(pulse_difference(Captured(motions[0]), captured(0), 0.005), "");
    EXPECT_EQ(pulse_difference(Captured(motions[1]), captured(1), 1.005), "");
    EXPECT_CONTAINS(error_of([&] { dpm::play({scratch.path("a.wav")}, tdm()); }), "--two-machines");
    EXPECT_CONTAINS(error_of([&] { dpm::record(motions, hidam(), scratch.path("b.wav")); }), "one tape at a time");
}

control::Motion three_cuts() {
    HidamTape tape;
    tape.function(Function::spindle_on);
    for (int cut = 0; cut < 3; ++cut)
        tape.move({0, 0, -300}, 0).move({701, 33, 0}, 1).move({0, 0, 300}, 0).move({0, 90, 0}, 0);
    return tape.function(Function::spindle_off).motion();
}

TEST(Recorder, ALongJobChangesReelsAtTheLastRetractThatFits) {
    const Scratch scratch;
    const dpm::Recorded recorded = dpm::record({three_cuts()}, hidam(), scratch.path("a.wav"), {.reel = Seconds(12)});
    ASSERT_EQ(recorded.reels.size(), 2U);
    EXPECT_EQ(recorded.reels[0].length.value, 2 + 9);
    EXPECT_EQ(recorded.reels[1].length.value, 2 + 6);
    const std::vector<std::string> reels{scratch.path("a.wav"), scratch.path("a-reel2.wav")};
    const Captured whole(dpm::play(reels, hidam()), hidam());
    EXPECT_EQ(pulse_difference(Captured(three_cuts()), whole, 1e-9), "");
    EXPECT_TRUE(std::ranges::all_of(whole.moves(), [](const control::Block& block) { return block.switches.spindle; }));

    const dpm::Playback first = dpm::play({reels[0]}, hidam());
    EXPECT_EQ(first.segments.back().to.z, 0);
    EXPECT_CONTAINS(first.findings.at(0), "reel 1 of 2");
    EXPECT_CONTAINS(error_of([&] { dpm::play({reels[1], reels[0]}, hidam()); }), "in order");
}

TEST(Recorder, AJobIsNeverSplitInTheCut) {
    const Scratch scratch;
    const control::Motion motion =
        HidamTape().move({0, 0, -300}, 0).move({900, 0, 0}, 3).move({0, 0, 100}, 0).move({9, 0, 0}, 0).motion();
    const dpm::Recorded recorded = dpm::record({motion}, hidam(), scratch.path("a.wav"), {.reel = Seconds(6)});
    EXPECT_EQ(recorded.reels.size(), 1U);
    EXPECT_CONTAINS(recorded.findings.at(0), "no safe retract");
}

TEST(Recorder, AWornRecordingHasTheRatedFaults) {
    const Scratch scratch;
    const dpm::Quality quality = dpm::record({three_cuts()}, hidam(), scratch.path("a.wav"), {.worn = true}).read_back;
    EXPECT_NEAR(quality.crosstalk.value_or(0), -30, 1.5);
    EXPECT_NEAR(quality.tracks[1].signal_to_noise.value_or(0), 30, 2);
    EXPECT_NEAR(quality.speed + quality.wow, 1.01, 0.002);
}

TEST(Recorder, RefusesWhatItCannotRecordAndLeavesNoFile) {
    const Scratch scratch;
    const std::string path = scratch.path("a.wav");
    EXPECT_EQ(dpm::record({eia_motion(tdm(), "X+00100")}, tdm(), path).alarms().size(), 1U);
    EXPECT_CONTAINS(error_of([&] { dpm::record({three_cuts()}, hidam(), path, {.rate = 2000}); }),
                    "cannot carry a 400 Hz");
    EXPECT_CONTAINS(error_of([&] { dpm::record({three_cuts()}, machine::load("hidam-401"), path); }),
                    "no phase output");
    EXPECT_CONTAINS(error_of([&] { dpm::record({three_cuts()}, hidam(), scratch.path("a.mp3")); }), ".wav or .flac");
    const control::Motion endless = [](control::MotionSink& sink) { sink.end(Seconds(1e7)); };
    EXPECT_CONTAINS(error_of([&] { dpm::record({endless}, hidam(), path); }), "over the limit of 48");
    const control::Motion leap = [](control::MotionSink& sink) {
        sink.samples(std::array{control::Sample{Seconds(1), {2.56, 0, 0}}});
        sink.end(Seconds(2));
    };
    EXPECT_CONTAINS(error_of([&] { dpm::record({leap}, hidam(), path); }), "does not read back as the tape");
    EXPECT_FALSE(scratch.exists("a.wav"));
}

}  // namespace
}  // namespace tapecam::test
