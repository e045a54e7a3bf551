#include "support/places.hpp"

namespace tapecam::test {

std::string program_path() { return TAPECAM_PROGRAM; }

std::string source_path(const std::string& relative) { return TAPECAM_SOURCE "/" + relative; }

}  // namespace tapecam::test
