// Good tapes damaged at random. Either `verify --against` fails the tape, or a measure by brute force, which knows the
// part only as a formula, finds its replay still within tolerance.
#include <gtest/gtest.h>

#include "base/tolerance.hpp"
#include "control/replay.hpp"
#include "machine/machine_file.hpp"
#include "support/dice.hpp"
#include "support/scratch.hpp"

namespace tapecam::test {
namespace {

// A washer, 2 mm deep, cut with a 3 mm cutter.
constexpr Vec2 washer_centre{8, 8};
constexpr double washer_outside = 5;
constexpr double washer_inside = 2.5;
constexpr double washer_depth = 2;
constexpr double washer_cutter = 1.5;
constexpr std::string_view washer_drawing =
    "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n8\n20\n8\n40\n5\n0\nCIRCLE\n10\n8\n20\n8\n40\n2.5\n0\nENDSEC\n0\nEOF\n";

/// Every pulse, or places 0.01 mm apart, and the rows of each block.
struct DenseReplay final : control::MotionSink {
    std::vector<Vec3> places;
    std::vector<control::TapeLocation> blocks;

    void begin(Vec3 start) override { places.push_back(start); }
    void block(const control::Block& block) override {
        if (block.location && block.moves()) blocks.push_back(*block.location);
    }
    void samples(std::span<const control::Sample> samples) override {
        for (const control::Sample& sample : samples) {
            const Vec3 from = places.back();
            const int count = 1 + static_cast<int>(distance(from, sample.at) / 0.02);
            for (int i = 1; i <= count; ++i) places.push_back(between(from, sample.at, static_cast<double>(i) / count));
        }
    }
};

void replay_densely(const std::string& bytes, const machine::Machine& machine, DenseReplay& replay) {
    control::replay(tape::Tape{bytes}, machine, {.start = {0, 0, 5}}, replay);
}

double brute_gouge(const std::vector<Vec3>& places) {
    double maximum = 0;
    for (const Vec3 tip : places) {
        const double out = distance(tip.xy(), washer_centre);
        const double sideways = washer_cutter + std::min(washer_outside - out, out - washer_inside);
        maximum = std::max({maximum, std::min(sideways, -tip.z), -washer_depth - tip.z});
    }
    return maximum;
}

double brute_excess(const std::vector<Vec3>& places, double enough) {
    constexpr int points_a_wall = 200;
    double maximum = 0;
    std::size_t at = 0;  // each search starts where the last one ended
    for (const double radius : {washer_outside, washer_inside})
        for (int i = 0; i < points_a_wall; ++i) {
            const Vec2 wall = washer_centre + direction(2 * pi * i / points_a_wall) * radius;
            double minimum = infinity;
            for (std::size_t tried = 0; tried < places.size() && minimum > enough; ++tried) {
                const std::size_t index =
                    (at + (tried % 2 == 0 ? tried / 2 : places.size() - 1 - tried / 2)) % places.size();
                minimum = std::min(minimum, std::max(distance(places[index].xy(), wall) - washer_cutter,
                                                     places[index].z + washer_depth));
                if (minimum <= enough) at = index;
            }
            maximum = std::max(maximum, minimum);
        }
    return maximum;
}

std::string damaged(std::string tape, const std::vector<control::TapeLocation>& blocks, Dice& dice) {
    const auto pick = [&](std::size_t first, std::size_t end) {
        return static_cast<std::size_t>(dice.whole(static_cast<int>(first), static_cast<int>(end) - 1));
    };
    const std::size_t chosen = pick(0, blocks.size() - 1);
    const control::TapeLocation block = blocks[chosen];
    const control::TapeLocation next = blocks[chosen + 1];
    const std::size_t row = pick(block.first_row, block.end_row);
    const std::size_t rows = block.end_row - block.first_row;
    const auto at = [&](std::size_t index) { return tape.begin() + static_cast<std::ptrdiff_t>(index); };
    switch (dice.whole(0, 5)) {
        case 0: tape[row] = static_cast<char>(tape[row] ^ 1 << dice.whole(0, 5)); break;
        case 1: tape.erase(row, 1); break;
        case 2: tape[row] = tape[pick(next.first_row, next.end_row)]; break;  // a wrong row with the right parity
        case 3: tape.erase(block.first_row, rows); break;
        case 4: tape.insert(block.first_row, tape.substr(block.first_row, rows)); break;
        default: std::rotate(at(block.first_row), at(next.first_row), at(next.end_row));
    }
    return tape;
}

class DamagedTape : public testing::TestWithParam<std::string> {};

TEST_P(DamagedTape, FailsOrIsStillWithinTolerance) {
    constexpr int trials = 40;
    constexpr double limit = tolerance::default_setting + tolerance::measuring;
    const Scratch folder;
    folder.write("washer.dxf", washer_drawing);
    const std::string options = " -m " + GetParam() + " --tool 3 --depth 2";
    ASSERT_EQ(folder.tapecam("convert washer.dxf -o good.tape" + options).status, 0);
    const machine::Machine machine = machine::load(GetParam());
    DenseReplay good;
    replay_densely(folder.read("good.tape"), machine, good);

    Dice dice(GetParam().size());
    int miscut = 0;
    for (int trial = 0; trial < trials; ++trial) {
        const std::string tape = damaged(folder.read("good.tape"), good.blocks, dice);
        folder.write("bad.tape", tape);
        const Outcome verdict = folder.tapecam("verify bad.tape --against washer.dxf --json" + options);
        if (verdict.status == 2) continue;  // not even a tape
        DenseReplay bad;
        replay_densely(tape, machine, bad);
        const double gouge = brute_gouge(bad.places);
        if (gouge > limit) ++miscut;
        EXPECT_GE(verdict.number("/gouge"), gouge - tolerance::measuring) << trial;
        EXPECT_LE(verdict.number("/gouge"), gouge + 0.01) << trial;
        if (verdict.status != 0) continue;
        EXPECT_LE(gouge, limit) << trial;
        EXPECT_LE(brute_excess(bad.places, limit), limit) << trial;
    }
    EXPECT_GT(miscut, 0) << "the damage never got past the control, so the measuring was not tried";
}

INSTANTIATE_TEST_SUITE_P(Machines, DamagedTape, testing::Values("hidam-402", "hidam-tdm", "linuxcnc"));

}  // namespace
}  // namespace tapecam::test
