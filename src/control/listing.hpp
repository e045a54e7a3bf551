// A tape row by row, for people to read. It goes on past faults, which `replay` does not.
#pragma once

#include <functional>
#include <string>

#include "machine/machine.hpp"
#include "tape/tape.hpp"

namespace tapecam::control {

/// Calls `row(number, meaning)` for every row.
void list_rows(const tape::Tape& tape, const machine::Machine& machine,
               const std::function<void(std::size_t, const std::string&)>& row);

}  // namespace tapecam::control
