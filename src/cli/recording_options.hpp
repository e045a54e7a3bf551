// The options for writing and reading DPM recordings, and what is said about the result.
#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "dpm/playback.hpp"
#include "dpm/recorder.hpp"
#include "report/json.hpp"

namespace tapecam::cli {

/// --rate, --wave, --worn and --reel.
OptionGroup recording_options();

/// Records, reads back and keeps, and prints the warnings.
dpm::Recorded write_recording(const Arguments& arguments, const std::vector<control::Motion>& motions,
                              const machine::Machine& machine, const std::string& path);

/// A line for each file, and one on the reading back.
std::string recorded_text(const dpm::Recorded& recorded);
report::Json recorded_json(const dpm::Recorded& recorded);

/// --tracks and --two-machines.
OptionGroup playback_options();

/// Reads the command's files: one playback for each machine on the recording. Prints the warnings.
std::vector<dpm::Playback> read_recording(const Arguments& arguments, const machine::Machine& machine);

/// How sure the reading is, then a line for each track.
std::string reading_text(const dpm::Quality& quality);
report::Json reading_json(const dpm::Quality& quality);

}  // namespace tapecam::cli
