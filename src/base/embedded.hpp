// Text files that are built into the program by cmake/embed.cmake.
#pragma once

#include <span>
#include <string_view>

namespace tapecam {

struct EmbeddedFile {
    std::string_view name;
    std::string_view text;
};

}  // namespace tapecam
