// A straight move of a cutter, and the underside of the solid that it sweeps.
#pragma once

#include "base/tolerance.hpp"
#include "stock/cutter.hpp"

namespace tapecam::stock {

/// A straight move of a cutter's tip.
struct Sweep {
    Vec3 from{};
    Vec3 to{};
    Cutter cutter{};

    [[nodiscard]] double lowest() const { return std::min(from.z, to.z); }
    /// The part between two fractions of the move.
    [[nodiscard]] Sweep part(double first, double last) const {
        return {between(from, to, first), between(from, to, last), cutter};
    }
    /// What lies at least `depth` inside it. Where the cutter is thinner than that, it keeps half its radius.
    [[nodiscard]] Sweep shrunk(double depth) const;
    /// The height of its underside over a place, or infinity if it does not pass over it.
    [[nodiscard]] double bottom_over(Vec2 place) const;
};

/// A sweep made ready for many questions. Distances along it are measured in plan, from its start.
class Underside {
public:
    /// A place as seen from the move.
    struct Offset {
        double along;
        double left;
        double squared_distance;  ///< from the path of the axis
    };
    struct Lowest {
        double height;
        double first_over;  ///< how far the axis has gone when the cutter first stands over the place
        double reached;     ///< and when it first gets down to `height`
    };

    explicit Underside(const Sweep& sweep);

    /// The length of the move in plan; 0 for one that is straight up or down.
    [[nodiscard]] double run() const { return run_; }
    [[nodiscard]] double tip_height(double along) const { return start_height_ + climb_ * along; }

    [[nodiscard]] Offset offset_of(Vec2 place) const {
        const double along = dot(place - start_, way_);
        const double left = cross(way_, place - start_);
        const double beyond = along - std::clamp(along, 0.0, run_);
        return {along, left, beyond * beyond + left * left};
    }
    [[nodiscard]] bool covers(const Offset& offset) const { return offset.squared_distance <= squared_radius_; }

    /// For a place that it covers.
    [[nodiscard]] Lowest lowest_over(const Offset& offset) const {
        const double half_chord = std::sqrt(std::max(squared_radius_ - offset.left * offset.left, 0.0));
        const double first = std::clamp(offset.along - half_chord, 0.0, run_);
        const double last = std::clamp(offset.along + half_chord, 0.0, run_);
        if (cutter_.is_flat()) {
            const double reached = climb_ < 0 ? last : first;
            return {tip_height(reached), first, reached};
        }
        const double lead = cutter_.is_ball() ? half_chord * sine_ : lead_of(offset.left, half_chord);
        const double reached = std::clamp(climb_ < 0 ? offset.along + lead : offset.along - lead, first, last);
        const double past = reached - offset.along;
        return {tip_height(reached) + cutter_.height_at(std::sqrt(past * past + offset.left * offset.left)), first,
                reached};
    }

private:
    /// How far downhill of a place the axis is when an endless move cuts lowest over it.
    [[nodiscard]] double lead_of(double left, double half_chord) const;

    Cutter cutter_;
    Vec2 start_;
    Vec2 way_{1, 0};
    double start_height_;
    double squared_radius_;
    double run_ = 0;
    double climb_ = 0;  ///< for each mm in plan
    double sine_ = 0;   ///< of the move's slope
};

}  // namespace tapecam::stock
