// A bounding-box tree over numbered items, in two or three dimensions. It is built once and may then be searched
// by many threads.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/vector.hpp"

namespace tapecam {

template <Vector V>
class BoxTree {
public:
    struct Nearest {
        std::size_t item = none;
        double distance = infinity;
    };
    static constexpr std::size_t none = static_cast<std::size_t>(-1);

    BoxTree() = default;
    explicit BoxTree(const std::vector<Box<V>>& boxes);

    /// Calls `visit(item)` for the items of every leaf whose box, and whose ancestors' boxes, `wanted` accepts.
    template <class Wanted, class Visit>
    void search(Wanted wanted, Visit visit) const {
        for (std::size_t at = 0; at < nodes_.size();) {
            const Node& node = nodes_[at];
            if (!wanted(node.box)) {
                at = node.after;
                continue;
            }
            for (std::uint32_t i = node.first; i < node.first + node.count; ++i)
                if (wanted(items_[i].box)) visit(std::size_t{items_[i].number});
            ++at;
        }
    }

    template <class Visit>
    void overlapping(const Box<V>& box, Visit visit) const {
        search([&](const Box<V>& other) { return box.overlaps(other); }, visit);
    }

    /// The item with the least `distance_to(item)` below `within`. That may not be less than the distance to its box.
    template <class Distance>
    Nearest nearest(V point, Distance distance_to, double within = infinity) const {
        Nearest best{none, within};
        if (nodes_.empty()) return best;
        std::array<std::uint32_t, 64> stack{};
        for (std::size_t size = 1; size > 0;) {
            const std::uint32_t at = stack[--size];
            const Node& node = nodes_[at];
            if (node.box.squared_distance(point) >= best.distance * best.distance) continue;
            for (std::uint32_t i = node.first; i < node.first + node.count; ++i) {
                if (items_[i].box.squared_distance(point) >= best.distance * best.distance) continue;
                const double found = distance_to(std::size_t{items_[i].number});
                if (found < best.distance) best = {items_[i].number, found};
            }
            if (node.count > 0) continue;
            const std::uint32_t second = nodes_[at + 1].after;
            const bool first_is_nearer =
                nodes_[at + 1].box.squared_distance(point) <= nodes_[second].box.squared_distance(point);
            stack[size++] = first_is_nearer ? second : at + 1;
            stack[size++] = first_is_nearer ? at + 1 : second;
        }
        return best;
    }

private:
    struct Item {
        Box<V> box;
        std::uint32_t number;
    };
    /// Stored depth first: a branch's first child follows it, and `after` is the node that follows its subtree.
    struct Node {
        Box<V> box;
        std::uint32_t first;
        std::uint32_t count;  ///< 0 for a branch
        std::uint32_t after;
    };

    void build(std::uint32_t first, std::uint32_t last);

    std::vector<Item> items_;
    std::vector<Node> nodes_;
};

extern template class BoxTree<Vec2>;
extern template class BoxTree<Vec3>;

}  // namespace tapecam
