// The flat operations. Each starts wherever the tool is and leaves it at the safe height.
#pragma once

#include "base/error.hpp"
#include "base/finding.hpp"
#include "base/progress.hpp"
#include "toolpath/route.hpp"

namespace tapecam::toolpath::flat {

/// One operation, with all that planning it reads and writes.
struct Task {
    const Job& job;
    const Operation& operation;
    Route& route;
    Findings& findings;
    const Progress& progress;

    [[nodiscard]] const Drawing& drawing() const { return *operation.feature.drawing; }
    [[nodiscard]] double radius() const { return operation.feature.tool.cutter.radius; }
    /// From a wall to the cutter's axis.
    [[nodiscard]] double standoff() const { return radius() + operation.feature.allowance; }
    [[nodiscard]] double allowed_error() const { return tolerance::for_offset(job.setup.tolerance); }
    [[nodiscard]] Feed plunge_feed() const { return std::min(operation.strategy.plunge_feed, operation.strategy.feed); }

    void spend(double error) const { route.spend(drawing().error + error); }
    void warn(Code code, const std::string& message) const {
        const bool needs_name = !operation.feature.name.empty() && job.operations.size() > 1;
        findings.push_back(caution(code, "", needs_name ? operation.feature.name + ": " + message : message));
    }
    void report(std::size_t done, std::size_t of) const {
        progress("planning", static_cast<double>(done) / static_cast<double>(of));
    }
};

void plan_profile(const Task& task);
void plan_engrave(const Task& task);
void plan_pocket(const Task& task);
void plan_face(const Task& task);
void plan_drill(const Task& task);

}  // namespace tapecam::toolpath::flat
