// From settings, a job file and a part's file to a job.
#pragma once

#include "pipeline/sources/source.hpp"

namespace tapecam::pipeline {

/// `part` replaces the one that the job file names, unless it is empty.
Source job_source(const std::string& part, const JobChoice& choice, const machine::Machine& machine, Outputs& outputs,
                  Log& log);

/// A job with no operations: the finished part, and the tools that a program may call.
Source part_alone_source(const std::string& file, const options::OptionValues& settings, std::vector<Tool> tools,
                         Log& log);

/// What the Hydra-Point's teach-in punch did: a hole at each position, in the order given. It needs no drill, and on
/// a control with a hand-set quill no depth.
Source hole_list_source(const std::string& file, const options::OptionValues& settings, const machine::Machine& machine,
                        Log& log);

}  // namespace tapecam::pipeline
