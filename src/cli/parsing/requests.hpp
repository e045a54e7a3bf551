// From flags to the plain values of the pipeline's requests, and the sections of help that several commands share.
#pragma once

#include <vector>

#include "cli/parsing/command.hpp"
#include "dpm/recorder.hpp"
#include "pipeline/request.hpp"

namespace tapecam::cli {

/// A recording may come as separate tracks or reels.
inline constexpr std::size_t maximum_recording_files = 64;

/// How a part is read and cut.
std::vector<HelpSection> job_sections();
/// How a replay is judged and shown, and how a recording is read.
std::vector<HelpSection> replay_sections();

pipeline::MachineChoice machine_of(const Arguments& arguments);
/// The flags that are keys of a job file too.
options::OptionValues settings_of(const Arguments& arguments);
pipeline::JobChoice job_of(const Arguments& arguments);
pipeline::Panel panel_of(const Arguments& arguments);
pipeline::ReplayOptions replay_of(const Arguments& arguments);
pipeline::VerifyOptions verifying_of(const Arguments& arguments);
dpm::RecordOptions recording_of(const Arguments& arguments);

}  // namespace tapecam::cli
