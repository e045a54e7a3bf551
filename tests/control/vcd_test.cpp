// The value change dump, read back by its own syntax and compared with the papers' sequences.
#include "control/vcd.hpp"
#include "base/output_file.hpp"

#include <gtest/gtest.h>

#include <map>

#include "base/text.hpp"
#include "control/replay.hpp"
#include "machine/machine_file.hpp"
#include "support/scratch.hpp"

namespace tapecam::control {
namespace {

/// The wires' values at one rising edge of the clock.
struct ClockEdge {
    long microseconds = 0;
    std::map<std::string, bool> wires{};
    std::map<std::string, bool> just_before{};

    [[nodiscard]] std::string phases(const std::string& motor) const {
        std::string powered;
        for (const char phase : std::string("abcd"))
            if (wires.at(motor + "_" + phase)) powered += upper_case(std::string(1, phase));
        return powered;
    }
};

std::vector<ClockEdge> clock_edges(const std::string& machine_name, const std::string& text) {
    const machine::Machine machine = machine::load(machine_name);
    tape::Tape tape;
    for (const char character : text) tape.punch(tape::row_of(tape::Code::eia, character).value());
    const test::Scratch scratch;
    OutputFile file(scratch.path("a.vcd"));
    VcdWriter writer(machine, file);
    replay(tape, machine, {}, writer);
    file.keep();

    const std::string dump = scratch.read("a.vcd");
    std::map<std::string_view, std::string> names;
    std::vector<ClockEdge> edges;
    ClockEdge now{-1};
    for (const std::string_view line : split(dump, '\n')) {
        if (line.starts_with("$var")) names[split(line, ' ')[3]] = split(line, ' ')[4];
        if (line.starts_with('0') || line.starts_with('1')) now.wires[names.at(line.substr(1))] = line[0] == '1';
        if (!line.starts_with('#')) continue;
        if (now.wires["clock"] && !now.just_before["clock"]) edges.push_back(now);
        const long time = std::stol(std::string(line.substr(1)));
        EXPECT_GT(time, now.microseconds);
        now.microseconds = time;
        now.just_before = now.wires;
    }
    return edges;
}

TEST(Vcd, The101OfThePaperStepsAtTicks13457) {
    const std::vector<ClockEdge> edges = clock_edges("one-axis", "X0000000000101F00000101\n%");
    ASSERT_EQ(edges.size(), 8U);
    std::string steps;
    for (std::size_t tick = 0; tick < edges.size(); ++tick) {
        steps += edges[tick].wires.at("x_step") ? '1' : '0';
        EXPECT_NEAR(static_cast<double>(edges[tick].microseconds), 125000.0 * static_cast<double>(tick + 1), 500);
    }
    EXPECT_EQ(steps, "10111010");
    EXPECT_EQ(edges[0].wires.count("y_step"), 0U);
}

TEST(Vcd, TheMotorsPhasesRunInThePapersOrderAndBackAgain) {
    std::string two_phase;
    std::string half_step;
    for (const ClockEdge& edge : clock_edges("one-axis", "X0000000000100F01000000\nX-0000000000110F01000000\n%")) {
        if (!edge.wires.at("x_step")) continue;
        EXPECT_EQ(edge.wires.at("x_direction"), edge.just_before.at("x_direction"));
        EXPECT_FALSE(edge.just_before.at("x_step"));
        two_phase += (edge.wires.at("x_direction") ? "+" : "-") + edge.phases("x_two_phase");
        half_step += " " + edge.phases("x_half_step");
    }
    EXPECT_EQ(two_phase, "+BC+BD+AD+AC-AD-BD-BC-AC-AD-BD");
    EXPECT_EQ(half_step, " C BC B BD B BC C AC A AD");
}

TEST(Vcd, CountsEveryPulseOfThreeAxes) {
    std::map<std::string, int> counts;
    const std::vector<ClockEdge> edges = clock_edges("hidam-tdm", "\nM03\nX+00100Y-00037Z+00002F255\nY+00005\nM02\n");
    for (const ClockEdge& edge : edges)
        for (const std::string axis : {"x", "y", "z"})
            if (edge.wires.at(axis + "_step")) counts[axis] += edge.wires.at(axis + "_direction") ? 1 : -1;
    EXPECT_EQ(counts, (std::map<std::string, int>{{"x", 100}, {"y", -32}, {"z", 2}}));
    EXPECT_EQ(edges.size(), 128U + 8);
    EXPECT_TRUE(edges.at(0).wires.at("spindle"));
}

TEST(Vcd, RefusesAControlWithoutPulses) {
    EXPECT_CONTAINS(test::error_of([] { clock_edges("grbl", ""); }), "grbl issues no pulses");
}

}  // namespace
}  // namespace tapecam::control
