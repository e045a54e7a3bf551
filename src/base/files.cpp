#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <map>
#include <memory>
#include <mutex>

#include "base/error.hpp"
#include "base/text.hpp"

namespace tapecam {
namespace {

struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using OpenFile = std::unique_ptr<std::FILE, CloseFile>;
using Chunk = std::array<char, 1 << 16>;

Error unreadable(const std::string& path) {
    return {{path}, "cannot be read: " + lower_case(std::strerror(errno)), "Check the name and its permissions"};
}

Error oversized(const std::string& path) {
    return {{path}, fmt::format("the file is over the limit of {} MiB", largest_file >> 20), "Split or simplify it"};
}

OpenFile copy_of_stream(const std::string& path) {
    const OpenFile from(path == standard_stream ? fdopen(dup(STDIN_FILENO), "rb") : std::fopen(path.c_str(), "rb"));
    OpenFile copy(from ? std::tmpfile() : nullptr);
    if (!copy) throw unreadable(path);
    Chunk chunk;
    std::size_t copied = 0;
    while (const std::size_t size = std::fread(chunk.data(), 1, chunk.size(), from.get())) {
        copied += size;
        if (copied > largest_file) throw oversized(path);
        if (std::fwrite(chunk.data(), 1, size, copy.get()) != size) throw unreadable(path);
    }
    if (std::ferror(from.get()) != 0 || std::fflush(copy.get()) != 0) throw unreadable(path);
    return copy;
}

std::string read_up_to(const std::string& path, std::size_t maximum, std::size_t expected) {
    const OpenFile file(std::fopen(seekable_path(path).c_str(), "rb"));
    if (!file) throw unreadable(path);
    std::string bytes;
    bytes.reserve(expected);
    Chunk chunk;
    while (const std::size_t size =
               std::fread(chunk.data(), 1, std::min(chunk.size(), maximum - bytes.size()), file.get()))
        bytes.append(chunk.data(), size);
    if (std::ferror(file.get()) != 0) throw unreadable(path);
    if (bytes.empty()) throw Error({path}, "the file is empty", "Save or copy it again");
    return bytes;
}

}  // namespace

std::string seekable_path(const std::string& path) {
    struct stat status {};
    if ((path == standard_stream ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status)) != 0)
        throw unreadable(path);
    if (path != standard_stream && !S_ISFIFO(status.st_mode) && !S_ISSOCK(status.st_mode)) return path;
    static std::mutex guard;
    static std::map<std::pair<dev_t, ino_t>, OpenFile> copies;
    const std::scoped_lock lock(guard);
    OpenFile& copy = copies[{status.st_dev, status.st_ino}];
    if (!copy) copy = copy_of_stream(path);
    return fmt::format("/proc/self/fd/{}", fileno(copy.get()));
}

std::string read_file(const std::string& path) {
    struct stat status {};
    if (stat(seekable_path(path).c_str(), &status) != 0) throw unreadable(path);
    const auto size = static_cast<std::size_t>(status.st_size);
    if (size > largest_file) throw oversized(path);
    std::string bytes = read_up_to(path, largest_file + 1, size);
    if (bytes.size() > largest_file) throw oversized(path);
    return bytes;
}

std::string read_head(const std::string& path, std::size_t count) { return read_up_to(path, count, count); }

std::string input_name(std::string_view path) { return path == standard_stream ? "standard input" : printable(path); }

std::string file_name_of(std::string_view path) { return std::string(path.substr(path.rfind('/') + 1)); }

std::string extension_of(std::string_view path) {
    const std::string name = file_name_of(path);
    const std::size_t dot = name.rfind('.');
    return dot == std::string::npos ? std::string() : lower_case(name.substr(dot));
}

}  // namespace tapecam
