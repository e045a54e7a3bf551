#include "tracer/head.hpp"

#include <utility>

namespace tapecam::tracer {

// The paper gives no gains. The path depends only on their ratio, so time is counted in ticks, and the servo is as
// stiff as it can be without overshoot: it undoes an error in one tick. [assumed]
Head::Head(Stylus stylus, double deflection, Sense sense, Vec2 direction)
    : stylus_(std::move(stylus)),
      law_{deflection, (sense == Sense::forward ? 1 : -1) / ticks_per_deflection, 1 / deflection},
      place_(stylus_.ball()),
      approach_(direction) {}

void Head::tick() {
    place_ += touches() ? law_.feeds(deflection_) : approach_ * stride_for(law_.deflection);
    deflection_ = stylus_.follow(place_);
    // Should the stylus slip off a sliver, the head goes on towards where the model last was.
    if (touches()) approach_ = -unit(deflection_);
}

}  // namespace tapecam::tracer
