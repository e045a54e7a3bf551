// A solid as flat operations see it from above: its silhouette at each height where a floor or a bore ends.
#pragma once

#include <vector>

#include "geometry/drawing.hpp"

namespace tapecam {

struct ZLevel {
    double height = 0;
    std::vector<Loop> silhouette{};   ///< of everything above this height, nested
    std::vector<Vec2> floor_spots{};  ///< points of the flat faces that look up at this height
};

struct ZLevels {
    Box3 bounds{};
    std::vector<ZLevel> levels{};   ///< from the top down; the last is the solid's bottom
    std::vector<Vec3> slopes{};     ///< a point of each face that looks up and is neither a floor nor a wall
    std::vector<Vec3> overhangs{};  ///< a point of each face that looks down, the bottom apart
    double error = 0;               ///< how far the silhouettes may be from the true edges

    void move_by(Vec3 shift) {
        bounds = {bounds.low + shift, bounds.high + shift};
        for (Vec3& point : slopes) point += shift;
        for (Vec3& point : overhangs) point += shift;
        for (ZLevel& level : levels) {
            for (Vec2& spot : level.floor_spots) spot += shift.xy();
            level.height += shift.z;
            for (Loop& loop : level.silhouette)
                for (Vertex& vertex : loop.contour.vertices) vertex.at += shift.xy();
        }
    }
};

}  // namespace tapecam
