// What the keys of a machine file must agree on.
#pragma once

#include <functional>
#include <string_view>

#include "base/error.hpp"
#include "machine/machine.hpp"

namespace tapecam::machine {

/// Fills in what follows from other keys, then throws if the parts do not make a control.
/// `where` gives the place of a key such as "tape.code".
void complete(Machine& machine, const std::function<Where(std::string_view key)>& where);

}  // namespace tapecam::machine
