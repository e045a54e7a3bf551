// A line or an arc in the form in which both are measured by the same arithmetic: from the middle, by curvature.
// It needs no centre, which for a flat arc is too far away to be exact, and no trigonometry.
//
// Its parameter `t` is half the distance from the middle on a line, and radius * tan(angle / 2) on an arc.
// Points are rational in `t`, so the intersection with any other line or circle is one quadratic equation.
#pragma once

#include <optional>

#include "geometry/contour.hpp"

namespace tapecam {

/// The points p where curvature * |p - origin|^2 - 2 normal . (p - origin) + constant is zero: a circle, or a line.
struct ImplicitCircle {
    Vec2 origin{};
    Vec2 normal{};
    double curvature = 0;
    double constant = 0;

    static ImplicitCircle around(Vec2 centre, double radius) { return {centre, {}, 1, -radius * radius}; }
};

class Curve {
public:
    explicit Curve(const Span& span)
        : middle_(span.point(0.5)), half_chord_(tapecam::distance(span.from, span.to) / 2), bulge_(span.bulge) {
        if (half_chord_ == 0) return;
        along_ = (span.to - span.from) / (2 * half_chord_);
        end_ = half_chord_ * (1 + bulge_ * bulge_) / 2;
        curvature_ = bulge_ / end_;
    }

    /// Positive when it turns left.
    [[nodiscard]] double curvature() const { return curvature_; }
    /// The parameter goes from minus this to this.
    [[nodiscard]] double end_parameter() const { return end_; }

    [[nodiscard]] Vec2 point(double t) const {
        const double turn = curvature_ * t;
        return middle_ + (along_ + left_of(along_) * turn) * (2 * t / (1 + turn * turn));
    }

    [[nodiscard]] double fraction(double t) const {
        if (std::abs(t) >= end_) return t < 0 ? 0 : 1;
        return 0.5 + (bulge_ == 0 ? t / end_ : std::atan(curvature_ * t) / std::atan(bulge_)) / 2;
    }

    [[nodiscard]] double distance(Vec2 point) const {
        const Vec2 local{std::abs(dot(point - middle_, along_)), cross(along_, point - middle_)};
        const Vec2 past_end = local - Vec2{half_chord_, half_chord_ * bulge_};
        if (dot(past_end, Vec2{1 - bulge_ * bulge_, 2 * bulge_}) > 0) return length(past_end);
        if (bulge_ == 0) return std::abs(local.y);
        return std::abs(curvature_ * squared_length(local) - 2 * local.y) /
               (1 + length(local * curvature_ - Vec2{0, 1}));
    }

    /// The whole line or circle that runs so far to the left of this one.
    [[nodiscard]] ImplicitCircle offset(double left) const {
        return {middle_, left_of(along_), curvature_, left * (2 - curvature_ * left)};
    }

    /// Calls `found(t)` wherever the whole line or circle of this curve intersects the other. If the two miss each
    /// other, it returns the `t` at which a near miss is nearest.
    template <class Found>
    std::optional<double> intersect(const ImplicitCircle& other, Found found) const {
        const Vec2 apart = middle_ - other.origin;
        const Vec2 slope = (apart * other.curvature - other.normal) * 2;
        const double constant = other.curvature * squared_length(apart) - 2 * dot(other.normal, apart) + other.constant;
        const double half_linear = dot(slope, along_);
        const double square = curvature_ * (constant * curvature_ + 2 * cross(along_, slope)) + 4 * other.curvature;
        const double discriminant = half_linear * half_linear - square * constant;
        if (discriminant < 0) return -half_linear / square;
        const double larger = -(half_linear + std::copysign(std::sqrt(discriminant), half_linear));
        if (square != 0) found(larger / square);
        if (larger != 0) found(constant / larger);
        return std::nullopt;
    }

private:
    Vec2 middle_;
    double half_chord_;
    double bulge_;
    Vec2 along_{1, 0};
    double end_ = 0;
    double curvature_ = 0;
};

/// Of two lines, each through a point along a direction. Not finite if they are parallel.
inline Vec2 line_intersection(Vec2 first, Vec2 first_direction, Vec2 second, Vec2 second_direction) {
    return first +
           first_direction * (cross(second - first, second_direction) / cross(first_direction, second_direction));
}

}  // namespace tapecam
