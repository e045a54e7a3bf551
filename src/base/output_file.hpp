// Writing files so that a failed run leaves nothing and harms nothing. The name "-" stands for standard output.
#pragma once

#include <cstdio>
#include <optional>
#include <string>
#include <string_view>

namespace tapecam {

/// What a message calls an output: "standard output" for "-", and otherwise its path, made printable.
std::string output_name(std::string_view path);

/// For "-", and for names such as /dev/stdout.
bool is_standard_output(const std::string& path);

/// Throws if writing `output` would replace `input`.
void require_different_files(const std::string& input, const std::string& output);

/// Whether two outputs would land in one place, however they are spelled.
bool is_same_output(const std::string& one, const std::string& other);

/// A file that takes its name only when it is kept. Until then it is a temporary file beside its destination,
/// removed on destruction and on an interrupt. A stream (a device, a pipe or an open descriptor such as /dev/stdout)
/// is never replaced or emptied: it is written to at `keep`.
class OutputFile {
public:
    /// Throws if the destination is a folder or read-only, or if its folder is missing or closed to us.
    explicit OutputFile(std::string path);
    ~OutputFile();
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    void write(std::string_view bytes);
    /// For a library that opens the file itself.
    [[nodiscard]] const std::string& temporary_path() const { return temporary_; }
    [[nodiscard]] const std::string& path() const { return path_; }
    [[nodiscard]] bool is_stream() const { return destination_.empty(); }
    /// Ends the writing, and throws if the disk did not take it all.
    void close();
    void keep();

private:
    [[noreturn]] void fail() const;
    void copy_to_stream() const;

    std::string path_;
    std::optional<int> descriptor_;  ///< if `path_` names one of the process's own
    std::string destination_;        ///< `path_` with links followed; empty for a stream
    std::string temporary_;
    std::FILE* stream_ = nullptr;
};

void write_file(const std::string& path, std::string_view bytes);

/// Removes the temporary files of all outputs not yet kept. Safe to call from a signal handler.
void discard_unkept_outputs();

}  // namespace tapecam
