// From faults to findings: each fault is listed once, however many blocks or places repeat it.
#pragma once

#include "verify/verify.hpp"

namespace tapecam::verify {

Finding finding_at(Severity severity, Code code, std::string message, const Deviation& where);
Finding alarm_at(Code code, std::string message, const Deviation& where);

/// One fault, in one place or in one run of blocks.
struct Incident {
    Severity severity = Severity::alarm;
    Code code = Code::gouge;
    std::string what{};
    std::string remedy{};
    Deviation where{};
};

/// For incidents of one code. Where more than a few are of one size, within `tolerance`, they become one finding. So
/// do the smallest, where there are too many to read.
void add_findings(std::vector<Incident> incidents, double tolerance, Findings& findings);

/// Those that have neither block nor time come last.
void sort_in_tape_order(Findings& findings);

}  // namespace tapecam::verify
