// The tracer of Hitachi's copy mills, from "Hitachi floor-type copy milling machine and its conversion to NC".
// The head's feeds are computed from the stylus's deflection alone:
//
//          deflection                   vy = +-K1 dz + K2 dy (d - d0)
//              ^                        vz = -+K1 dy + K2 dz (d - d0)
//              |                             ----+--   -------+------
//              o---> speed term              speed term   servo term
//        ______|______ model
//
// The speed term is the deflection turned through a right angle, so it runs along the surface whatever the slope.
// The servo term runs along the deflection and holds its size at d0. [documented]
#pragma once

#include "base/vector.hpp"

namespace tapecam::tracer {

struct ControlLaw {
    double deflection = 0;  ///< d0, in millimetres
    double speed_gain = 0;  ///< K1, per unit of time; its sign is the direction of the pass
    double servo_gain = 0;  ///< K2, per millimetre and unit of time

    /// In millimetres a unit of time, in the two axes of the tracing plane.
    [[nodiscard]] Vec2 feeds(Vec2 measured) const {
        return -speed_gain * left_of(measured) + servo_gain * (length(measured) - deflection) * measured;
    }
};

}  // namespace tapecam::tracer
