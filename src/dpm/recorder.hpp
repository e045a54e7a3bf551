// Writing motion as a DPM recording. Each file is read back and compared with the motion before it is kept.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/finding.hpp"
#include "base/progress.hpp"
#include "control/motion.hpp"
#include "dpm/playback.hpp"
#include "machine/machine.hpp"

namespace tapecam::dpm {

enum class Wave { band, square, sine };

struct RecordOptions {
    std::optional<int> rate{};  ///< 16,000 by default, but the modulator's clock for a square wave
    Wave wave = Wave::band;
    bool worn = false;              ///< add the faults for which the recorder was rated
    std::optional<Seconds> reel{};  ///< by default the machine's
    bool strict = false;            ///< with a caution, nothing is written
};

struct Reel {
    std::string path{};
    Seconds length{};
};

struct Recorded {
    Findings findings{};  ///< alarms are the motions' own; if there are any, nothing was written
    std::vector<Reel> reels{};
    int rate = 0;
    Quality read_back{};  ///< of two machines, the less sure

    [[nodiscard]] Findings alarms() const { return with_severity(findings, Severity::alarm); }
};

/// Records one motion, or those of two machines on one control, as WAV or FLAC according to `path`. A job longer than
/// a reel goes on in `name-reel2.wav` and so on.
Recorded record(const std::vector<control::Motion>& motions, const machine::Machine& machine, const std::string& path,
                const RecordOptions& options = {}, const Progress& progress = {});

/// Whether the name ends in .wav or .flac.
bool names_a_recording(const std::string& path);

}  // namespace tapecam::dpm
