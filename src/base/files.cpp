#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace tapecam {
namespace {

struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using OpenFile = std::unique_ptr<std::FILE, CloseFile>;

std::array<std::atomic<const char*>, 256> unkept_outputs{};

void replace_unkept(const char* old_path, const char* new_path) {
    for (auto& slot : unkept_outputs) {
        const char* expected = old_path;
        if (slot.compare_exchange_strong(expected, new_path)) return;
    }
}

Error unreadable(const std::string& path) {
    return {{path}, "cannot be read: " + lower_case(std::strerror(errno)), "Check the name and its permissions"};
}

Error oversized(const std::string& path) {
    return {{path}, fmt::format("the file is over the limit of {} MiB", largest_file >> 20), "Split or simplify it"};
}

/// Taking fresh memory a small page at a time can cost more than parsing what is read into it.
void reserve_large_pages(std::string& bytes, std::size_t size) {
    constexpr std::size_t large_page = std::size_t{2} << 20;
    std::size_t room = size < large_page ? size : size + large_page;
    bytes.reserve(room);
    void* first = bytes.data();
    if (size < large_page || std::align(static_cast<std::size_t>(getpagesize()), size, first, room) == nullptr) return;
    madvise(first, room, MADV_HUGEPAGE);
    madvise(first, size, MADV_POPULATE_WRITE);
}

std::string read_up_to(const std::string& path, std::size_t maximum, std::size_t expected) {
    const OpenFile file(std::fopen(path.c_str(), "rb"));
    if (!file) throw unreadable(path);
    std::string bytes;
    reserve_large_pages(bytes, expected + 1);
    std::array<char, 1 << 16> chunk;
    while (const std::size_t size =
               std::fread(chunk.data(), 1, std::min(chunk.size(), maximum - bytes.size()), file.get()))
        bytes.append(chunk.data(), size);
    if (std::ferror(file.get()) != 0) throw unreadable(path);
    if (bytes.empty()) throw Error({path}, "the file is empty", "Save or copy it again");
    return bytes;
}

}  // namespace

std::string read_file(const std::string& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) throw unreadable(path);
    const auto size = static_cast<std::size_t>(status.st_size);
    if (size > largest_file) throw oversized(path);
    std::string bytes = read_up_to(path, largest_file + 1, size);
    if (bytes.size() > largest_file) throw oversized(path);
    return bytes;
}

std::string read_head(const std::string& path, std::size_t count) { return read_up_to(path, count, count); }

std::string file_name_of(std::string_view path) { return std::string(path.substr(path.rfind('/') + 1)); }

std::string extension_of(std::string_view path) {
    const std::string name = file_name_of(path);
    const std::size_t dot = name.rfind('.');
    return dot == std::string::npos ? std::string() : lower_case(name.substr(dot));
}

void require_different_files(const std::string& input, const std::string& output) {
    struct stat in {};
    struct stat out {};
    if (stat(input.c_str(), &in) == 0 && stat(output.c_str(), &out) == 0 && S_ISREG(in.st_mode) &&
        in.st_dev == out.st_dev && in.st_ino == out.st_ino)
        throw Error({output}, "the output would replace the input", "Choose another name for the output");
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)), destination_(path_) {
    struct stat status {};
    const bool exists = stat(path_.c_str(), &status) == 0;
    if (exists && S_ISDIR(status.st_mode)) throw Error({path_}, "this is a folder", "Name a file for the output");
    std::array<char, PATH_MAX> resolved{};
    if (exists && !S_ISREG(status.st_mode)) {
        destination_.clear();
    } else if (exists && realpath(path_.c_str(), resolved.data()) != nullptr) {
        destination_ = resolved.data();
    }
    temporary_ = destination_.empty() ? P_tmpdir "/" : destination_.substr(0, destination_.rfind('/') + 1);
    temporary_ += ".tapecam-XXXXXX";
    const int descriptor = mkostemp(temporary_.data(), O_CLOEXEC);
    if (descriptor < 0) fail();
    const mode_t mask = umask(0);
    umask(mask);
    fchmod(descriptor, exists ? status.st_mode & 0777 : 0666 & ~mask);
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

void OutputFile::keep() {
    if (std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
    if (!destination_.empty()) {
        if (std::rename(temporary_.c_str(), destination_.c_str()) != 0) fail();
        return;
    }
    const OpenFile from(std::fopen(temporary_.c_str(), "rb"));
    const OpenFile to(std::fopen(path_.c_str(), "wb"));
    if (!from || !to) fail();
    std::array<char, 65536> buffer{};
    while (const std::size_t size = std::fread(buffer.data(), 1, buffer.size(), from.get()))
        if (std::fwrite(buffer.data(), 1, size, to.get()) != size) fail();
    if (std::fflush(to.get()) != 0) fail();
}

void OutputFile::fail() const {
    throw Error({path_}, "cannot be written: " + lower_case(std::strerror(errno)),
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
