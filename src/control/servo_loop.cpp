#include "control/servo_loop.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"

namespace tapecam::control {
namespace {

using LoopMatrix = std::array<std::array<double, 3>, 3>;

constexpr double steps_a_time_constant = 20;

/// A lag of zero is stood in for by this fraction of a step.
constexpr double minimum_lag_fraction = 1e-4;

constexpr double forgotten = 1e-9;
constexpr std::int64_t maximum_settling_steps = 1 << 17;

LoopMatrix product(const LoopMatrix& a, const LoopMatrix& b) {
    LoopMatrix result{};
    for (std::size_t row = 0; row < 3; ++row)
        for (std::size_t column = 0; column < 3; ++column)
            for (std::size_t inner = 0; inner < 3; ++inner) result[row][column] += a[row][inner] * b[inner][column];
    return result;
}

/// The exponential of `rates` over `time`, by halving the time until the first term of its series is enough. The
/// identity is kept apart while squaring, or rounding would swallow the small terms.
LoopMatrix change_over(LoopMatrix rates, double time) {
    constexpr int halvings = 40;
    for (auto& row : rates)
        for (double& rate : row) rate *= std::ldexp(time, -halvings);
    for (int doubling = 0; doubling < halvings; ++doubling) {
        const LoopMatrix square = product(rates, rates);
        for (std::size_t row = 0; row < 3; ++row)
            for (std::size_t column = 0; column < 3; ++column)
                rates[row][column] = 2 * rates[row][column] + square[row][column];
    }
    for (std::size_t row = 0; row < 3; ++row) rates[row][row] += 1;
    return rates;
}

bool is_forgotten(const LoopMatrix& change) {
    return std::ranges::all_of(
        change, [](const auto& row) { return std::abs(row[0]) + std::abs(row[1]) + std::abs(row[2]) < forgotten; });
}

}  // namespace

ClosedLoop::ClosedLoop(const machine::ServoLoop& loop) : step_time_(1 / (steps_a_time_constant * loop.gain)) {
    const double first = std::max(loop.first_lag, step_time_ * minimum_lag_fraction).value;
    const double second = std::max(loop.second_lag, step_time_ * minimum_lag_fraction).value;
    change_ =
        change_over({{{0, loop.gain, 0}, {0, -1 / second, 1 / second}, {-1 / first, 0, -1 / first}}}, step_time_.value);
    for (LoopMatrix left = change_; !is_forgotten(left); left = product(left, change_))
        if (++settling_steps_ > maximum_settling_steps)
            throw Error({"", "servo.gain"},
                        fmt::format("the loop does not settle with a gain of {} a second", loop.gain),
                        fmt::format("With these lags it must be well under {:.4g}", 1 / first + 1 / second));
}

}  // namespace tapecam::control
