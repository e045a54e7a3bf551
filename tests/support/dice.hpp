// Seeded random numbers for property tests, the same with every standard library.
#pragma once

#include <cmath>
#include <cstdint>

#include "base/vector.hpp"

namespace tapecam::test {

class Dice {
public:
    explicit Dice(std::uint64_t seed) : state_(seed * 0x9E3779B97F4A7C15 + 1) {}

    double real(double minimum, double maximum) {
        state_ = state_ * 6364136223846793005 + 1442695040888963407;
        return minimum + (maximum - minimum) * static_cast<double>(state_ >> 11) * 0x1p-53;
    }
    /// Both ends included.
    int whole(int minimum, int maximum) { return minimum + static_cast<int>(real(0, maximum - minimum + 1.0)); }
    double normal(double deviation) {
        const double size = std::sqrt(-2 * std::log(1 - real(0, 1)));
        return deviation * size * std::cos(real(0, 2 * pi));
    }
    Vec2 flat(double reach) { return {real(-reach, reach), real(-reach, reach)}; }
    Vec3 point(double reach) { return {real(-reach, reach), real(-reach, reach), real(-reach, reach)}; }

private:
    std::uint64_t state_;
};

}  // namespace tapecam::test
