// A whole replay in memory, for the tests of the controls and the posts.
#pragma once

#include <string>
#include <vector>

#include "base/finding.hpp"
#include "control/replay.hpp"
#include "machine/machine_file.hpp"

namespace tapecam::test {

struct Replayed final : control::MotionSink {
    Replayed(const tape::Tape& tape, const machine::Machine& machine, const control::Setup& setup = {}) {
        findings = control::replay(tape, machine, setup, *this);
    }

    /// `text` is punched in the machine's own code.
    Replayed(const std::string& machine_name, std::string_view text, const control::Setup& setup = {})
        : Replayed(punched(text, machine::load(machine_name).tape.code), machine::load(machine_name), setup) {}

    static tape::Tape punched(std::string_view text, tape::Code code) {
        tape::Tape tape;
        for (const char character : text) tape.punch(tape::row_of(code, character).value());
        return tape;
    }

    void begin(Vec3 start) override { path.push_back({Seconds(), start}); }
    void block(const control::Block& block) override {
        blocks.push_back(block);
        if (block.moves()) moves.push_back(block);
    }
    void samples(std::span<const control::Sample> batch) override {
        path.insert(path.end(), batch.begin(), batch.end());
    }
    void alarm(const Finding& raised) override {
        fault = std::string(tapecam::name_of(raised.code)) + ": " + raised.text();
        fault_row = raised.row.value_or(0);
    }
    void end(Seconds time) override { seconds = time.value; }

    [[nodiscard]] Vec3 last() const { return path.back().at; }

    std::vector<control::Block> blocks;
    std::vector<control::Block> moves;
    std::vector<control::Sample> path;  ///< the start, then every sample
    std::string fault;                  ///< "code: message", or empty
    std::size_t fault_row = 0;
    double seconds = 0;
    Findings findings;
};

}  // namespace tapecam::test

#define EXPECT_AT(point, ...) \
    EXPECT_LT(::tapecam::distance(point, ::tapecam::Vec3{__VA_ARGS__}), 1e-6) << ::tapecam::place_text(point)
