// Passes that take more stock than the step-down or the peck allows, or than the cutter can be expected to stand.
#pragma once

#include "stock/stock.hpp"
#include "verify/stock/fault_log.hpp"
#include "verify/stock/rules.hpp"

namespace tapecam::verify {

/// A light cut at full depth is how a wall is finished, so depth alone is no fault. The part of the cut that is too
/// deep must also be wider than a finishing cut, and for more than the moment that a corner takes.
class LoadCheck {
public:
    LoadCheck(const CuttingRules& rules, FaultLog& log) : rules_(rules), log_(log) {}

    /// To be given every cut, in order. `sweep` is the part of the move that took `removal`, and `margin` is how much
    /// thicker a layer may be for the errors of two passes. Returns the axial depth of cut.
    double add(const StraightMove& move, const Sweep& sweep, const Tool& tool, const stock::Removal& removal,
               double margin);
    /// The tool has moved without cutting.
    void interrupt() { plunged_ = overload_ = 0; }

private:
    const CuttingRules& rules_;
    FaultLog& log_;
    double plunged_ = 0;   ///< into stock, by the plunges that lead up to this move without a break
    double overload_ = 0;  ///< the area cut too deep, less what a light cut would have taken on the same way
};

}  // namespace tapecam::verify
