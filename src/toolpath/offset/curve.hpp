// A line or an arc in the form in which both are measured by the same arithmetic: from the middle, by curvature.
// It needs no centre, which for a flat arc is too far away to be exact, and no trigonometry.
//
// A place on it is a `run`: half the distance from the middle on a line, and radius * tan(angle / 2) on an arc.
// Points are rational in the run, so meeting any other line or circle is one quadratic equation.
#pragma once

#include "geometry/contour.hpp"

namespace tapecam::toolpath::flat {

/// The points p where bend * |p - anchor|^2 - 2 normal . (p - anchor) + constant is zero: a circle, or a line.
struct Rim {
    Vec2 anchor{};
    Vec2 normal{};
    double bend = 0;
    double constant = 0;
};

class Curve {
public:
    explicit Curve(const Span& span)
        : middle_(span.point(0.5)), half_chord_(tapecam::distance(span.from, span.to) / 2), bulge_(span.bulge) {
        if (half_chord_ == 0) return;
        along_ = (span.to - span.from) / (2 * half_chord_);
        end_run_ = half_chord_ * (1 + bulge_ * bulge_) / 2;
        curvature_ = bulge_ / end_run_;
    }

    /// Positive when it turns left.
    [[nodiscard]] double curvature() const { return curvature_; }
    /// Runs go from minus this to this.
    [[nodiscard]] double end_run() const { return end_run_; }

    [[nodiscard]] Vec2 point(double run) const {
        const double turn = curvature_ * run;
        return middle_ + (along_ + left_of(along_) * turn) * (2 * run / (1 + turn * turn));
    }

    [[nodiscard]] double fraction(double run) const {
        if (std::abs(run) >= end_run_) return run < 0 ? 0 : 1;
        return 0.5 + (bulge_ == 0 ? run / end_run_ : std::atan(curvature_ * run) / std::atan(bulge_)) / 2;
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
    [[nodiscard]] Rim beside(double left) const {
        return {middle_, left_of(along_), curvature_, left * (2 - curvature_ * left)};
    }

    /// Calls `found(run)` wherever the whole line or circle of this curve meets the rim.
    template <class Found>
    void meet(const Rim& rim, Found found) const {
        const Vec2 apart = middle_ - rim.anchor;
        const Vec2 slope = (apart * rim.bend - rim.normal) * 2;
        const double constant = rim.bend * squared_length(apart) - 2 * dot(rim.normal, apart) + rim.constant;
        const double half_linear = dot(slope, along_);
        const double square = curvature_ * (constant * curvature_ + 2 * cross(along_, slope)) + 4 * rim.bend;
        const double discriminant = half_linear * half_linear - square * constant;
        if (discriminant < 0) return;
        const double larger = -(half_linear + std::copysign(std::sqrt(discriminant), half_linear));
        if (square != 0) found(larger / square);
        if (larger != 0) found(constant / larger);
    }

private:
    Vec2 middle_;
    double half_chord_;
    double bulge_;
    Vec2 along_{1, 0};
    double end_run_ = 0;
    double curvature_ = 0;
};

inline Rim rim_around(Vec2 centre, double radius) { return {centre, {}, 1, -radius * radius}; }

}  // namespace tapecam::toolpath::flat
