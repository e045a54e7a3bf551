#include "stock/pieces.hpp"

namespace tapecam::stock {

Pieces::Pieces(const Grid& grid, std::vector<Opening> openings, std::span<const Box2> clamps) : grid_(grid) {
    lay_out(std::move(openings));
    std::vector<std::uint64_t> order;  // of the openings: the move, and then the stretch
    for (Stretch& stretch : stretches_) {
        if (stretch.opened == never)
            close(stretch, clamps);
        else
            order.push_back(std::uint64_t{stretch.opened} << 32 | stretch.parent);
    }
    double cells = 1.0 * grid.columns * grid.rows;
    for (const Stretch& stretch : stretches_)
        if (!stretches_[root_of(stretch)].held) cells -= stretch.columns.end - stretch.columns.first;
    held_area_ = cells * grid.cell_area();

    std::ranges::sort(order, std::greater{});
    for (const std::uint64_t entry : order) close(stretches_[entry & never], clamps);
}

void Pieces::lay_out(std::vector<Opening> openings) {
    if (openings.empty()) return;
    std::ranges::sort(openings, {}, [](const Opening& opening) {
        return static_cast<std::uint64_t>(opening.row) << 32 | static_cast<std::uint64_t>(opening.columns.first);
    });
    const auto add = [&](int row, CellRange columns, std::uint32_t opened) {
        if (columns.first < columns.end)
            stretches_.push_back({row, columns, opened, static_cast<std::uint32_t>(stretches_.size())});
    };
    std::size_t count = 2;
    for (std::size_t i = 1; i < openings.size(); ++i)
        count += openings[i].row != openings[i - 1].row                    ? 3
                 : openings[i].columns.first > openings[i - 1].columns.end ? 2
                                                                           : 1;
    stretches_.reserve(count + 1);
    first_row_ = openings.front().row;
    auto next = openings.begin();
    for (int row = first_row_; next != openings.end(); ++row) {
        int column = 0;
        for (; next != openings.end() && next->row == row; ++next) {
            add(row, {column, next->columns.first}, never);
            add(row, next->columns, next->move);
            column = next->columns.end;
        }
        if (column > 0) add(row, {column, grid_.columns}, never);
        row_starts_.push_back(static_cast<std::uint32_t>(stretches_.size()));
    }
}

/// None in a row that has no opening, or is not in the grid.
std::span<const Pieces::Stretch> Pieces::stretches_of(int row, CellRange columns) const {
    const auto index = static_cast<std::size_t>(row - first_row_);
    if (row < first_row_ || index + 1 >= row_starts_.size()) return {};
    const auto end = stretches_.begin() + row_starts_[index + 1];
    const auto first = std::partition_point(stretches_.begin() + row_starts_[index], end, [&](const Stretch& stretch) {
        return stretch.columns.end <= columns.first;
    });
    return {first,
            std::find_if(first, end, [&](const Stretch& stretch) { return stretch.columns.first >= columns.end; })};
}

const Pieces::Stretch* Pieces::stretch_at(Vec2 place) const {
    const CellRange rows = grid_.rows_between(place.y, place.y);
    const CellRange columns = grid_.columns_between(place.x, place.x);
    if (rows.first == rows.end || columns.first == columns.end) return nullptr;
    const std::span<const Stretch> found = stretches_of(rows.first, columns);
    return found.empty() ? nullptr : found.data();
}

/// The smaller piece always joins the larger, so the way is short.
std::uint32_t Pieces::root_of(const Stretch& stretch) const {
    std::uint32_t at = stretch.parent;
    while (stretches_[at].parent != at) at = stretches_[at].parent;
    return at;
}

void Pieces::close(Stretch& stretch, std::span<const Box2> clamps) {
    const auto [first, end] = stretch.columns;
    stretch.closed = true;
    stretch.cells = static_cast<float>(end - first);
    const Box2 plan{grid_.origin + Vec2{first * grid_.cell.x, stretch.row * grid_.cell.y},
                    grid_.origin + Vec2{end * grid_.cell.x, (stretch.row + 1) * grid_.cell.y}};
    if (first == 0 || end == grid_.columns ||
        std::ranges::any_of(clamps, [&](const Box2& clamp) { return clamp.overlaps(plan); }))
        hold(stretch, stretch.opened);
    if (first > 0) join(stretch, (&stretch)[-1], stretch.opened);
    if (end < grid_.columns) join(stretch, (&stretch)[1], stretch.opened);
    for (const int row : {stretch.row - 1, stretch.row + 1}) {
        const std::span<const Stretch> beside = stretches_of(row, stretch.columns);
        if (beside.empty()) hold(stretch, stretch.opened);
        for (const Stretch& other : beside) join(stretch, other, stretch.opened);
    }
}

void Pieces::hold(const Stretch& stretch, std::uint32_t move) {
    Stretch& root = stretches_[root_of(stretch)];
    if (!root.held) root.freed = move;
    root.held = true;
}

void Pieces::join(const Stretch& one, const Stretch& other, std::uint32_t move) {
    if (!other.closed) return;
    Stretch* larger = &stretches_[root_of(one)];
    Stretch* smaller = &stretches_[root_of(other)];
    if (larger->held || smaller->held) {
        hold(*larger, move);
        hold(*smaller, move);
    } else if (larger != smaller) {
        if (larger->cells < smaller->cells) std::swap(larger, smaller);
        smaller->parent = larger->parent;
        larger->cells += smaller->cells;
    }
}

bool Pieces::has_stock_at(Vec2 place) const {
    const Box2 plan{grid_.origin, grid_.origin + Vec2{grid_.columns * grid_.cell.x, grid_.rows * grid_.cell.y}};
    const Stretch* stretch = stretch_at(place);
    return plan.contains(place) && (stretch == nullptr || stretch->opened == never);
}

std::optional<LoosePiece> Pieces::loose_at(Vec2 place) const {
    const Stretch* stretch = stretch_at(place);
    if (stretch == nullptr) return std::nullopt;
    const Stretch& root = stretches_[root_of(*stretch)];
    if (root.freed == never) return std::nullopt;
    return LoosePiece{root.parent, root.freed, root.cells * grid_.cell_area()};
}

}  // namespace tapecam::stock
