#include "stock/stock.hpp"

#include <tuple>

namespace tapecam::stock {
namespace {

/// For the tile that holds a cell. Keys sort row by row.
std::uint64_t key_of(int column, int row) {
    return static_cast<std::uint64_t>(row / tile_side) << 32 | static_cast<std::uint64_t>(column / tile_side);
}

std::size_t index_in_tile(int column, int row) {
    return static_cast<std::size_t>(row) % tile_side * tile_side + static_cast<std::size_t>(column) % tile_side;
}

/// The columns of a row that a sweep may pass over.
CellRange columns_under(const Sweep& sweep, const Grid& grid, int row) {
    const double radius = sweep.cutter.radius;
    const double low = grid.origin.y + row * grid.cell.y;
    const double high = low + grid.cell.y;
    const Vec2 from = sweep.from.y < sweep.to.y ? sweep.from.xy() : sweep.to.xy();
    const Vec2 to = sweep.from.y < sweep.to.y ? sweep.to.xy() : sweep.from.xy();
    const double apart = std::max({from.y - high, low - to.y, 0.0});
    if (apart > radius) return {};
    const double half_width = apart > 0 ? std::sqrt(radius * radius - apart * apart) : radius;
    const auto x_at = [&](double y) { return from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y); };
    const double first = from.y < low - radius && to.y > from.y ? x_at(low - radius) : from.x;
    const double last = to.y > high + radius && to.y > from.y ? x_at(high + radius) : to.x;
    return grid.columns_between(std::min(first, last) - half_width, std::max(first, last) + half_width);
}

/// Adds cells to ranges that are in order, none of which starts after them.
void append(std::vector<CellRange>& ranges, CellRange cells) {
    if (!ranges.empty() && cells.first <= ranges.back().end)
        ranges.back().end = std::max(ranges.back().end, cells.end);
    else
        ranges.push_back(cells);
}

}  // namespace

double Removal::area_deeper_than(double thickness) const {
    if (layers.empty()) return 0;
    const auto deeper = std::ranges::count_if(layers, [&](float layer) { return layer > thickness; });
    return area * static_cast<double>(deeper) / static_cast<double>(layers.size());
}

/// One move while it is being cut.
struct Stock::Cutting {
    /// Of the cells that it has lowered. All but the first leave out grazes.
    struct Sums {
        double layers = 0;
        float depth = 0;
        double axial_depth = 0;
        int column = 0;  ///< of the deepest
        int row = 0;
        Box2 extent{};  ///< along the move, and to its left
    };

    Cutting(const Sweep& of, const Grid& grid, double tolerance)
        : sweep(of), underside(of), inner_radius(std::max(of.cutter.radius - 2 * tolerance, of.cutter.radius / 2)) {
        const auto turned = [&](Vec2 step) { return Vec2{dot(step, underside.way()), cross(underside.way(), step)}; };
        for (int i = 0; i < tile_side; ++i) {
            by_column[static_cast<std::size_t>(i)] = turned(grid.point(i, 0) - grid.point(0, 0));
            by_row[static_cast<std::size_t>(i)] = turned(grid.point(0, i) - grid.point(0, 0));
        }
    }

    [[nodiscard]] Removal total(const Grid& grid, std::span<const float> layers) const;

    const Sweep& sweep;
    Underside underside;
    double inner_radius;
    /// From a tile's first point to any other is the sum of these two, along the move and to its left.
    std::array<Vec2, tile_side> by_column;
    std::array<Vec2, tile_side> by_row;
    Sums sums;
};

Removal Stock::Cutting::total(const Grid& grid, std::span<const float> layers) const {
    Removal removal{.volume = sums.layers * grid.cell_area(),
                    .area = static_cast<double>(layers.size()) * grid.cell_area(),
                    .depth = sums.depth,
                    .axial_depth = sums.axial_depth,
                    .place = grid.point(sums.column, sums.row),
                    .layers = layers};
    if (removal.depth == 0) return removal;
    const double run = underside.run();
    const double cell = std::sqrt(grid.cell_area());
    const double drop = sweep.from.z - sweep.to.z;
    removal.exit = 1;
    if (run < cell) {
        removal.entry = drop > removal.depth ? 1 - removal.depth / drop : 0;
        return removal;
    }
    // The cut begins when the cutter's front reaches the first cell, and ceases when its side leaves the last.
    const auto [low, high] = sums.extent;
    const double radius = sweep.cutter.radius;
    const double aside = std::max({low.y, -high.y, 0.0});
    const double first = low.x - std::sqrt(std::max(radius * radius - aside * aside, 0.0));
    // The points lie about this far apart along a cut of this width.
    const double spacing = grid.cell_area() / std::max(high.y - low.y, cell / 4);
    if (first > 2 * spacing) removal.entry = std::min(first / run, 1.0);
    if (high.x < run - 2 * spacing) removal.exit = std::max(high.x / run, removal.entry);
    // Stock on both sides with none between spans the cutter, and a round end lowers a cell in several moves.
    const double span = high.y - low.y + 2 * (radius - inner_radius) + cell / 2;
    const double cutting = std::max(run * (removal.exit - removal.entry), cell);
    removal.width = std::min({span, removal.area / cutting, 2 * radius});
    return removal;
}

Stock::Stock(const Box3& box, double cell, double tolerance)
    : box_(box),
      grid_(Grid::over({box.low.xy(), box.high.xy()}, cell)),
      tolerance_(tolerance),
      thickness_(static_cast<float>(box.size().z)),
      thinnest_bridge_(std::min(static_cast<float>(tolerance), thickness_ / 2)) {
    uncut_.heights.fill(thickness_);
    uncut_.highest = thickness_;
    uncut_.standing.fill(patch_side * patch_side);
}

template <class Visit>
void Stock::for_each_tile(const Sweep& sweep, Visit visit) const {
    const double radius = sweep.cutter.radius;
    const CellRange rows =
        grid_.rows_between(std::min(sweep.from.y, sweep.to.y) - radius, std::max(sweep.from.y, sweep.to.y) + radius);
    for (int band = rows.first / tile_side * tile_side; band < rows.end; band += tile_side) {
        std::array<CellRange, tile_side> columns{};
        CellRange all{grid_.columns, 0};
        for (int row = std::max(band, rows.first); row < std::min(band + tile_side, rows.end); ++row) {
            const CellRange under = columns_under(sweep, grid_, row);
            if (under.first >= under.end) continue;
            columns[static_cast<std::size_t>(row - band)] = under;
            all = {std::min(all.first, under.first), std::max(all.end, under.end)};
        }
        for (int column = all.first / tile_side * tile_side; column < all.end; column += tile_side)
            visit(TileCover{column, band, columns});
    }
}

const Stock::Tile* Stock::find_tile(int column, int row) const {
    const auto found = tiles_.find(key_of(column, row));
    return found == tiles_.end() ? &uncut_ : &found->second;
}

Stock::Tile& Stock::add_tile(int column, int row) {
    const auto [entry, is_new] = tiles_.try_emplace(key_of(column, row), uncut_);
    Tile& tile = entry->second;
    const int first_column = column / tile_side * tile_side;
    const int first_row = row / tile_side * tile_side;
    if (!is_new || (first_column + tile_side <= grid_.columns && first_row + tile_side <= grid_.rows)) return tile;
    for (int y = first_row; y < first_row + tile_side; ++y)
        for (int x = first_column; x < first_column + tile_side; ++x) {
            if (x < grid_.columns && y < grid_.rows) continue;
            tile.heights[index_in_tile(x, y)] = 0;
            note_cut_through(tile, index_in_tile(x, y), x, y);
        }
    return tile;
}

inline void Stock::note_cut_through(Tile& tile, std::size_t index, int column, int row) {
    const std::size_t patch =
        index / tile_side / patch_side * (tile_side / patch_side) + index % tile_side / patch_side;
    if (--tile.standing[patch] == 0) add_opening(column / patch_side, row / patch_side);
}

/// For a patch.
void Stock::add_opening(int x, int y) {
    if (x * patch_side >= grid_.columns || y * patch_side >= grid_.rows) return;
    if (!openings_.empty() && openings_.back().move == moves_ && openings_.back().row == y &&
        openings_.back().columns.end == x)
        ++openings_.back().columns.end;
    else
        openings_.push_back({y, {x, x + 1}, moves_});
}

void Stock::cut_tile(const TileCover& cover, Cutting& cutting) {
    const auto above_bottom = [bottom = box_.low.z](double z) { return static_cast<float>(std::max(z - bottom, 0.0)); };
    const float lowest = above_bottom(cutting.sweep.lowest());
    const Tile* seen = find_tile(cover.column, cover.row);
    if (seen->highest <= lowest) return;
    const Underside& underside = cutting.underside;
    const bool is_level = underside.is_level();
    const double squared_inner = cutting.inner_radius * cutting.inner_radius;
    const auto thinnest = static_cast<float>(tolerance_ / 4);
    const Underside::Offset corner = underside.offset_of(grid_.point(cover.column, cover.row));
    Cutting::Sums sums = cutting.sums;
    std::array<float, cells_a_tile> layers;
    std::size_t count = 0;
    Tile* tile = nullptr;
    for (std::size_t y = 0; y < tile_side; ++y) {
        const int row = cover.row + static_cast<int>(y);
        const int end = std::min(cover.columns[y].end - cover.column, tile_side);
        const Vec2 row_start = Vec2{corner.along, corner.left} + cutting.by_row[y];
        for (int x = std::max(cover.columns[y].first - cover.column, 0); x < end; ++x) {
            const std::size_t index = y * tile_side + static_cast<std::size_t>(x);
            const float before = seen->heights[index];
            if (before <= lowest) continue;
            const Vec2 place = row_start + cutting.by_column[static_cast<std::size_t>(x)];
            const Underside::Offset offset = underside.offset_of(place.x, place.y);
            if (!underside.covers(offset)) continue;
            const Underside::Lowest bottom = underside.lowest_over(offset);
            const float after = is_level ? lowest : above_bottom(bottom.height);
            if (after >= before) continue;

            if (tile == nullptr) seen = tile = &add_tile(cover.column, cover.row);
            tile->heights[index] = after;
            if (after <= thinnest_bridge_ && before > thinnest_bridge_)
                note_cut_through(*tile, index, cover.column + x, row);
            const float layer = layers[count++] = before - after;
            sums.layers += layer;
            if (offset.squared_distance > squared_inner || layer < thinnest) continue;
            if (layer > sums.depth)
                std::tie(sums.depth, sums.column, sums.row) = std::tuple(layer, cover.column + x, row);
            sums.axial_depth = std::max(sums.axial_depth, box_.low.z + before - bottom.tip);
            sums.extent.add(place);
        }
    }
    if (tile == nullptr) return;
    cutting.sums = sums;
    layers_.insert(layers_.end(), layers.begin(), layers.begin() + count);
    if (std::ranges::find(tile->heights, tile->highest) == tile->heights.end())
        tile->highest = std::ranges::max(tile->heights);
}

Removal Stock::cut(const Sweep& sweep) {
    Cutting cutting(sweep, grid_, tolerance_);
    layers_.clear();
    if (sweep.lowest() < box_.high.z) for_each_tile(sweep, [&](const TileCover& cover) { cut_tile(cover, cutting); });
    ++moves_;
    return cutting.total(grid_, layers_);
}

double Stock::interference(const Sweep& sweep, double ignore) const {
    const double lowest = sweep.lowest() - box_.low.z;
    double maximum = ignore;
    if (thickness_ - lowest <= maximum) return maximum;
    const Underside underside(sweep);
    for_each_tile(sweep, [&](const TileCover& cover) {
        const Tile& tile = *find_tile(cover.column, cover.row);
        for (int row = cover.row; row < cover.row + tile_side && tile.highest - lowest > maximum; ++row) {
            const CellRange columns = cover.columns[static_cast<std::size_t>(row - cover.row)];
            const int end = std::min(columns.end, cover.column + tile_side);
            for (int column = std::max(columns.first, cover.column); column < end; ++column) {
                const float height = tile.heights[index_in_tile(column, row)];
                if (height - lowest <= maximum || height <= thinnest_bridge_) continue;
                const Underside::Offset offset = underside.offset_of(grid_.point(column, row));
                if (underside.covers(offset))
                    maximum = std::max(maximum, box_.low.z + height - underside.lowest_over(offset).height);
            }
        }
    });
    return maximum;
}

double Stock::height_at(Vec2 place) const {
    const CellRange column = grid_.columns_between(place.x, place.x);
    const CellRange row = grid_.rows_between(place.y, place.y);
    if (column.first == column.end || row.first == row.end) return box_.low.z;
    return box_.low.z + find_tile(column.first, row.first)->heights[index_in_tile(column.first, row.first)];
}

double Stock::highest() const {
    const auto tiles_along = [](int cells) { return static_cast<std::size_t>((cells + tile_side - 1) / tile_side); };
    if (tiles_.size() < tiles_along(grid_.columns) * tiles_along(grid_.rows)) return box_.high.z;
    float maximum = 0;
    for (const auto& [key, tile] : tiles_) maximum = std::max(maximum, tile.highest);
    return box_.low.z + maximum;
}

Pieces Stock::pieces(std::span<const Box2> clamps) const {
    const Grid patches{grid_.origin, grid_.cell * patch_side, (grid_.columns + patch_side - 1) / patch_side,
                       (grid_.rows + patch_side - 1) / patch_side};
    return {patches, openings_, clamps};
}

/// For each row of the grid.
std::vector<std::vector<CellRange>> Stock::lower_than(const Bridge& bridge) const {
    const float within = std::min(static_cast<float>(bridge.height), thickness_);
    const float at_edge = std::clamp(static_cast<float>(bridge.edge_height), within, thickness_);
    const auto height_for = [&](int column, int row) {
        return column == 0 || row == 0 || column + 1 == grid_.columns || row + 1 == grid_.rows ? at_edge : within;
    };
    std::vector<std::pair<std::uint64_t, const Tile*>> in_order;
    in_order.reserve(tiles_.size());
    for (const auto& [key, tile] : tiles_) in_order.emplace_back(key, &tile);
    std::ranges::sort(in_order);
    std::vector<std::vector<CellRange>> rows(static_cast<std::size_t>(grid_.rows));
    for (const auto& [key, tile] : in_order) {
        const int first_row = static_cast<int>(key >> 32) * tile_side;
        const int first_column = static_cast<int>(key & 0xFFFFFFFF) * tile_side;
        for (int row = first_row; row < std::min(first_row + tile_side, grid_.rows); ++row)
            for (int column = first_column; column < std::min(first_column + tile_side, grid_.columns); ++column)
                if (tile->heights[index_in_tile(column, row)] < height_for(column, row))
                    append(rows[static_cast<std::size_t>(row)], {column, column + 1});
    }
    return rows;
}

/// Widening every opening closes the narrow bridges.
std::vector<Opening> Stock::openings_for(const Bridge& bridge) const {
    const std::vector<std::vector<CellRange>> low = lower_than(bridge);
    const int widening = std::max(static_cast<int>(std::min(bridge.width / cell(), 1.0 * grid_.rows)) - 1, 0);
    const int before = widening / 2;
    const int after = widening - before;
    std::size_t count = 0;
    for (const std::vector<CellRange>& row : low) count += row.size();
    std::vector<Opening> openings;
    openings.reserve(count + count / 4);
    std::vector<CellRange> near;
    std::vector<CellRange> joined;
    for (int row = 0; row < grid_.rows; ++row) {
        near.clear();
        joined.clear();
        for (int other = std::max(row - after, 0); other <= std::min(row + before, grid_.rows - 1); ++other)
            for (const CellRange cells : low[static_cast<std::size_t>(other)])
                near.push_back({std::max(cells.first - before, 0), std::min(cells.end + after, grid_.columns)});
        std::ranges::sort(near, {}, &CellRange::first);
        for (const CellRange cells : near) append(joined, cells);
        for (const CellRange cells : joined) openings.push_back({row, cells, 0});
    }
    return openings;
}

Pieces Stock::pieces_held_by(const Bridge& bridge, std::span<const Box2> clamps) const {
    return {grid_, openings_for(bridge), clamps};
}

}  // namespace tapecam::stock
