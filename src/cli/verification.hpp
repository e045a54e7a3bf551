// Running the verifier for `convert` and `verify`, with the files that show what it saw.
#pragma once

#include <optional>
#include <string>

#include "cli/command.hpp"
#include "control/replay.hpp"
#include "control/servo.hpp"
#include "dpm/playback.hpp"
#include "job/job.hpp"
#include "program/program.hpp"
#include "report/json.hpp"
#include "verify/verify.hpp"

namespace tapecam::cli {

/// A recording may come as separate tracks or reels.
inline constexpr std::size_t maximum_recording_files = 64;

/// --path, --plot, --report and --cut-stock.
OptionGroup view_options();

/// Whether any option asks for a file that shows the motion.
bool wants_a_view(const Arguments& arguments);

/// A tape or a recording, and what it does.
struct Subject {
    std::string file{};
    control::Motion motion{};
    const tape::Tape* tape = nullptr;
    bool is_punched = false;  ///< a tape that is not plain text
    const dpm::Playback* playback = nullptr;
};

/// The tape and the machine must outlive the subject.
Subject subject_of(const std::string& file, const tape::Tape& tape, const machine::Machine& machine,
                   const control::Setup& setup);

/// Puts the start point and the quill's stop where the job or the path has them.
void set_up_for(const Job& job, control::Setup& setup);
void set_up_for(const program::Program& path, const machine::Machine& machine, control::Setup& setup);

struct Verification {
    verify::Verdict verdict{};
    std::optional<control::ServoFigures> servo{};
};

/// The views are written whether it passes or not: those of a failing tape are the ones that people need.
Verification run_verifier(const Arguments& arguments, const Subject& subject, const machine::Machine& machine,
                          verify::Request request, const Job* job);

std::string verification_text(const Verification& verification, const Subject& subject);
report::Json verification_json(const Verification& verification, const Subject& subject);

}  // namespace tapecam::cli
