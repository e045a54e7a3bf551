#include "import/meshes/archive.hpp"

#include <fmt/core.h>
#include <minizip/unzip.h>

#include <array>
#include <cstdio>

#include "base/error.hpp"
#include "base/text.hpp"

namespace tapecam::input {
namespace {

voidpf open_bytes(voidpf bytes, const void* /*name*/, int /*mode*/) {
    const std::string_view view = *static_cast<const std::string_view*>(bytes);
    return fmemopen(const_cast<char*>(view.data()), view.size(), "rb");
}

}  // namespace

void Archive::Close::operator()(void* archive) const { unzClose(archive); }

Archive::Archive(std::string_view bytes, std::string file) : bytes_(bytes), file_(std::move(file)) {
    zlib_filefunc64_def functions{};
    fill_fopen64_filefunc(&functions);
    functions.zopen64_file = open_bytes;
    functions.opaque = &bytes_;
    if (!bytes.empty()) archive_.reset(unzOpen2_64("", &functions));
    if (!archive_) reject_damage();
}

std::optional<std::string> Archive::read(std::string_view name) {
    constexpr int any_letter_case = 2;
    const std::string entry(name.substr(name.starts_with('/') ? 1 : 0));
    if (unzLocateFile(archive_.get(), entry.c_str(), any_letter_case) != UNZ_OK) return std::nullopt;
    unz_file_info64 info{};
    if (unzGetCurrentFileInfo64(archive_.get(), &info, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK) reject_damage();
    if (info.uncompressed_size > maximum_unpacked_bytes - unpacked_)
        throw Error({file_, excerpt(entry)},
                    fmt::format("it unpacks to over the limit of {} MiB", maximum_unpacked_bytes >> 20),
                    "Export it more coarsely, or as binary STL");
    unpacked_ += info.uncompressed_size;
    if (unzOpenCurrentFile(archive_.get()) != UNZ_OK) reject_damage();
    // Memory is taken as the bytes come, not on the word of the directory; minizip stops at the size given there.
    std::string contents;
    std::array<char, 1 << 16> chunk{};
    int size = 0;
    while ((size = unzReadCurrentFile(archive_.get(), chunk.data(), chunk.size())) > 0 &&
           contents.size() < info.uncompressed_size)
        contents.append(chunk.data(), static_cast<std::size_t>(size));
    if (unzCloseCurrentFile(archive_.get()) != UNZ_OK || size != 0 || contents.size() != info.uncompressed_size)
        reject_damage();
    return contents;
}

void Archive::reject_damage() const {
    throw Error({file_}, "the ZIP archive is damaged, encrypted or cut short", "Export or copy it again");
}

}  // namespace tapecam::input
