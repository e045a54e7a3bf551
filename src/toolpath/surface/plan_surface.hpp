// Roughing and finishing of 3D parts.
#pragma once

#include "base/error.hpp"
#include "base/finding.hpp"
#include "base/progress.hpp"
#include "job/job.hpp"
#include "program/program.hpp"

namespace tapecam::toolpath {

/// The moves of one `rough` or `finish` operation. They start, at the path's `start`, and end at the safe height.
program::Program plan_surface(const Job& job, const Operation& operation, Findings& findings,
                              const Progress& progress = {});

}  // namespace tapecam::toolpath
