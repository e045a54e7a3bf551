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
        double tip;  ///< the height of the tip at that moment
    };

    explicit Underside(const Sweep& sweep);

    /// The length of the move in plan; 0 for one that is straight up or down.
    [[nodiscard]] double run() const { return run_; }
    /// Whether it is a plane: a flat end that stays at one height, or goes straight up or down.
    [[nodiscard]] bool is_level() const { return climb_ == 0 && cutter_.is_flat(); }
    [[nodiscard]] Vec2 way() const { return way_; }

    [[nodiscard]] Offset offset_of(Vec2 place) const {
        return offset_of(dot(place - start_, way_), cross(way_, place - start_));
    }
    [[nodiscard]] Offset offset_of(double along, double left) const {
        const double beyond = along - std::clamp(along, 0.0, run_);
        return {along, left, beyond * beyond + left * left};
    }
    [[nodiscard]] bool covers(const Offset& offset) const { return offset.squared_distance <= squared_radius_; }

    /// For a place that it covers.
    [[nodiscard]] Lowest lowest_over(const Offset& offset) const {
        return is_level() ? Lowest{start_height_, start_height_} : lowest_if_not_level(offset);
    }

private:
    [[nodiscard]] Lowest lowest_if_not_level(const Offset& offset) const;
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
