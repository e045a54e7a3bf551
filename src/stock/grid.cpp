#include "stock/grid.hpp"

namespace tapecam::stock {

Grid Grid::over(const Box2& plan, double longest) {
    constexpr double maximum_in_a_row = 1 << 22;
    const Vec2 size = upper(plan.size(), Vec2{tolerance::coincident, tolerance::coincident});
    const auto count = [&](double side) { return std::clamp(std::ceil(side / longest), 1.0, maximum_in_a_row); };
    return {plan.low,
            {size.x / count(size.x), size.y / count(size.y)},
            static_cast<int>(count(size.x)),
            static_cast<int>(count(size.y))};
}

void CellSizer::add(const Sweep& sweep) {
    if (sweep.lowest() >= stock_.high.z) return;
    const double radius = sweep.cutter.radius;
    const Box2 around = Box2{lower(sweep.from, sweep.to).xy(), upper(sweep.from, sweep.to).xy()}.grown(radius);
    const Box2 within{upper(around.low, stock_.low.xy()), lower(around.high, stock_.high.xy())};
    if (within.size().x < 0 || within.size().y < 0) return;
    const double run = std::min(distance(sweep.from.xy(), sweep.to.xy()), length(within.size()));
    const double maximum = within.size().x * within.size().y;
    reached_.add(within);
    smallest_radius_ = std::min(smallest_radius_, radius);
    length_ += run;
    path_area_ += std::min(2 * radius * run, maximum);
    end_area_ += std::min(pi * radius * radius, maximum);
    ++moves_;
}

double CellSizer::cell(double wanted) const {
    constexpr double cells_a_radius = 6;
    constexpr double maximum_cells = 36e6;  // of four bytes each
    constexpr double maximum_visits = 100e6;
    constexpr double more_visits_a_move = 500;
    if (moves_ == 0) return length(stock_.size()) + 1;

    // A move brings in whole tiles, so it takes up a strip that is about a tile wider than the cutter.
    const double area = path_area_ + end_area_;
    const double margins = length_ * tile_side / maximum_cells;
    const double by_strips = margins / 2 + std::sqrt(margins * margins / 4 + area / maximum_cells);
    const double by_box = std::sqrt(reached_.size().x * reached_.size().y / maximum_cells);
    const double by_time = std::sqrt(area / (maximum_visits + more_visits_a_move * static_cast<double>(moves_)));
    return std::max({std::min(smallest_radius_ / cells_a_radius, wanted), std::min(by_strips, by_box), by_time,
                     tolerance::measuring});
}

}  // namespace tapecam::stock
