// The cells into which the plan of the stock is divided, and how large they are made.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "stock/sweep.hpp"

namespace tapecam::stock {

/// Cells are stored in square tiles of this many a side.
inline constexpr int tile_side = 16;

/// Cells of a row or a column, from `first` up to but not including `end`.
struct CellRange {
    int first = 0;
    int end = 0;
};

struct Grid {
    Vec2 origin{};
    Vec2 cell{};
    int columns = 0;
    int rows = 0;

    /// A whole number of cells each way, none longer than `longest` unless there would be millions in a row.
    static Grid over(const Box2& plan, double longest);

    [[nodiscard]] double cell_area() const { return cell.x * cell.y; }
    [[nodiscard]] CellRange columns_between(double low, double high) const {
        return between((low - origin.x) / cell.x, (high - origin.x) / cell.x, columns);
    }
    [[nodiscard]] CellRange rows_between(double low, double high) const {
        return between((low - origin.y) / cell.y, (high - origin.y) / cell.y, rows);
    }

    /// The one point at which a cell's height is kept. The points are staggered within their cells, or a strip
    /// narrower than a cell could lie between them for its whole length. Regular steps would leave such strips at some
    /// angle; these shuffles leave none wider than about a third of a cell over 36 cells.
    [[nodiscard]] Vec2 point(int column, int row) const {
        const double x = (x_by_row[static_cast<std::size_t>(row) % tile_side] + 0.5) / tile_side;
        const double y = (y_by_column[static_cast<std::size_t>(column) % tile_side] + 0.5) / tile_side;
        return {origin.x + (column + x) * cell.x, origin.y + (row + y) * cell.y};
    }

private:
    static constexpr std::array<int, tile_side> x_by_row{2, 3, 9, 11, 1, 7, 8, 0, 12, 10, 5, 4, 15, 13, 14, 6};
    static constexpr std::array<int, tile_side> y_by_column{6, 15, 12, 0, 3, 8, 5, 13, 7, 1, 9, 2, 4, 14, 10, 11};

    static CellRange between(double low, double high, int count) {
        return {static_cast<int>(std::clamp(low, 0.0, 1.0 * count)),
                static_cast<int>(std::clamp(high + 1, 0.0, 1.0 * count))};
    }
};

/// Chooses the size of a cell from the moves that are to be cut: a sixth of the smallest cutter's radius, or more
/// where that would take too much memory or time.
class CellSizer {
public:
    explicit CellSizer(const Box3& stock) : stock_(stock) {}

    void add(const Sweep& sweep);
    /// `wanted` asks for a smaller cell than the cutters do.
    [[nodiscard]] double cell(double wanted = infinity) const;

private:
    Box3 stock_;
    Box2 reached_;
    double smallest_radius_ = infinity;
    double length_ = 0;
    double path_area_ = 0;  ///< length times diameter
    double end_area_ = 0;   ///< of the cutter's end, once for each move
    std::size_t moves_ = 0;
};

}  // namespace tapecam::stock
