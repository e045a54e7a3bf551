#include "pipeline/log.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"

namespace tapecam::pipeline {
namespace {

void throw_if_stopped(const Observer& observer) {
    if (observer.stop.stop_requested()) throw Error({}, "the work was cancelled", "", Failure::cancelled);
}

}  // namespace

Log::Log(const Observer& observer) : observer_(observer) {
    if (!observer.on_progress && !observer.stop.stop_possible()) return;
    progress_ = Progress([&observer](std::string_view task, double fraction) {
        if (observer.on_progress) observer.on_progress(task, fraction);
        throw_if_stopped(observer);
    });
}

Log::~Log() {
    try {
        pass_on();
    } catch (const std::exception&) {
        // The error that is already on its way matters more than the observer's.
    }
}

void Log::pass_on() {
    for (Finding& finding : std::exchange(pending_, {})) {
        if (!texts_.insert(finding.text()).second) continue;
        passed_on_.push_back(std::move(finding));
        if (observer_.on_finding) observer_.on_finding(passed_on_.back());
    }
}

void Log::flush() {
    pass_on();
    throw_if_stopped(observer_);
}

const Findings& Log::findings() {
    flush();
    return passed_on_;
}

void Log::say(const std::string& message) {
    flush();
    if (observer_.on_message) observer_.on_message(message);
}

bool passes(const Findings& findings, bool strict) {
    return std::ranges::none_of(findings, [&](const Finding& finding) {
        return finding.severity == Severity::alarm || (strict && finding.severity == Severity::caution);
    });
}

}  // namespace tapecam::pipeline
