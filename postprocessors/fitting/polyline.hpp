// The path that a run of blocks must follow, as a fine polyline, and the test that a block does follow it.
#pragma once

#include <cstddef>
#include <vector>

#include "base/vector.hpp"
#include "program/program.hpp"

namespace tapecam::post {

/// A place on a polyline is its distance along it.
class Polyline {
public:
    explicit Polyline(Vec3 start) : points_{start}, along_{0}, level_(start.z) {}

    /// An arc becomes chords within `error`.
    void add(const program::Move& move, double error);

    [[nodiscard]] double length() const { return along_.back(); }
    [[nodiscard]] Vec3 end() const { return points_.back(); }
    [[nodiscard]] Vec3 at(double place) const;
    /// The place at which the polyline next leaves its level. It is the place given, or one before it, on a slope.
    [[nodiscard]] double level_until(double place) const;

    /// The first vertex past a place; at most the last vertex.
    [[nodiscard]] std::size_t vertex_after(double place) const;
    [[nodiscard]] Vec3 vertex(std::size_t index) const { return points_[index]; }
    [[nodiscard]] double place_of(std::size_t index) const { return along_[index]; }

private:
    void add_point(Vec3 point);

    std::vector<Vec3> points_;
    std::vector<double> along_;
    std::vector<std::size_t> slopes_;  ///< the vertices at which a side that is not level ends
    double level_;                     ///< the height of the last of them
};

/// Walks a stretch of a polyline beside a block's points, in the order of their progress along the block's chord.
/// Every corner of each must be near the other's current side. That bounds the distance between the two whole
/// polylines, both ways.
class DeviationCheck {
public:
    DeviationCheck(const Polyline& polyline, double first, double last, Vec3 from, Vec3 to, double tolerance);

    /// The block's next point. False once the two have parted.
    bool add(Vec3 point);
    /// After the block's last point: whether the rest of the stretch is near it too.
    bool finish();

private:
    bool pass_corner();
    void aim_at_next_corner();

    const Polyline& polyline_;
    double last_;
    Vec3 heading_;
    double tolerance_;
    std::size_t index_;
    Vec3 side_from_;
    Vec3 side_to_;
    bool on_last_side_ = false;
    double progress_ = -infinity;
    Vec3 step_from_;
    Vec3 step_to_;
};

/// The farthest place from `first` on that `reaches` accepts, within a percent; `first` if there is none.
/// `guess` is a likely distance. It assumes that whatever is accepted, nearer places are too.
template <class Reaches>
double farthest_reach(const Polyline& polyline, double first, double guess, double minimum, Reaches reaches) {
    constexpr double close_enough = 0.01;
    double good = 0;
    double bad = std::max(guess, minimum);
    for (;; good = bad, bad *= 2) {
        bad = std::min(bad, polyline.length() - first);
        const bool to_the_end = bad == polyline.length() - first;
        if (!reaches(to_the_end ? polyline.length() : first + bad)) break;
        if (to_the_end) return polyline.length();
    }
    while (bad - good > close_enough * bad && bad > minimum) {
        const double middle = (good + bad) / 2;
        (reaches(first + middle) ? good : bad) = middle;
    }
    return first + good;
}

}  // namespace tapecam::post
