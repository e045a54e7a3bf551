// The circuits that turn a block into pulses. Each calls `step(tick, position)` at every tick with a pulse, and
// stops early if that returns false. The controls run them, and the posts try their blocks on them.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>

#include "base/units.hpp"
#include "base/vector.hpp"

namespace tapecam::control {

inline Vec3 in_millimetres(Pulses pulses, double pulse) {
    return Vec3{static_cast<double>(pulses.x), static_cast<double>(pulses.y), static_cast<double>(pulses.z)} * pulse;
}

inline Pulses in_pulses(Vec3 millimetres, double pulse) {
    return {std::llround(millimetres.x / pulse), std::llround(millimetres.y / pulse),
            std::llround(millimetres.z / pulse)};
}

constexpr std::int64_t sign_of(std::int64_t count) { return count > 0 ? 1 : count < 0 ? -1 : 0; }

inline std::int64_t longest_axis(Pulses move) {
    return std::max({std::abs(move.x), std::abs(move.y), std::abs(move.z)});
}

/// The least n with 2^n above the count.
inline int digits_for(std::int64_t count) {
    return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(count)));
}

/// The binary rate multiplier. A counter runs through 2^n ticks; the tick whose lowest set bit is j steps every axis
/// that has bit n-1-j set. So 101 steps like this:
///
///     tick   1 2 3 4 5 6 7 8
///     bit 2  x   x   x   x
///     bit 0        x
///
/// Leading zero digits change neither the pulses nor their instants, so n is the least that holds the move.
template <class Step>
bool run_rate_multiplier(Pulses move, Step step) {
    const int digits = digits_for(longest_axis(move));
    std::array<Pulses, 64> gates{};
    for (int j = 0; j < digits; ++j)
        for (std::size_t axis = 0; axis < 3; ++axis)
            gates[static_cast<std::size_t>(j)][axis] =
                (std::abs(move[axis]) >> (digits - 1 - j) & 1) * sign_of(move[axis]);
    Pulses at;
    for (std::int64_t tick = 1; tick < std::int64_t{1} << digits; ++tick) {
        const Pulses& gate = gates[static_cast<std::size_t>(std::countr_zero(static_cast<std::uint64_t>(tick)))];
        if (gate == Pulses{}) continue;
        at = at + gate;
        if (!step(tick, at)) return false;
    }
    return true;
}

/// A DDA's line: each of 2^n iterations adds the move to a remainder, and each overflow of 2^n is a pulse.
template <class Step>
bool run_dda_line(Pulses move, Step step) {
    const int digits = digits_for(longest_axis(move));
    const auto overflows = [digits](std::int64_t count, std::int64_t additions) {
        return sign_of(count) * (std::abs(count) * additions >> digits);
    };
    Pulses at;
    for (std::int64_t tick = 1; tick <= std::int64_t{1} << digits; ++tick) {
        const Pulses next{overflows(move.x, tick), overflows(move.y, tick), overflows(move.z, tick)};
        if (next == at) continue;
        at = next;
        if (!step(tick, at)) return false;
    }
    return true;
}

/// An arc for a DDA, by its radius vectors in XY.
struct DdaArc {
    Pulses first{};
    Pulses last{};
    bool anticlockwise = true;

    [[nodiscard]] double radius() const { return length(in_millimetres(first, 1)); }
    /// The vector turns by 1/2^n radians an iteration; the spare pulses leave room for drift.
    [[nodiscard]] int digits() const { return digits_for(static_cast<std::int64_t>(radius()) + 4); }
};

struct DdaArcEnd {
    Pulses vector{};  ///< where it met or passed the direction of the last vector
    std::int64_t ticks = 0;
    bool arrived = false;  ///< false if it was stopped, or stalled at its centre
};

/// A DDA's arc: the X register's overflows step Y, then the Y register's step X. Positions are radius vectors.
template <class Step>
DdaArcEnd run_dda_arc(const DdaArc& arc, Step step) {
    const int digits = arc.digits();
    const std::int64_t way = arc.anticlockwise ? 1 : -1;
    const std::int64_t full = std::int64_t{1} << digits;
    const auto ahead = [&](Pulses at) { return way * (at.x * arc.last.y - at.y * arc.last.x) > 0; };
    std::array<std::int64_t, 2> remainders{full / 2, full / 2};
    Pulses at = arc.first;
    for (std::int64_t tick = 1; tick < 8 * full; ++tick) {
        const Pulses before = at;
        for (std::size_t from = 0; from < 2; ++from) {
            const bool was_ahead = ahead(at);
            remainders[from] += from == 0 ? way * at.x : -way * at.y;
            at[1 - from] += remainders[from] >> digits;
            remainders[from] &= full - 1;
            if (was_ahead && !ahead(at)) return {at, tick, step(tick, at)};
        }
        if (at != before && !step(tick, at)) return {at, tick, false};
    }
    return {at, 8 * full, false};
}

}  // namespace tapecam::control
