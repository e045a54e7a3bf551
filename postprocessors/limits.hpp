// What a machine can be asked for, known before any tape is made.
#pragma once

#include <optional>
#include <string>

#include "machine/machine.hpp"

namespace tapecam::post {

/// The smallest setting tolerance that the machine's pulse leaves room for.
double smallest_tolerance(const machine::Machine& machine);

/// Throws a refusal that names the smallest tolerance, if this one is below it.
void require_tolerance(double tolerance, const machine::Machine& machine);

/// The slowest feed that the control can be told.
Feed minimum_feed(const machine::Machine& machine);

/// Whether its tapes can hold comments.
bool has_comments(const machine::Machine& machine);

/// Why the table cannot span so much, or nothing if it can.
std::optional<std::string> travel_fault(Vec3 span, const machine::Machine& machine);

[[noreturn]] void refuse(const machine::Machine& machine, const std::string& cause, const std::string& remedy);

}  // namespace tapecam::post
