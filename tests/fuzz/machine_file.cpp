// Whatever machine a file describes must be able to run a tape.
#include "machine/machine_file.hpp"

#include <cstdint>

#include "control/replay.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace tapecam;
    try {
        const machine::Machine machine = machine::parse({data, data + size}, "fuzz.toml");
        tape::Tape tape;
        for (const char character : std::string_view("\nG01X1Y1F1\nG02X2I1\nM02\n%"))
            tape.punch(tape::row_of(machine.tape.code, character).value_or(0));
        control::MotionSink nobody;
        control::replay(tape, machine, {}, nobody);
    } catch (const Error&) {
    }
    return 0;
}
