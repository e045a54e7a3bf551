// The heights that the points around a place allow there. A smooth spline rings beside a step, and this tells the
// ringing from a crest that truly rises between the points.
//
//        ringing                        a crest
//          .-.                            .-.
//         o   'o----o----o               o   o          Beside the step the points lie on a smooth face right up to
//         |                             /     \         its edge, and the surface must stay on that. The points
//   o----o                        o----o       o----o   at the crest lie on none, and it may rise a little above them.
#pragma once

#include <optional>
#include <vector>

#include "cloud/faces.hpp"

namespace fairing {

struct HeightRange {
    double low = 0;
    double high = 0;
    double margin = 0;  ///< what the noise warrants beyond both

    /// How far a height is outside, margin included; not positive if it is inside.
    [[nodiscard]] double excess(double height) const { return std::max(low - height, height - high) - margin; }
};

class Envelope {
public:
    /// The two nearest points in each quadrant about a place, and what they lie on.
    class Surroundings {
    public:
        /// For a place near the one that these surround.
        [[nodiscard]] HeightRange range_at(Point place) const;
        /// For the coefficient of a B-spline that peaks there. On a curved face it stands off the surface.
        [[nodiscard]] HeightRange range_of_coefficient(Point place) const;

    private:
        friend Envelope;
        struct Member {
            Point point;
            const LocalQuadratic* face;  ///< null if it lies on none
            double above_trend = 0;
        };
        std::vector<Member> members_;
        const LocalQuadratic* trend_ = nullptr;  ///< the face of the nearest member that has one
        double crest_ = 0;                       ///< how far the surface may pass a member without a face
        double margin_ = 0;
        double cell_size_ = 0;
        std::optional<std::pair<double, double>> limits_;  ///< beside a wall, the lowest member and the highest
    };

    /// The points must outlive this.
    Envelope(const PointTree& points, double noise) : points_(points), noise_(noise), faces_(points, noise) {}

    /// Nothing where the points set no limit, as past their rim. `cell_size` is that of the spline there.
    std::optional<Surroundings> surroundings(Point place, double cell_size);

private:
    const PointTree& points_;
    double noise_;
    Faces faces_;
};

}  // namespace fairing
