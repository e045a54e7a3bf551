// Where there are measurements. The points are joined into triangles, those that span a gap are dropped, and the
// distance from the rim of the rest is kept on a grid.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "fairing/surface.hpp"
#include "points.hpp"

namespace fairing {

class Coverage {
public:
    /// The points lie within `extent`, and nothing outside it is covered.
    Coverage(std::span<const Point> points, const Extent& extent, std::optional<double> max_gap);

    [[nodiscard]] bool covers(double x, double y) const;
    enum class Part { none, some, all };
    /// How much of a box within the extent is covered. It may be `some` for a box that is only near the rim.
    [[nodiscard]] Part part_of(const Extent& box) const;
    [[nodiscard]] double fraction() const;
    [[nodiscard]] std::vector<Hole> holes() const;
    /// The size of the smallest feature of the outline.
    [[nodiscard]] double grain() const { return 2 * pitch_; }

private:
    [[nodiscard]] std::vector<Point> thinned(std::span<const Point> points) const;
    template <class Visit>
    void for_nodes_in(const Extent& box, double margin, Visit visit);
    void fill(Point a, Point b, Point c);
    void feather(Point from, Point to);

    Extent extent_;
    double pitch_;
    std::size_t columns_;
    std::size_t rows_;
    std::vector<float> depths_;  ///< inside the rim, in pitches; negative outside, and cut off a few pitches away
};

}  // namespace fairing
