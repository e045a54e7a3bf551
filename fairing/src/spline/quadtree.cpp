#include "spline/quadtree.hpp"

namespace fairing {
namespace {

std::uint64_t key_of(Cell cell) { return std::uint64_t{cell.level} << 56U | std::uint64_t{cell.i} << 28U | cell.j; }

}  // namespace

Quadtree::Quadtree(const Axis& along_x, const Axis& along_y)
    : x_(along_x), y_(along_y), root_size_(std::sqrt(x_.pitch() * y_.pitch())) {
    index_leaves();
}

bool Quadtree::is_split(Cell cell) const { return split_.contains(key_of(cell)); }

Quadtree Quadtree::refined(std::span<const std::size_t> leaves) const {
    Quadtree finer = *this;
    for (const std::size_t leaf : leaves) {
        const auto [level, column, row] = leaves_[leaf];
        if (level == maximum_level) continue;
        for (std::uint32_t i = std::max(column, 1U) - 1; i <= column + 1 && i < x_.spans << level; ++i) {
            for (std::uint32_t j = std::max(row, 1U) - 1; j <= row + 1 && j < y_.spans << level; ++j) {
                Cell cell{level, i, j};
                while (finer.split_.insert(key_of(cell)).second && cell.level > 0)
                    cell = {cell.level - 1, cell.i / 2, cell.j / 2};
            }
        }
    }
    finer.index_leaves();
    return finer;
}

void Quadtree::index_leaves() {
    nodes_.assign(x_.spans * y_.spans, 0);
    leaves_.clear();
    cut_depths_.clear();
    dissect({}, {0, static_cast<std::uint32_t>(x_.spans), static_cast<std::uint32_t>(y_.spans)}, 1, 0);
}

/// Of the cells of level 0 from `low` up to, and without, `high`.
void Quadtree::dissect(Cell low, Cell high, std::uint8_t depth, std::uint8_t cut_before) {
    const std::uint32_t columns = high.i - low.i;
    const std::uint32_t rows = high.j - low.j;
    if (columns * rows == 1) return descend(low.i * y_.spans + low.j, low, depth, cut_before);
    Cell first_high = high;
    Cell second_low = low;
    if (columns >= rows) {
        first_high.i = second_low.i = low.i + columns / 2;
    } else {
        first_high.j = second_low.j = low.j + rows / 2;
    }
    const auto deeper = static_cast<std::uint8_t>(depth + 1);
    dissect(low, first_high, deeper, cut_before);
    dissect(second_low, high, deeper, depth);
}

void Quadtree::descend(std::size_t node, Cell cell, std::uint8_t depth, std::uint8_t cut_before) {
    if (!is_split(cell)) {
        nodes_[node] = ~static_cast<std::int32_t>(leaves_.size());
        leaves_.push_back(cell);
        cut_depths_.push_back(cut_before);
        return;
    }
    const std::size_t first = nodes_.size();
    nodes_[node] = static_cast<std::int32_t>(first);
    nodes_.resize(first + 4);
    const auto across_y = static_cast<std::uint8_t>(depth + 1);
    const std::array cuts{cut_before, across_y, depth, across_y};
    for (std::uint32_t which = 0; which < 4; ++which)
        descend(first + which, cell.quarter(which), static_cast<std::uint8_t>(depth + 2), cuts[which]);
}

LeafPlace Quadtree::locate(double x, double y) const {
    const Axis::Place in_x = x_.locate(x);
    const Axis::Place in_y = y_.locate(y);
    double u = std::clamp(in_x.fraction, 0.0, 1.0);
    double v = std::clamp(in_y.fraction, 0.0, 1.0);
    std::int32_t node = nodes_[in_x.span * y_.spans + in_y.span];
    while (node >= 0) {
        const int right = u >= 0.5 ? 1 : 0;
        const int above = v >= 0.5 ? 1 : 0;
        u = 2 * u - right;
        v = 2 * v - above;
        node = nodes_[node + 2 * right + above];
    }
    return {static_cast<std::size_t>(~node), u, v};
}

}  // namespace fairing
