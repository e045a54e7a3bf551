// Text files in whatever encoding people saved them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace tapecam {

bool is_utf8(std::string_view bytes);

/// The encoding that a byte-order mark at the start declares, and the mark's length.
struct ByteOrderMark {
    std::string_view encoding{};
    std::size_t size = 0;
};
std::optional<ByteOrderMark> byte_order_mark(std::string_view bytes);

/// Converts from an encoding that iconv knows, such as "CP932". Gives nothing if the bytes are not in it.
std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding);

/// UTF-8 without a byte-order mark, from UTF-8, UTF-16 or UTF-32 (marked or not), Shift-JIS, GBK or Windows-1252.
/// A legacy encoding is a guess, which can misspell names but never changes a number.
std::string decoded_text(std::string bytes);

}  // namespace tapecam
