// A tape as its file holds it: one byte a row, channel 1 in bit 0, no header. A text program is a tape too.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace tapecam::tape {

using Row = std::uint8_t;

/// Of rows along the tape and of channels across it, in millimetres.
inline constexpr double pitch = 2.54;

struct Tape {
    std::string bytes{};

    [[nodiscard]] std::size_t size() const { return bytes.size(); }
    [[nodiscard]] Row operator[](std::size_t row) const { return static_cast<Row>(bytes[row]); }
    [[nodiscard]] double metres() const { return static_cast<double>(size()) * pitch / 1000; }
    void punch(Row row, std::size_t times = 1) { bytes.append(times, static_cast<char>(row)); }
};

}  // namespace tapecam::tape
