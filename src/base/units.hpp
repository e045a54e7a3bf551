// Quantities that must not be mixed. A bare double is a length in millimetres or has no unit.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace tapecam {

template <class Tag>
struct Quantity {
    double value = 0;

    constexpr Quantity() = default;
    constexpr explicit Quantity(double amount) : value(amount) {}

    friend constexpr auto operator<=>(Quantity, Quantity) = default;
    friend constexpr Quantity operator+(Quantity a, Quantity b) { return Quantity(a.value + b.value); }
    friend constexpr Quantity operator-(Quantity a, Quantity b) { return Quantity(a.value - b.value); }
    friend constexpr Quantity operator*(Quantity a, double k) { return Quantity(a.value * k); }
    friend constexpr Quantity operator/(Quantity a, double k) { return Quantity(a.value / k); }
    friend constexpr double operator/(Quantity a, Quantity b) { return a.value / b.value; }
    constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
};

using Seconds = Quantity<struct SecondsTag>;
using Feed = Quantity<struct MillimetresPerMinuteTag>;

constexpr Seconds time_to_travel(double length, Feed feed) { return Seconds(60 * length / feed.value); }
constexpr Feed feed_over(double length, Seconds time) { return Feed(60 * length / time.value); }

/// A position or a move on the tape side, in whole pulses.
struct Pulses {
    std::int64_t x = 0;
    std::int64_t y = 0;
    std::int64_t z = 0;

    constexpr std::int64_t operator[](std::size_t axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
    constexpr std::int64_t& operator[](std::size_t axis) { return axis == 0 ? x : axis == 1 ? y : z; }
    friend constexpr bool operator==(Pulses, Pulses) = default;
    friend constexpr Pulses operator+(Pulses a, Pulses b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
    friend constexpr Pulses operator-(Pulses a, Pulses b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
};

inline constexpr double mm_per_inch = 25.4;

struct LengthUnit {
    std::string_view name = "mm";
    double millimetres = 1;
};

/// The unit of a name such as "mm", "in", "inch" or "m", in any letter case.
std::optional<LengthUnit> find_unit(std::string_view name);

/// A length such as "6" or "0.25in", in millimetres.
std::optional<double> parse_length(std::string_view text);

}  // namespace tapecam
