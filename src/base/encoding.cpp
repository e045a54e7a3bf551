#include "base/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <utility>

namespace tapecam {
namespace {

using namespace std::string_view_literals;

std::size_t ascii_prefix(std::string_view bytes) {
    std::size_t size = 0;
    for (std::uint64_t eight = 0; size + 8 <= bytes.size(); size += 8) {
        std::memcpy(&eight, bytes.data() + size, 8);
        if ((eight & 0x8080808080808080) != 0) break;
    }
    while (size < bytes.size() && (bytes[size] & 0x80) == 0) ++size;
    return size;
}

/// The wide encoding that a mark declares, or that the zero bytes of mostly ASCII text betray.
std::optional<std::string> wide_encoding(std::string_view bytes) {
    if (const auto mark = byte_order_mark(bytes); mark && mark->encoding != "UTF-8") return std::string(mark->encoding);
    const std::size_t pairs = std::min<std::size_t>(bytes.size(), 400) / 2;
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < 2 * pairs; ++i) zeros[i % 2] += bytes[i] == 0 ? 1U : 0U;
    if (2 * zeros[1] > pairs && 8 * zeros[0] < pairs) return "UTF-16LE";
    if (2 * zeros[0] > pairs && 8 * zeros[1] < pairs) return "UTF-16BE";
    return std::nullopt;
}

/// Western text has single accented letters among ASCII; East Asian text has runs of high bytes.
bool has_runs_of_high_bytes(std::string_view bytes) {
    std::size_t high = 0;
    std::size_t paired = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        if ((bytes[i] & 0x80) == 0) continue;
        ++high;
        const bool japanese_lead = static_cast<unsigned char>(bytes[i]) <= 0x83 && (bytes[i] & 0x7F) != 0;
        if (japanese_lead || (i + 1 < bytes.size() && (bytes[i + 1] & 0x80) != 0)) ++paired;
    }
    return 3 * paired > high;
}

}  // namespace

std::optional<ByteOrderMark> byte_order_mark(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return {{"UTF-32", 4}};
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return {{"UTF-16", 2}};
    if (bytes.starts_with("\xEF\xBB\xBF")) return {{"UTF-8", 3}};
    return std::nullopt;
}

bool is_utf8(std::string_view bytes) {
    for (bytes.remove_prefix(ascii_prefix(bytes)); !bytes.empty(); bytes.remove_prefix(ascii_prefix(bytes))) {
        const auto lead = static_cast<unsigned char>(bytes[0]);
        const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
        if (lead < 0xC2 || lead > 0xF4 || bytes.size() < size) return false;
        for (std::size_t i = 1; i < size; ++i)
            if ((bytes[i] & 0xC0) != 0x80) return false;
        bytes.remove_prefix(size);
    }
    return true;
}

std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
    std::string text(3 * bytes.size(), '\0');
    char* in = const_cast<char*>(bytes.data());
    char* out = text.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = text.size();
    const bool whole = iconv(converter, &in, &in_left, &out, &out_left) != static_cast<std::size_t>(-1);
    iconv_close(converter);
    if (!whole) return std::nullopt;
    text.resize(text.size() - out_left);
    return text;
}

std::string decoded_text(std::string bytes) {
    if (const auto wide = wide_encoding(bytes))
        if (auto text = to_utf8(bytes, *wide)) bytes = std::move(*text);
    for (auto mark = byte_order_mark(bytes); mark && mark->encoding == "UTF-8"; mark = byte_order_mark(bytes))
        bytes.erase(0, mark->size);
    if (is_utf8(bytes)) return bytes;
    if (has_runs_of_high_bytes(bytes))
        for (const char* encoding : {"CP932", "GBK"})
            if (auto text = to_utf8(bytes, encoding)) return std::move(*text);
    if (auto text = to_utf8(bytes, "CP1252")) return std::move(*text);
    return to_utf8(bytes, "ISO-8859-1").value_or(std::string());
}

}  // namespace tapecam
