// Findings for a person and for a program.
#pragma once

#include <string>

#include "base/finding.hpp"
#include "report/json.hpp"

namespace tapecam::report {

/// "block 12, row 140, 31.20 s, X 1.000 Y 2.000 Z -2.200", with the parts that are known. A finding with a line needs
/// no block or row to be found, and shows none.
std::string whereabouts_text(const Finding& finding);

/// The finding's own text, and for one on a tape its whereabouts in brackets.
std::string finding_text(const Finding& finding);

/// Sets those of `line`, `block`, `row`, `time` and `place` that are known.
void add_whereabouts(Json& object, const Finding& finding);

/// Sets `findings`, and the same by severity: `alarms` as objects, `warnings` and `notes` as texts.
void add_findings(Json& object, const Findings& findings);

}  // namespace tapecam::report
