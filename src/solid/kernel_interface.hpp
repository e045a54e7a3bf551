// What the program and the OpenCASCADE module know of each other. They pass C++ values, so they must come from the
// same version, which the module's file name holds.
#pragma once

#include "base/finding.hpp"
#include "solid/solid.hpp"

namespace tapecam::solid {

class Kernel {
public:
    virtual ~Kernel() = default;

    virtual std::unique_ptr<Solid> open(const Source& source, Findings& findings) = 0;
    /// `file` is for messages.
    virtual std::string step_text(const std::string& file, const std::vector<SplineSurface>& surfaces,
                                  const std::vector<SplineCurve>& curves) = 0;
};

using KernelEntry = Kernel* (*)();

}  // namespace tapecam::solid
