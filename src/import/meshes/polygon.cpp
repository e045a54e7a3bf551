#include "import/meshes/polygon.hpp"

#include <vector>

#include "geometry/box_tree.hpp"

namespace tapecam::input {
namespace {

/// The corners in the polygon's own plane, running anticlockwise.
std::vector<Vec2> in_own_plane(const Mesh& mesh, std::span<const std::uint32_t> corners) {
    const Vec3 first = mesh.vertices[corners[0]];
    Vec3 normal;
    for (std::size_t i = 1; i + 1 < corners.size(); ++i)
        normal += cross(mesh.vertices[corners[i]] - first, mesh.vertices[corners[i + 1]] - first);
    std::size_t facing = 0;
    for (const std::size_t axis : {1, 2})
        if (std::abs(normal[axis]) > std::abs(normal[facing])) facing = axis;
    std::vector<Vec2> flat;
    flat.reserve(corners.size());
    for (const std::uint32_t corner : corners) {
        const Vec3 point = mesh.vertices[corner] - first;
        const Vec2 seen{point[(facing + 1) % 3], std::copysign(1.0, normal[facing]) * point[(facing + 2) % 3]};
        // A corner that is no number is refused later, with its place in the file.
        flat.push_back(std::isfinite(squared_length(seen)) ? seen : Vec2{});
    }
    return flat;
}

/// Clips ears: corners whose triangle holds no other corner.
class EarClipper {
public:
    explicit EarClipper(std::vector<Vec2> points) : points_(std::move(points)) {
        const std::size_t count = points_.size();
        std::vector<Box2> boxes;
        for (std::size_t i = 0; i < count; ++i) {
            before_.push_back((i + count - 1) % count);
            after_.push_back((i + 1) % count);
        }
        for (std::size_t i = 0; i < count; ++i) {
            if (turn_at(i) > 0) continue;
            hollows_.push_back(i);
            boxes.push_back({points_[i], points_[i]});
        }
        if (!boxes.empty()) tree_ = BoxTree<Vec2>(boxes);
    }

    void clip(Mesh& mesh, std::span<const std::uint32_t> corners) {
        std::size_t at = 1;
        bool has_ears = true;
        for (std::size_t left = points_.size(), tried = 0; left >= 3;) {
            // A polygon that crosses itself runs out of ears, and the rest becomes a fan.
            has_ears = has_ears && tried < left;
            if (has_ears && left > 3 && !is_ear(at)) {
                at = after_[at];
                ++tried;
                continue;
            }
            mesh.faces.push_back({corners[before_[at]], corners[at], corners[after_[at]]});
            after_[before_[at]] = after_[at];
            before_[after_[at]] = before_[at];
            at = after_[after_[at]];
            tried = 0;
            --left;
        }
    }

private:
    [[nodiscard]] double turn_at(std::size_t at) const {
        return cross(points_[at] - points_[before_[at]], points_[after_[at]] - points_[at]);
    }

    [[nodiscard]] bool is_ear(std::size_t at) const {
        const Vec2 a = points_[before_[at]];
        const Vec2 b = points_[at];
        const Vec2 c = points_[after_[at]];
        if (turn_at(at) <= 0) return a == b || b == c || a == c;
        bool empty = true;
        tree_.search(
            [&](const Box2& box) {
                return empty && box.overlaps({lower(lower(a, b), c), upper(upper(a, b), c)});
            },
            [&](std::size_t hollow) {
                const std::size_t other = hollows_[hollow];
                const Vec2 p = points_[other];
                if (after_[before_[other]] != other || p == a || p == b || p == c) return;
                empty = cross(b - a, p - a) < 0 || cross(c - b, p - b) < 0 || cross(a - c, p - c) < 0;
            });
        return empty;
    }

    std::vector<Vec2> points_;
    std::vector<std::size_t> before_;
    std::vector<std::size_t> after_;
    std::vector<std::size_t> hollows_;  ///< only a corner that is not convex can lie in an ear
    BoxTree<Vec2> tree_;
};

}  // namespace

void add_polygon(Mesh& mesh, std::span<const std::uint32_t> corners) {
    if (corners.size() == 3) mesh.faces.push_back({corners[0], corners[1], corners[2]});
    if (corners.size() > 3) EarClipper(in_own_plane(mesh, corners)).clip(mesh, corners);
}

}  // namespace tapecam::input
