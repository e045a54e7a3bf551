// Taking words and binary numbers from a mesh file.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

namespace tapecam::input {

/// Removes the next word from `rest`. Empty at the end.
inline std::string_view take_word(std::string_view& rest) {
    const auto parts_words = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
    std::size_t first = 0;
    while (first < rest.size() && parts_words(rest[first])) ++first;
    std::size_t end = first;
    while (end < rest.size() && !parts_words(rest[end])) ++end;
    const std::string_view word = rest.substr(first, end - first);
    rest.remove_prefix(end);
    return word;
}

inline std::optional<std::size_t> count_in(std::string_view word) {
    std::size_t count = 0;
    const auto [end, fault] = std::from_chars(word.data(), word.data() + word.size(), count);
    return fault == std::errc{} && end == word.data() + word.size() ? std::optional(count) : std::nullopt;
}

template <class Number>
Number stored_number(const char* at, std::endian order = std::endian::little) {
    std::array<char, sizeof(Number)> bytes;
    std::memcpy(bytes.data(), at, bytes.size());
    if (order != std::endian::native) std::ranges::reverse(bytes);
    return std::bit_cast<Number>(bytes);
}

/// A binary number's type as a header declares it.
struct StoredType {
    enum class Kind { real, signed_whole, unsigned_whole };
    Kind kind = Kind::real;
    std::size_t size = 0;

    [[nodiscard]] bool exists() const {
        return size == 4 || size == 8 || (kind != Kind::real && (size == 1 || size == 2));
    }

    [[nodiscard]] double read(const char* at, std::endian order) const {
        if (kind == Kind::real) return size == 4 ? stored_number<float>(at, order) : stored_number<double>(at, order);
        const std::uint64_t bits = size == 1   ? stored_number<std::uint8_t>(at, order)
                                   : size == 2 ? stored_number<std::uint16_t>(at, order)
                                   : size == 4 ? stored_number<std::uint32_t>(at, order)
                                               : stored_number<std::uint64_t>(at, order);
        if (kind == Kind::unsigned_whole) return static_cast<double>(bits);
        const std::size_t unused = 64 - 8 * size;
        return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
    }
};

}  // namespace tapecam::input
