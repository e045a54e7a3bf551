// The tracer's head in motion: the control law, run tick by tick on a stylus.
#pragma once

#include "tracer/control_law.hpp"
#include "tracer/stylus.hpp"

namespace tapecam::tracer {

/// Seen with the plane's first axis to the right and its second up, forward runs clockwise round the model.
enum class Sense { forward, back };

class Head {
public:
    /// It approaches in `direction` under a fixed feed until it touches. [documented]
    Head(Stylus stylus, double deflection, Sense sense, Vec2 direction);

    /// The time of one tick is that in which the head covers a quarter of the set deflection.
    void tick();

    /// How far the head moves in a tick, when it holds the deflection.
    static constexpr double stride_for(double deflection) { return deflection / ticks_per_deflection; }
    [[nodiscard]] Vec2 place() const { return place_; }
    [[nodiscard]] Vec2 ball() const { return stylus_.ball(); }
    [[nodiscard]] Vec2 deflection() const { return deflection_; }
    [[nodiscard]] bool touches() const { return length(deflection_) >= law_.deflection / 2; }

private:
    static constexpr double ticks_per_deflection = 4;

    Stylus stylus_;
    ControlLaw law_;
    Vec2 place_;
    Vec2 deflection_;
    Vec2 approach_;
};

}  // namespace tapecam::tracer
