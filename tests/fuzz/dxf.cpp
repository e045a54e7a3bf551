// Any bytes as a drawing named .dxf: a part with sound contours, or an Error.
#include <cstdint>
#include <cstdlib>

#include "import/drawing_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    try {
        tapecam::Warnings warnings;
        const tapecam::Drawing drawing = tapecam::input::parse_drawing({bytes, bytes + size}, "fuzz.dxf", {}, warnings);
        for (const tapecam::Loop& loop : drawing.loops)
            if (!std::isfinite(loop.contour.area())) std::abort();
        for (const tapecam::Chain& chain : drawing.chains)
            if (!std::isfinite(chain.contour.length())) std::abort();
    } catch (const tapecam::Error&) {
        return 0;
    }
    return 0;
}
