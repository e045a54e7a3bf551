// Arithmetic on points, and the checks and sums that both kinds of fairing make on lists of them.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "fairing/common.hpp"

namespace fairing {

constexpr double squared(double value) { return value * value; }

constexpr Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Point operator*(Point a, double k) { return {a.x * k, a.y * k, a.z * k}; }
constexpr double dot(Point a, Point b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
constexpr Point cross(Point a, Point b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double length(Point a) { return std::sqrt(dot(a, a)); }
inline double distance(Point a, Point b) { return length(a - b); }
/// As seen from above.
constexpr double squared_plan_distance(Point a, Point b) { return squared(a.x - b.x) + squared(a.y - b.y); }
/// The zero vector stays zero.
inline Point unit(Point a) { return dot(a, a) > 0 ? a * (1 / length(a)) : a; }
/// What is left of `a` without its part along a unit direction.
constexpr Point across(Point a, Point direction) { return a - direction * dot(a, direction); }

struct Extent {
    Point low{};
    Point high{};

    [[nodiscard]] Point size() const { return high - low; }
    /// No measurement is taken to be finer than this, so that exact data are not chased to their last digit.
    [[nodiscard]] double minimum_noise() const { return 1e-6 * length(size()); }
};

Extent extent_of(std::span<const Point> points);

/// Bits that look random, and are the same on every machine.
constexpr std::uint64_t scrambled(std::uint64_t bits) {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    for (int round = 0; round < 3; ++round) bits = (bits ^ (bits >> 31U)) * golden_ratio + 1;
    return bits ^ (bits >> 31U);
}

/// The standard deviation of normal noise over the median of its size.
inline constexpr double median_to_deviation = 1.4826;

/// The value that `fraction` of the others lie below; 0 if there are none.
double quantile(std::vector<double> values, double fraction);

/// Throws for an option out of range or a coordinate that is no finite number.
void require_sound(std::span<const Point> points, const Options& options);

/// Holds the kept points of `faired` within `max_move` of `measured`, and enters the moves in the summary.
void settle_moves(std::span<const Point> measured, const std::vector<bool>& rejected, std::optional<double> max_move,
                  std::vector<Point>& faired, Summary& summary);

/// Notes a hollow if it is the tightest so far. One that is flat on the scale of `size` is none.
void note_hollow(double curvature, Point place, double size, std::optional<Hollow>& tightest);

}  // namespace fairing
