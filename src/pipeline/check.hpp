// A tape or a recording against its machine, and against a part, a stock or a program if one is given.
#pragma once

#include "pipeline/observer.hpp"
#include "pipeline/request.hpp"
#include "pipeline/verify_result.hpp"

namespace tapecam::pipeline {

struct CheckRequest {
    std::vector<std::string> inputs{};  ///< a tape, two on one control, or a recording's reels or tracks
    MachineChoice machine{};
    std::string against{};  ///< the part, or the program that the tape must follow
    JobChoice job{};
    ReplayOptions replay{};
    VerifyOptions verifying{};
};

struct CheckResult {
    std::vector<VerifyResult> machines{};  ///< one, or two on a time-division control

    /// The first that fails, or else the first.
    [[nodiscard]] const VerifyResult& deciding() const;
    [[nodiscard]] bool ok() const { return deciding().verdict.ok(); }
};

/// Throws `Error` for bad input; no file is then written.
CheckResult check(const CheckRequest& request, const Observer& observer = {});

}  // namespace tapecam::pipeline
