#include "report/html/packing.hpp"

#include <zlib.h>

#include "base/error.hpp"

namespace tapecam::report {

std::string deflated(std::string_view bytes) {
    constexpr int effort = 5;
    uLongf size = compressBound(bytes.size());
    std::string packed(size, '\0');
    const int result = compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
                                 reinterpret_cast<const Bytef*>(bytes.data()), bytes.size(), effort);
    invariant(result == Z_OK, "the report's data can be compressed");
    return packed.substr(0, size);
}

std::string base64(std::string_view bytes) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    text.reserve((bytes.size() + 2) / 3 * 4);
    for (std::size_t at = 0; at < bytes.size(); at += 3) {
        const std::string_view group = bytes.substr(at, 3);
        std::uint32_t bits = 0;
        for (std::size_t i = 0; i < group.size(); ++i)
            bits |= std::uint32_t{static_cast<unsigned char>(group[i])} << (16 - 8 * i);
        for (std::size_t i = 0; i < 4; ++i) text += i <= group.size() ? digits[(bits >> (18 - 6 * i)) & 63] : '=';
    }
    return text;
}

void Column::add(double value) {
    constexpr double largest_exact_in_script = 1e15;
    const double steps = std::isnan(value) ? 0 : value * steps_a_unit_;
    const std::int64_t whole = std::llround(std::clamp(steps, -largest_exact_in_script, largest_exact_in_script));
    // The sign goes into the lowest bit; then seven bits a byte, with the top bit set on all but the last.
    auto rest = static_cast<std::uint64_t>(whole >= last_ ? 2 * (whole - last_) : 2 * (last_ - whole) - 1);
    for (; rest >= 0x80; rest >>= 7) bytes_ += static_cast<char>(0x80 | (rest & 0x7F));
    bytes_ += static_cast<char>(rest);
    last_ = whole;
    ++count_;
}

Json Packer::pack(std::string_view bytes) {
    const std::string text = base64(deflated(bytes));
    size_ += text.size();
    Json packed;
    packed.set("packed", text);
    return packed;
}

Json Packer::pack(const Column& column) {
    Json packed = pack(column.bytes_);
    packed.set("count", column.count_).set("steps", column.steps_a_unit_);
    return packed;
}

}  // namespace tapecam::report
