// The frame in which one operation is planned: turned about the part's centre so that parallel passes run along X.
#pragma once

#include "base/vector.hpp"

namespace tapecam::toolpath::surface {

struct Frame {
    Vec2 centre{};
    Vec2 heading{1, 0};  ///< of the frame's X, in the job
    double lift = 0;     ///< the part is raised by its allowance, which the cutter is grown by

    [[nodiscard]] Vec2 turned(Vec2 way) const { return {dot(way, heading), cross(heading, way)}; }
    [[nodiscard]] Vec2 from_job(Vec2 point) const { return turned(point - centre); }
    [[nodiscard]] Vec2 in_job(Vec2 point) const { return centre + heading * point.x + left_of(heading) * point.y; }
};

}  // namespace tapecam::toolpath::surface
