// A rectangle divided into a grid of nearly square cells, of which any may be split in four, again and again.
#pragma once

#include <cstdint>
#include <span>
#include <unordered_set>
#include <vector>

#include "fit/axis.hpp"

namespace fairing {

/// The cell in column `i` and row `j` of the grid that has been halved `level` times.
struct Cell {
    std::uint32_t level = 0;
    std::uint32_t i = 0;
    std::uint32_t j = 0;

    /// The quarters are numbered with Y running fastest.
    [[nodiscard]] Cell quarter(std::uint32_t which) const { return {level + 1, 2 * i + which / 2, 2 * j + which % 2}; }
};

/// A place in a leaf, from 0 to 1 each way.
struct LeafPlace {
    std::size_t leaf = 0;
    double u = 0;
    double v = 0;
};

class Quadtree {
public:
    static constexpr std::uint32_t maximum_level = 12;

    /// The spans of the axes are the cells of level 0.
    Quadtree(const Axis& along_x, const Axis& along_y);

    /// With these leaves split, and the eight cells around each: a B-spline needs room in its own level.
    [[nodiscard]] Quadtree refined(std::span<const std::size_t> leaves) const;

    /// The cells that are not split, in the order of a nested dissection: halves of halves of the rectangle.
    [[nodiscard]] const std::vector<Cell>& leaves() const { return leaves_; }
    /// For each leaf, how deep in that dissection the cut before it is.
    [[nodiscard]] const std::vector<std::uint8_t>& cut_depths() const { return cut_depths_; }
    [[nodiscard]] bool is_split(Cell cell) const;

    /// The knots of one level.
    [[nodiscard]] Axis along_x(std::uint32_t level = 0) const { return {x_.start, x_.width, x_.spans << level}; }
    [[nodiscard]] Axis along_y(std::uint32_t level = 0) const { return {y_.start, y_.width, y_.spans << level}; }
    /// The side of a square of the leaf's area.
    [[nodiscard]] double size_of(std::size_t leaf) const { return root_size_ / (1U << leaves_[leaf].level); }
    [[nodiscard]] Point place_in(Cell cell, double u, double v) const {
        return {along_x(cell.level).at(cell.i + u), along_y(cell.level).at(cell.j + v), 0};
    }
    [[nodiscard]] Point middle_of(std::size_t leaf) const { return place_in(leaves_[leaf], 0.5, 0.5); }

    /// A place outside counts as the nearest on the rim.
    [[nodiscard]] LeafPlace locate(double x, double y) const;

private:
    void index_leaves();
    void dissect(Cell low, Cell high, std::uint8_t depth, std::uint8_t cut_before);
    void descend(std::size_t node, Cell cell, std::uint8_t depth, std::uint8_t cut_before);

    Axis x_;
    Axis y_;
    double root_size_;
    std::unordered_set<std::uint64_t> split_;
    /// The cells of level 0, then groups of four quarters. Each holds the index of its first quarter, or for a leaf the
    /// complement of the leaf's index.
    std::vector<std::int32_t> nodes_;
    std::vector<Cell> leaves_;
    std::vector<std::uint8_t> cut_depths_;
};

}  // namespace fairing
