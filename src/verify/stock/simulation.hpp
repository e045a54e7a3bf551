// Cuts the stock move by move, and judges each move by what it takes.
#pragma once

#include "stock/stock.hpp"
#include "verify/design.hpp"
#include "verify/tools.hpp"

namespace tapecam::verify {

struct SimulationInput {
    const Specification& job;  ///< it has no features if there is no part
    const Design* design;      ///< null likewise
    const machine::Machine& machine;
    const Track& track;
    const ToolChanger& tools;
    bool stopped;  ///< the control gave up before the end of the tape
};

/// Adds the findings and the tools' figures to the verdict, and returns what is left of the stock.
stock::Stock simulate(const SimulationInput& input, Verdict& verdict, const Progress& progress);

}  // namespace tapecam::verify
