// Any bytes as a table of points, and as the head of a file of unknown kind.
#include "import/points/point_table.hpp"

#include "import/file_format.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    using namespace tapecam;
    Findings findings;
    try {
        input::parse_point_table({data, size}, "fuzz.csv", {.columns = size % 8 == 0 ? "x,3,2" : ""}, findings);
    } catch (const Error&) {
        // A refusal is a right answer.
    }
    try {
        input::format_of({data, size}, "fuzz");
    } catch (const Error&) {
        // So is this.
    }
    return 0;
}
