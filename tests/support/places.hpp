// Where the tests find the program and the source tree.
#pragma once

#include <string>

namespace tapecam::test {

std::string program_path();

/// A path below the project's root, such as "examples/bracket.dxf".
std::string source_path(const std::string& relative);

}  // namespace tapecam::test
