// Other people's programs as toolpaths: G-code, APT cutter locations, and whatever a tape or a recording does.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/error.hpp"
#include "base/finding.hpp"
#include "control/motion.hpp"
#include "program/program.hpp"

namespace tapecam::input {

struct ProgramOptions {
    Vec3 start{};
    std::optional<double> tool_size{};  ///< the diameter for a program's own cutter compensation
    bool inches = false;                ///< until the program says otherwise
};

/// G-code is read by the LinuxCNC model's own interpreter. What is not supported is an error with its line.
program::Program read_program(const std::string& path, const ProgramOptions& options, Findings& findings);

/// The same from bytes; `file` is for messages.
program::Program parse_program(std::string bytes, const std::string& file, const ProgramOptions& options,
                               Findings& findings);

/// The moves that a motion's blocks command. An alarm is an error in `file`.
program::Program toolpath_of(const control::Motion& motion, const std::string& file);

/// A toolpath run exactly, by no machine. The toolpath must outlive the motion.
control::Motion motion_of(const program::Program& toolpath);

/// Around the start and every move, arcs and holes included.
Box3 bounds_of(const program::Program& toolpath);

}  // namespace tapecam::input
