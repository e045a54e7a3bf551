// Reading files, and their names. The name "-" stands for standard input.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace tapecam {

/// In place of a file's name: standard input or output.
inline constexpr std::string_view standard_stream = "-";

/// The largest file that is read whole. Recordings are streamed and may be larger.
inline constexpr std::size_t largest_file = std::size_t{1} << 30;

/// Throws for a missing, unreadable, empty or oversized file.
std::string read_file(const std::string& path);

/// Up to `count` bytes from the start, to tell a file's kind. Throws like `read_file`, but for no size.
std::string read_head(const std::string& path, std::size_t count);

/// A path that can be opened again and again, for a library that opens files itself. Standard input or a pipe, which
/// can be read only once, is first copied to a nameless temporary file that lasts as long as the process.
std::string seekable_path(const std::string& path);

/// What a message calls an input: "standard input" for "-", and otherwise its path, made printable.
std::string input_name(std::string_view path);

/// In lower case, with its dot; empty if there is none.
std::string extension_of(std::string_view path);

/// The path without its folders.
std::string file_name_of(std::string_view path);

}  // namespace tapecam
