#include "stock/sweep.hpp"

namespace tapecam::stock {

Sweep Sweep::shrunk(double depth) const {
    Cutter inner = cutter;
    inner.radius = std::max(cutter.radius - depth, cutter.radius / 2);
    inner.corner = cutter.is_ball() ? inner.radius : std::max(cutter.corner - depth, 0.0);
    const Vec3 lift{0, 0, depth * std::hypot(1.0, cutter.cone_slope)};
    return {from + lift, to + lift, inner};
}

double Sweep::bottom_over(Vec2 place) const {
    const Underside underside(*this);
    const Underside::Offset offset = underside.offset_of(place);
    return underside.covers(offset) ? underside.lowest_over(offset).height : infinity;
}

Underside::Underside(const Sweep& sweep)
    : cutter_(sweep.cutter),
      start_(sweep.from.xy()),
      start_height_(sweep.lowest()),
      squared_radius_(sweep.cutter.radius * sweep.cutter.radius) {
    const double run = distance(start_, sweep.to.xy());
    if (run < tolerance::coincident) return;
    way_ = (sweep.to.xy() - start_) / run;
    start_height_ = sweep.from.z;
    run_ = run;
    climb_ = (sweep.to.z - sweep.from.z) / run;
    sine_ = std::abs(climb_) / std::sqrt(1 + climb_ * climb_);
}

Underside::Lowest Underside::lowest_if_not_level(const Offset& offset) const {
    const double half_chord = std::sqrt(std::max(squared_radius_ - offset.left * offset.left, 0.0));
    const double lead = cutter_.is_flat()   ? half_chord
                        : cutter_.is_ball() ? half_chord * sine_
                                            : std::min(lead_of(offset.left, half_chord), half_chord);
    const double along = std::clamp(climb_ < 0 ? offset.along + lead : offset.along - lead, 0.0, run_);
    const double tip = start_height_ + climb_ * along;
    if (cutter_.is_flat()) return {tip, tip};
    const double squared = (along - offset.along) * (along - offset.along) + offset.left * offset.left;
    if (cutter_.is_ball()) return {tip + cutter_.radius - std::sqrt(std::max(squared_radius_ - squared, 0.0)), tip};
    return {tip + cutter_.height_at(std::sqrt(squared)), tip};
}

// The lowest point is where the cutter's end, cut along the move, has the slope of the move.
double Underside::lead_of(double left, double half_chord) const {
    if (climb_ == 0) return 0;
    const double squared_climb = climb_ * climb_;
    if (cutter_.is_cone()) {
        const double steeper_by = cutter_.cone_slope * cutter_.cone_slope - squared_climb;
        return steeper_by > 0 ? std::abs(left * climb_) / std::sqrt(steeper_by) : half_chord;
    }
    // A bull nose has no closed form. The answer lies between that of a ball and the rim.
    constexpr int halvings = 10;
    const double flat = cutter_.flat_radius();
    double near = std::max(half_chord * sine_, std::sqrt(std::max(flat * flat - left * left, 0.0)));
    double far = half_chord;
    for (int i = 0; i < halvings; ++i) {
        const double lead = (near + far) / 2;
        const double squared = lead * lead + left * left;
        const double out = std::sqrt(squared) - flat;
        const bool gentler =
            out * out * lead * lead < squared_climb * squared * (cutter_.corner * cutter_.corner - out * out);
        near = gentler ? lead : near;
        far = gentler ? far : lead;
    }
    return (near + far) / 2;
}

}  // namespace tapecam::stock
