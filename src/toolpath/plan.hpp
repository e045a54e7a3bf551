// From a job to the path of the tool's tip.
#pragma once

#include "base/error.hpp"
#include "base/finding.hpp"
#include "base/progress.hpp"
#include "job/job.hpp"
#include "program/program.hpp"

namespace tapecam::toolpath {

/// Every operation in turn, with its tool change and spindle, from the job's start back to it.
/// What is left uncut gets a caution; a job that would cut nothing is an error.
program::Program plan(const Job& job, Findings& findings, const Progress& progress = {});

}  // namespace tapecam::toolpath
