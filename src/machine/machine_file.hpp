// Finding and reading machine files.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "machine/machine.hpp"

namespace tapecam::machine {

/// A built-in machine by name, or a machine file by path, with changes such as "tape.code=eia".
Machine load(const std::string& name_or_path, const std::vector<std::string>& changes = {});

/// `file` is for messages.
Machine parse(std::string bytes, const std::string& file);

std::vector<std::string> built_in_names();

/// The file of a built-in machine, for a user to copy and change.
std::string_view built_in_file(const std::string& name);

std::string_view name_of(Provenance provenance);

}  // namespace tapecam::machine
