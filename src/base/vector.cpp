#include "base/vector.hpp"

#include "base/text.hpp"

namespace tapecam {

std::string place_text(Vec2 point) { return "X " + fixed(point.x, 3) + " Y " + fixed(point.y, 3); }

std::string place_text(Vec3 point) { return place_text(point.xy()) + " Z " + fixed(point.z, 3); }

}  // namespace tapecam
