#include "base/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <utility>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace tapecam {
namespace {

namespace fs = std::filesystem;

std::array<std::atomic<const char*>, 256> unkept_outputs{};

void replace_unkept(const char* old_path, const char* new_path) {
    for (auto& slot : unkept_outputs) {
        const char* expected = old_path;
        if (slot.compare_exchange_strong(expected, new_path)) return;
    }
}

/// Where a name leads, whether a file is there or not. It stops at a descriptor in /proc, which links on to the file
/// that the shell opened.
fs::path followed(const std::string& path, const fs::path& descriptors) {
    constexpr int maximum_links = 40;
    std::error_code failure;
    fs::path place = fs::absolute(path, failure);
    for (int links = 0; links < maximum_links; ++links) {
        const fs::path folder = fs::canonical(place.parent_path(), failure);
        if (failure) break;
        place = folder / place.filename();
        if (folder == descriptors || !fs::is_symlink(place, failure)) break;
        place = folder / fs::read_symlink(place, failure);
    }
    return place;
}

fs::path own_descriptors() { return "/proc/" + std::to_string(getpid()) + "/fd"; }

std::optional<int> descriptor_named(const std::string& path) {
    if (path == standard_stream) return STDOUT_FILENO;
    const fs::path place = followed(path, own_descriptors());
    const std::string name = place.filename();
    int descriptor = 0;
    if (place.parent_path() != own_descriptors() ||
        std::from_chars(name.data(), name.data() + name.size(), descriptor).ec != std::errc())
        return std::nullopt;
    return descriptor;
}

bool is_read_only(const std::string& path, const struct stat& status) {
    // The superuser may write to anything, but means the mark as others do.
    return (status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0 || access(path.c_str(), W_OK) != 0;
}

bool write_all(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t size = write(descriptor, bytes.data(), bytes.size());
        if (size < 0 && errno != EINTR) return false;
        if (size > 0) bytes.remove_prefix(static_cast<std::size_t>(size));
    }
    return true;
}

}  // namespace

std::string output_name(std::string_view path) { return path == standard_stream ? "standard output" : printable(path); }

bool is_standard_output(const std::string& path) { return descriptor_named(path) == STDOUT_FILENO; }

void require_different_files(const std::string& input, const std::string& output) {
    struct stat in {};
    struct stat out {};
    const int found_in = input == standard_stream ? fstat(STDIN_FILENO, &in) : stat(input.c_str(), &in);
    const int found_out = output == standard_stream ? fstat(STDOUT_FILENO, &out) : stat(output.c_str(), &out);
    if (found_in == 0 && found_out == 0 && S_ISREG(in.st_mode) && in.st_dev == out.st_dev && in.st_ino == out.st_ino)
        throw Error({output_name(output)}, "the output would replace the input", "Choose another name for the output");
}

bool is_same_output(const std::string& one, const std::string& other) {
    if (descriptor_named(one) || descriptor_named(other)) return descriptor_named(one) == descriptor_named(other);
    const fs::path place = followed(one, {});
    return place == followed(other, {}) && place != "/dev/null";
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)), descriptor_(descriptor_named(path_)) {
    if (path_.empty()) throw Error({}, "an output's name is empty", "Name a file");
    struct stat status {};
    const bool exists = (descriptor_ ? fstat(*descriptor_, &status) : stat(path_.c_str(), &status)) == 0;
    if (!exists && (descriptor_ || errno != ENOENT)) fail();
    if (exists && S_ISDIR(status.st_mode)) throw Error({path_}, "this is a folder", "Name a file for the output");
    if (exists && !descriptor_ && is_read_only(path_, status))
        throw Error({path_}, "the file is read-only", "Choose another name, or allow writing with chmod");
    if (!descriptor_ && (!exists || S_ISREG(status.st_mode))) destination_ = followed(path_, {});
    temporary_ = is_stream() ? P_tmpdir "/" : destination_.substr(0, destination_.rfind('/') + 1);
    temporary_ += ".tapecam-XXXXXX";
    const int descriptor = mkostemp(temporary_.data(), O_CLOEXEC);
    if (descriptor < 0) fail();
    const mode_t mask = umask(0);
    umask(mask);
    if (!is_stream()) fchmod(descriptor, exists ? status.st_mode & 0777 : 0666 & ~mask);
    stream_ = fdopen(descriptor, "wb");
    replace_unkept(nullptr, temporary_.c_str());
}

OutputFile::~OutputFile() {
    if (stream_ != nullptr) std::fclose(stream_);
    unlink(temporary_.c_str());
    replace_unkept(temporary_.c_str(), nullptr);
}

void OutputFile::write(std::string_view bytes) {
    if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size()) fail();
}

void OutputFile::close() {
    if (stream_ != nullptr && std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
}

void OutputFile::keep() {
    close();
    if (is_stream()) return copy_to_stream();
    if (std::rename(temporary_.c_str(), destination_.c_str()) != 0) fail();
}

void OutputFile::copy_to_stream() const {
    const int from = open(temporary_.c_str(), O_RDONLY | O_CLOEXEC);
    const int to = descriptor_ ? dup(*descriptor_) : open(path_.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY);
    std::array<char, 1 << 16> chunk{};
    ssize_t size = from < 0 || to < 0 ? -1 : 1;
    while (size > 0) {
        size = read(from, chunk.data(), chunk.size());
        if (size > 0 && !write_all(to, {chunk.data(), static_cast<std::size_t>(size)})) size = -1;
    }
    const int cause = errno;
    for (const int descriptor : {from, to})
        if (descriptor >= 0) ::close(descriptor);
    errno = cause;
    if (size < 0) fail();
}

void OutputFile::fail() const {
    const std::string cause = lower_case(std::strerror(errno));
    throw Error({output_name(path_)}, "cannot be written: " + cause,
                "Check that the folder exists, may be written to and has room");
}

void write_file(const std::string& path, std::string_view bytes) {
    OutputFile file(path);
    file.write(bytes);
    file.keep();
}

void discard_unkept_outputs() {
    for (const auto& slot : unkept_outputs)
        if (const char* path = slot.load()) unlink(path);
}

}  // namespace tapecam
