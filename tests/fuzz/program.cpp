// G-code and APT cutter locations.
#include <cstdint>

#include "import/program_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        tapecam::Findings findings;
        tapecam::input::parse_program({data, data + size}, "fuzz.ngc", {.tool_size = 2}, findings);
    } catch (const tapecam::Error&) {
    }
    return 0;
}
