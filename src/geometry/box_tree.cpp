#include "geometry/box_tree.hpp"

#include <algorithm>

namespace tapecam {

template <Vector V>
BoxTree<V>::BoxTree(const std::vector<Box<V>>& boxes) {
    items_.reserve(boxes.size());
    for (const Box<V>& box : boxes) items_.push_back({box, static_cast<std::uint32_t>(items_.size())});
    if (!items_.empty()) build(0, static_cast<std::uint32_t>(items_.size()));
}

template <Vector V>
void BoxTree<V>::build(std::uint32_t first, std::uint32_t last) {
    constexpr std::uint32_t leaf_size = 6;
    Box<V> box;
    Box<V> corners;
    for (std::uint32_t i = first; i < last; ++i) {
        box.add(items_[i].box);
        corners.add(items_[i].box.low + items_[i].box.high);
    }
    const std::size_t at = nodes_.size();
    const bool leaf = last - first <= leaf_size;
    nodes_.push_back({box, first, leaf ? last - first : 0, 0});
    if (!leaf) {
        std::size_t axis = 0;
        for (std::size_t other = 1; other < V::axes; ++other)
            if (corners.size()[other] > corners.size()[axis]) axis = other;
        const std::uint32_t middle = first + (last - first) / 2;
        std::nth_element(items_.begin() + first, items_.begin() + middle, items_.begin() + last,
                         [axis](const Item& a, const Item& b) {
                             return a.box.low[axis] + a.box.high[axis] < b.box.low[axis] + b.box.high[axis];
                         });
        build(first, middle);
        build(middle, last);
    }
    nodes_[at].after = static_cast<std::uint32_t>(nodes_.size());
}

template class BoxTree<Vec2>;
template class BoxTree<Vec3>;

}  // namespace tapecam
