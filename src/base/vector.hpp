// Points, directions and boxes on the geometry side. Every coordinate is in millimetres.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numbers>
#include <string>

namespace tapecam {

inline constexpr double pi = std::numbers::pi;
inline constexpr double infinity = std::numeric_limits<double>::infinity();

struct Vec2 {
    double x = 0;
    double y = 0;

    static constexpr std::size_t axes = 2;
    constexpr double operator[](std::size_t axis) const { return axis == 0 ? x : y; }
    constexpr double& operator[](std::size_t axis) { return axis == 0 ? x : y; }
    friend constexpr bool operator==(Vec2, Vec2) = default;
};

struct Vec3 {
    double x = 0;
    double y = 0;
    double z = 0;

    static constexpr std::size_t axes = 3;
    constexpr double operator[](std::size_t axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
    constexpr double& operator[](std::size_t axis) { return axis == 0 ? x : axis == 1 ? y : z; }
    [[nodiscard]] constexpr Vec2 xy() const { return {x, y}; }
    friend constexpr bool operator==(Vec3, Vec3) = default;
};

constexpr Vec3 at_height(Vec2 point, double z) { return {point.x, point.y, z}; }

constexpr Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
constexpr Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
constexpr Vec2 operator-(Vec2 a) { return {-a.x, -a.y}; }
constexpr Vec2 operator*(Vec2 a, double k) { return {a.x * k, a.y * k}; }
constexpr Vec2 operator*(double k, Vec2 a) { return a * k; }
constexpr Vec2 operator/(Vec2 a, double k) { return {a.x / k, a.y / k}; }
constexpr double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
constexpr double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
constexpr Vec2 left_of(Vec2 a) { return {-a.y, a.x}; }
constexpr Vec2 lower(Vec2 a, Vec2 b) { return {std::min(a.x, b.x), std::min(a.y, b.y)}; }
constexpr Vec2 upper(Vec2 a, Vec2 b) { return {std::max(a.x, b.x), std::max(a.y, b.y)}; }

constexpr Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Vec3 operator-(Vec3 a) { return {-a.x, -a.y, -a.z}; }
constexpr Vec3 operator*(Vec3 a, double k) { return {a.x * k, a.y * k, a.z * k}; }
constexpr Vec3 operator*(double k, Vec3 a) { return a * k; }
constexpr Vec3 operator/(Vec3 a, double k) { return {a.x / k, a.y / k, a.z / k}; }
constexpr double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
constexpr Vec3 cross(Vec3 a, Vec3 b) { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }
constexpr Vec3 lower(Vec3 a, Vec3 b) { return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)}; }
constexpr Vec3 upper(Vec3 a, Vec3 b) { return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)}; }

template <class V>
concept Vector = requires {
    V::axes;
};

template <Vector V>
constexpr V& operator+=(V& a, V b) {
    return a = a + b;
}
template <Vector V>
constexpr V& operator-=(V& a, V b) {
    return a = a - b;
}
template <Vector V>
constexpr double squared_length(V a) {
    return dot(a, a);
}
template <Vector V>
double length(V a) {
    return std::sqrt(dot(a, a));
}
template <Vector V>
double distance(V a, V b) {
    return length(a - b);
}
template <Vector V>
constexpr V between(V a, V b, double fraction) {
    return a + (b - a) * fraction;
}

/// The zero vector stays zero.
template <Vector V>
V unit(V a) {
    const double size = length(a);
    return size > 0 ? a / size : a;
}

/// How far along the segment from `a` to `b`, from 0 to 1, its point nearest to `point` lies.
template <Vector V>
constexpr double nearest_fraction(V point, V a, V b) {
    const double size = squared_length(b - a);
    return size > 0 ? std::clamp(dot(point - a, b - a) / size, 0.0, 1.0) : 0.0;
}

template <Vector V>
double distance_to_segment(V point, V a, V b) {
    return distance(point, between(a, b, nearest_fraction(point, a, b)));
}

inline Vec2 direction(double angle) { return {std::cos(angle), std::sin(angle)}; }
inline double angle_of(Vec2 a) { return std::atan2(a.y, a.x); }
/// The turn from `a` to `b`, from -pi to pi, anticlockwise positive.
inline double angle_between(Vec2 a, Vec2 b) { return std::atan2(cross(a, b), dot(a, b)); }
inline Vec2 rotated(Vec2 a, double angle) { return a * std::cos(angle) + left_of(a) * std::sin(angle); }

/// An axis-aligned box, empty until a point is added.
template <Vector V>
struct Box {
    V low = filled(infinity);
    V high = filled(-infinity);

    [[nodiscard]] constexpr bool empty() const { return low.x > high.x; }
    [[nodiscard]] constexpr V size() const { return high - low; }
    [[nodiscard]] constexpr V centre() const { return (low + high) / 2; }
    [[nodiscard]] constexpr Box grown(double by) const { return {low - filled(by), high + filled(by)}; }
    [[nodiscard]] constexpr bool contains(V point) const { return overlaps({point, point}); }
    [[nodiscard]] constexpr bool overlaps(const Box& other) const {
        const V common = lower(high, other.high) - upper(low, other.low);
        return lower(common, V{}) == V{};
    }
    [[nodiscard]] constexpr double squared_distance(V point) const {
        return squared_length(upper(upper(low - point, point - high), V{}));
    }
    constexpr void add(V point) { add(Box{point, point}); }
    constexpr void add(const Box& other) {
        low = lower(low, other.low);
        high = upper(high, other.high);
    }

    static constexpr V filled(double value) {
        if constexpr (V::axes == 2) {
            return {value, value};
        } else {
            return {value, value, value};
        }
    }
};

using Box2 = Box<Vec2>;
using Box3 = Box<Vec3>;

/// A place as messages give it: "X 1.000 Y 2.000".
std::string place_text(Vec2 point);
std::string place_text(Vec3 point);

}  // namespace tapecam
