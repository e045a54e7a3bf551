// A caller cancels by throwing from the progress listener.
#include <gtest/gtest.h>

#include <atomic>
#include <filesystem>

#include "dpm/recorder.hpp"
#include "dpm/rig.hpp"
#include "support/scratch.hpp"

namespace tapecam::dpm {
namespace {

std::ptrdiff_t entries_in(const std::filesystem::path& folder) {
    return std::distance(std::filesystem::directory_iterator(folder), {});
}

/// Runs `work` to its end once, and then cancels it at a dozen of its reports in turn.
void cancel_throughout(const std::function<void(const Progress&)>& work, const std::function<void()>& between_runs) {
    std::atomic<int> reports = 0;
    work(Progress([&](std::string_view, double) { ++reports; }));
    ASSERT_GT(reports, 0);
    const std::ptrdiff_t open_files = entries_in("/proc/self/fd");
    for (int last = reports; last > 0; last -= 1 + reports / 12) {
        between_runs();
        std::atomic<int> count = 0;
        const Progress cancel([&](std::string_view, double) {
            if (++count >= last) throw Error({}, "cancelled", "", Failure::cancelled);
        });
        EXPECT_EQ(test::error_of([&] { work(cancel); }), "cancelled.") << last;
        EXPECT_EQ(entries_in("/proc/self/fd"), open_files);
    }
}

TEST(Cancelling, ARecordingLeavesNoFileAndTheOldOneAsItWas) {
    const test::Scratch scratch;
    const std::string path = scratch.write("out/a.wav", "old");
    // More pulses than the queue between the threads holds, so that the motion's thread is waiting.
    test::HidamTape tape;
    for (const std::int64_t way : {1, -1}) tape.move({way * 40000, way * 30001, way * 20003}, 7);
    cancel_throughout(
        [&](const Progress& progress) { record({tape.motion()}, test::hidam(), path, {.rate = 4000}, progress); },
        [&] { scratch.write("out/a.wav", "old"); });
    EXPECT_EQ(scratch.read("out/a.wav"), "old");
    EXPECT_EQ(entries_in(std::filesystem::path(path).parent_path()), 1);
}

TEST(Cancelling, AnErrorOnTheMotionsOwnThreadReachesTheCaller) {
    const test::Scratch scratch;
    const std::string path = scratch.write("out/a.wav", "old");
    for (const int failing_play : {1, 2, 3}) {
        std::atomic<int> plays = 0;
        const control::Motion motion = [&](control::MotionSink& sink) {
            if (++plays == failing_play) throw Error({}, "cancelled", "", Failure::cancelled);
            test::HidamTape().move({300, 0, 0}, 0).motion()(sink);
        };
        EXPECT_EQ(test::error_of([&] { record({motion}, test::hidam(), path); }), "cancelled.");
        EXPECT_EQ(scratch.read("out/a.wav"), "old");
        EXPECT_EQ(entries_in(std::filesystem::path(path).parent_path()), 1);
    }
}

TEST(Cancelling, APlaybackStops) {
    const test::Scratch scratch;
    const std::string path = scratch.write("out/a.wav", "old");
    record({test::HidamTape().move({9000, 0, 0}, 6).motion()}, test::hidam(), path, {.rate = 4000});
    cancel_throughout([&](const Progress& progress) { play({path}, test::hidam(), {}, progress); }, [] {});
}

}  // namespace
}  // namespace tapecam::dpm
