// Which pieces of the stock are still held. The stock is taken to be held all round its edge, and under each clamp.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stock/grid.hpp"

namespace tapecam::stock {

/// Cells of one row where the stock is cut right through, and by which move.
struct Opening {
    int row = 0;
    CellRange columns{};
    std::uint32_t move = 0;
};

/// As it was when it came free.
struct LoosePiece {
    std::uint32_t number = 0;    ///< the same all over it
    std::uint32_t freed_by = 0;  ///< the move
    double area = 0;
};

/// The openings are closed again, the last first. A piece was freed by the move whose opening first joins it to
/// held stock. The cost follows the number of openings.
class Pieces {
public:
    /// Openings may not overlap.
    Pieces(const Grid& grid, std::vector<Opening> openings, std::span<const Box2> clamps);

    /// Whether there is stock at a place, held or not.
    [[nodiscard]] bool has_stock_at(Vec2 place) const;
    /// The piece to which the stock at a place belonged when it ceased to be held; none if it still is. Stock that
    /// was cut away while it was held counts as a small piece that the cut freed.
    [[nodiscard]] std::optional<LoosePiece> loose_at(Vec2 place) const;
    /// Of all that is held after the last move.
    [[nodiscard]] double held_area() const { return held_area_; }

private:
    static constexpr std::uint32_t never = std::numeric_limits<std::uint32_t>::max();

    /// An opening, or the stock between two. The stretches of a row that has an opening cover all of it.
    struct Stretch {
        int row;
        CellRange columns;
        std::uint32_t opened;  ///< `never` for stock
        std::uint32_t parent;
        std::uint32_t freed = 0;  ///< of a root that is held: by which move, or `never`
        float cells = 0;          ///< of a root: in the whole piece
        bool closed = false;
        bool held = false;
    };

    void lay_out(std::vector<Opening> openings);
    [[nodiscard]] std::span<const Stretch> stretches_of(int row, CellRange columns) const;
    [[nodiscard]] const Stretch* stretch_at(Vec2 place) const;
    [[nodiscard]] std::uint32_t root_of(const Stretch& stretch) const;
    void close(Stretch& stretch, std::span<const Box2> clamps);
    void hold(const Stretch& stretch, std::uint32_t move);
    void join(const Stretch& one, const Stretch& other, std::uint32_t move);

    Grid grid_;
    int first_row_ = 0;
    std::vector<std::uint32_t> row_starts_{0};  ///< from `first_row_` on, and then the number of stretches
    std::vector<Stretch> stretches_;
    double held_area_ = 0;
};

}  // namespace tapecam::stock
