// A LinuxCNC tool table: a tool a line, such as "T1 P1 D6 Z41.5 ;end mill". The file names no unit, and is read as mm.
#pragma once

#include <string>
#include <vector>

namespace tapecam::input {

struct TableTool {
    int number = 0;
    double diameter = 0;  ///< 0 if the table gives none
    double length = 0;    ///< Z: the length offset, which is relative and may be negative
    std::string name{};   ///< the line's comment, safe to print
    std::size_t line = 0;
};

/// In the file's order; no number comes twice. Pocket, the other axes' offsets and a lathe tool's words are passed
/// over.
std::vector<TableTool> read_tool_table(const std::string& path);

/// The same from bytes; `file` is for messages.
std::vector<TableTool> parse_tool_table(std::string bytes, const std::string& file);

}  // namespace tapecam::input
