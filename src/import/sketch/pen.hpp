// Draws one piece at a time into a sketch. It takes the coordinates of a block or group, and keeps arcs as arcs
// wherever their placement does.
#pragma once

#include <cstdint>
#include <vector>

#include "import/sketch/bezier.hpp"
#include "import/sketch/placement.hpp"
#include "import/sketch/sketch.hpp"

namespace tapecam::input {

/// centre + first_axis cos t + second_axis sin t, for t from `start` through `sweep`.
struct EllipticArc {
    Vec3 centre{};
    Vec3 first_axis{};
    Vec3 second_axis{};
    double start = 0;
    double sweep = 2 * pi;

    [[nodiscard]] Vec3 point(double angle) const {
        return centre + first_axis * std::cos(angle) + second_axis * std::sin(angle);
    }
};

/// Each stroke goes on from where the pen is, or starts a piece if the pen is lifted. End with `lift` or `close`.
class Pen {
public:
    Pen(Sketch& sketch, const Placement& placement, std::uint32_t layer)
        : sketch_(sketch), placement_(placement), layer_(layer) {}

    void line_to(Vec3 to);
    /// A line or an arc in the plane Z = 0.
    void span(const Span& local);
    void ellipse(const EllipticArc& local);
    void curve(Bezier local);

    void lift();
    /// Draws a line back to the piece's start, and lifts.
    void close();

private:
    [[nodiscard]] Vec2 placed(Vec3 local) const;
    void reach(Vec2 to, double bulge);
    void add_vertex(Vec2 to, double bulge);
    void fit_run();

    Sketch& sketch_;
    Placement placement_;
    std::uint32_t layer_;
    std::vector<Vertex> vertices_;
    std::vector<Bezier> run_;  ///< placed curves that continue each other smoothly, not yet fitted
};

}  // namespace tapecam::input
