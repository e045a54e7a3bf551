// One tape, or two on one control, to a DPM recording.
#pragma once

#include "dpm/recorder.hpp"
#include "pipeline/observer.hpp"
#include "pipeline/request.hpp"
#include "pipeline/verify_result.hpp"

namespace tapecam::pipeline {

struct RecordRequest {
    std::vector<std::string> tapes{};
    MachineChoice machine{};
    std::string output{};
    Panel panel{};
    dpm::RecordOptions recording{};
};

struct RecordResult {
    VerifyResult checked{};                   ///< the tape that fails, or else the longest
    std::optional<dpm::Recorded> recorded{};  ///< if they all pass

    [[nodiscard]] bool ok() const { return checked.verdict.ok(); }
};

/// Verifies the tapes against their machine, records them, and reads the recording back before it is kept.
RecordResult record(const RecordRequest& request, const Observer& observer = {});

}  // namespace tapecam::pipeline
