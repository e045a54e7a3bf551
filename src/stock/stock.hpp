// What is left of a block of stock, move by move, as a height map. Each cell keeps the exact height at one point, so
// stock that is found is truly there; stock that lies between the points is not seen. Only tiles that have been cut
// take memory.
#pragma once

#include <array>
#include <span>
#include <unordered_map>
#include <vector>

#include "stock/pieces.hpp"

namespace tapecam::stock {

/// What one move took. Volume and area count everything; the other figures leave out grazes.
struct Removal {
    double volume = 0;
    double area = 0;         ///< in plan
    double depth = 0;        ///< of the thickest layer; 0 if it only grazed
    double axial_depth = 0;  ///< how far above the tip the tool met stock: past the flute length, it was the shank
    double width = 0;        ///< the radial engagement, up to the diameter; 0 for a move straight down
    double entry = 0;        ///< the fraction of the move at which it began to cut
    double exit = 0;         ///< and at which it ceased
    Vec2 place{};            ///< of the thickest layer
    std::span<const float> layers{};  ///< the thickness taken from each cell, good until the next cut

    /// The area from which more than this was taken.
    [[nodiscard]] double area_deeper_than(double thickness) const;
};

/// The least that holds a piece.
struct Bridge {
    double height = 0;
    double width = 0;
    double edge_height = 0;  ///< lower stock at the edge of the box is not taken to be held there
};

class Stock {
public:
    /// A layer thinner than `tolerance` holds nothing. Two cuts of one wall may each be off by that much, so stock
    /// within twice the tolerance of the cutter's side is only grazed.
    Stock(const Box3& box, double cell, double tolerance);

    [[nodiscard]] const Box3& box() const { return box_; }
    [[nodiscard]] const Grid& grid() const { return grid_; }
    /// The longer side of a cell.
    [[nodiscard]] double cell() const { return std::max(grid_.cell.x, grid_.cell.y); }
    [[nodiscard]] std::size_t bytes() const { return tiles_.size() * sizeof(Tile); }
    /// How many moves have been cut, which is the number of the next.
    [[nodiscard]] std::uint32_t moves() const { return moves_; }

    Removal cut(const Sweep& sweep);

    /// How far the stock stands above the underside of a sweep, at most; `ignore` if that is more.
    [[nodiscard]] double interference(const Sweep& sweep, double ignore = 0) const;
    /// In the cell that holds a place. Outside the box, and where it is cut through, that is the box's bottom.
    [[nodiscard]] double height_at(Vec2 place) const;
    [[nodiscard]] double highest() const;

    /// Every piece that has been cut free so far, and by which move. Any bridge at all holds. A cut parts the stock
    /// once it is about nine cells wide, and areas take in a margin of up to four cells.
    [[nodiscard]] Pieces pieces(std::span<const Box2> clamps) const;
    /// The pieces as they are, if only such a bridge holds. What is lower or narrower belongs to
    /// no piece, and the moves are not known.
    [[nodiscard]] Pieces pieces_held_by(const Bridge& bridge, std::span<const Box2> clamps) const;

private:
    /// The order in which the stock is cut through is kept for square patches of this many cells a side.
    static constexpr int patch_side = 4;
    static constexpr std::size_t cells_a_tile = std::size_t{tile_side} * tile_side;

    struct Tile {
        std::array<float, cells_a_tile> heights;  ///< above the bottom, row after row
        float highest;
        std::array<std::uint8_t, cells_a_tile / patch_side / patch_side> standing;  ///< cells in each patch
    };
    /// The cells of one tile that a sweep may pass over: for each of its rows, the columns.
    struct TileCover {
        int column;  ///< of its first cell
        int row;
        const std::array<CellRange, tile_side>& columns;
    };
    struct Cutting;

    template <class Visit>
    void for_each_tile(const Sweep& sweep, Visit visit) const;
    [[nodiscard]] const Tile* find_tile(int column, int row) const;
    Tile& add_tile(int column, int row);
    void cut_tile(const TileCover& cover, Cutting& cutting);
    void note_cut_through(Tile& tile, std::size_t index, int column, int row);
    void add_opening(int x, int y);
    [[nodiscard]] std::vector<std::vector<CellRange>> lower_than(const Bridge& bridge) const;
    [[nodiscard]] std::vector<Opening> openings_for(const Bridge& bridge) const;

    Box3 box_;
    Grid grid_;
    double tolerance_;
    float thickness_;
    float thinnest_bridge_;
    Tile uncut_{};
    std::unordered_map<std::uint64_t, Tile> tiles_;
    std::vector<Opening> openings_;  ///< in patches
    std::vector<float> layers_;
    std::uint32_t moves_ = 0;
};

}  // namespace tapecam::stock
