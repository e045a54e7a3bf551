#include "cli/picture_options.hpp"

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/output_file.hpp"
#include "tape/picture.hpp"

namespace tapecam::cli {

Option strip_option() {
    return {"strip", "LENGTH", "the longest strip in the picture; by default 254 mm, or 100 rows"};
}

void write_tape_picture(const Arguments& arguments, const tape::Tape& tape, const machine::Machine& machine,
                        const std::string& path) {
    constexpr double shortest_strip = 25;
    constexpr double longest_strip = 1e6;
    const std::string kind = extension_of(path);
    if (kind != ".svg" && kind != ".dxf")
        throw Error({path}, "this is no name for a picture", "End it with .svg or .dxf");
    const tape::Strips strips{
        machine.tape.channels,
        arguments.length("strip", shortest_strip, longest_strip).value_or(tape::default_strip_length)};
    write_file(path, kind == ".svg" ? tape::svg_picture(tape, strips) : tape::dxf_picture(tape, strips));
}

}  // namespace tapecam::cli
