// How a front end follows a call of the pipeline, and stops it.
#pragma once

#include <functional>
#include <stop_token>
#include <string>

#include "base/finding.hpp"
#include "base/progress.hpp"

namespace tapecam::pipeline {

/// Every member is optional. The result of a call holds all its findings too; the observer has them sooner, and also
/// when the call ends in an error, which they often explain.
struct Observer {
    std::function<void(const Finding&)> on_finding{};  ///< each once, but for the verifier's, which come in the result
    std::function<void(const std::string&)> on_message{};  ///< a fact for the user, such as the part's size
    Progress::Listener on_progress{};                      ///< from any thread
    /// When a stop is requested, the call soon throws an `Error` with `Failure::cancelled`, and keeps no output.
    std::stop_token stop{};
};

}  // namespace tapecam::pipeline
