// Reading whole files, and writing them so that a failed run leaves nothing and harms nothing.
#pragma once

#include <cstddef>
#include <cstdio>
#include <string>
#include <string_view>

namespace tapecam {

/// The largest file that is read whole. Recordings are streamed and may be larger.
inline constexpr std::size_t largest_file = std::size_t{1} << 30;

/// Throws for a missing, unreadable, empty or oversized file.
std::string read_file(const std::string& path);

/// Up to `count` bytes from the start, to tell a file's kind. Throws like `read_file`, but for no size.
std::string read_head(const std::string& path, std::size_t count);

/// In lower case, with its dot; empty if there is none.
std::string extension_of(std::string_view path);

/// The path without its folders.
std::string file_name_of(std::string_view path);

/// Throws if writing `output` would replace `input`.
void require_different_files(const std::string& input, const std::string& output);

/// A file that takes its name only when it is kept. Until then it is a temporary file beside its destination,
/// removed on destruction and on an interrupt. A destination that is a device or a pipe is written to at `keep`.
class OutputFile {
public:
    explicit OutputFile(std::string path);
    ~OutputFile();
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    void write(std::string_view bytes);
    /// For a library that opens the file itself.
    [[nodiscard]] const std::string& temporary_path() const { return temporary_; }
    [[nodiscard]] const std::string& path() const { return path_; }
    void keep();

private:
    [[noreturn]] void fail() const;

    std::string path_;
    std::string destination_;  ///< `path_` with links followed; empty for a device or a pipe
    std::string temporary_;
    std::FILE* stream_ = nullptr;
};

void write_file(const std::string& path, std::string_view bytes);

/// Removes the temporary files of all outputs not yet kept. Safe to call from a signal handler.
void discard_unkept_outputs();

}  // namespace tapecam
