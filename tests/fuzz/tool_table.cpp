// A LinuxCNC tool table.
#include "import/tool_table.hpp"

#include <cstdint>

#include "base/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        tapecam::input::parse_tool_table({data, data + size}, "fuzz.tbl");
    } catch (const tapecam::Error&) {
    }
    return 0;
}
