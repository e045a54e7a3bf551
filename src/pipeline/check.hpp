// A tape or a recording against its machine, and against a part, a stock or a program if one is given.
#pragma once

#include "pipeline/checked.hpp"
#include "pipeline/observer.hpp"
#include "pipeline/request.hpp"

namespace tapecam::pipeline {

struct CheckRequest {
    std::vector<std::string> inputs{};  ///< a tape, two on one control, or a recording's reels or tracks
    MachineChoice machine{};
    std::string against{};  ///< the part, or the program that the tape must follow
    JobChoice job{};
    Replay replay{};
    Verifying verifying{};
};

struct CheckResult {
    std::vector<Checked> machines{};  ///< one, or two on a time-division control

    /// The first that fails, or else the first.
    [[nodiscard]] const Checked& deciding() const;
    [[nodiscard]] bool ok() const { return deciding().verdict.ok(); }
};

/// Throws `Error` for bad input; no file is then written.
CheckResult check(const CheckRequest& request, const Observer& observer = {});

}  // namespace tapecam::pipeline
