// The measured points have no normals. The surface through them is the faired one plus the residuals, so its slope
// is the faired slope plus that of a plane fitted to the residuals of the nearest points.
#include "report/html/slopes.hpp"

#include <array>

namespace tapecam::report {
namespace {

constexpr double slope_grid_cells = 90'000;

/// Weighted least squares for a plane through values around one place.
class LocalPlane {
public:
    void add(Vec2 offset, double value, double weight) {
        weight_ += weight;
        offsets_ += offset * weight;
        squares_ += Vec3{offset.x * offset.x, offset.x * offset.y, offset.y * offset.y} * weight;
        values_ += Vec3{offset.x, offset.y, 1} * (value * weight);
    }

    /// `damping` makes it level across a line of points, which say nothing of that direction.
    [[nodiscard]] Vec2 slope(double damping) const {
        if (weight_ == 0) return {};
        const Vec2 mean = offsets_ / weight_;
        const Vec3 spread =
            squares_ / weight_ - Vec3{mean.x * mean.x - damping, mean.x * mean.y, mean.y * mean.y - damping};
        const Vec2 trend = (values_.xy() - mean * values_.z) / weight_;
        return Vec2{spread.z * trend.x - spread.y * trend.y, spread.x * trend.y - spread.y * trend.x} /
               (spread.x * spread.z - spread.y * spread.y);
    }

private:
    double weight_ = 0;
    Vec2 offsets_;
    Vec3 squares_;
    Vec3 values_;
};

struct SlopeGrid {
    Box2 box;
    double cell;
    std::array<std::size_t, 2> counts;

    explicit SlopeGrid(const Box2& bounds) : box(bounds) {
        constexpr double maximum_along_a_side = 1000;
        const Vec2 size = box.size();
        cell = std::max({std::sqrt(size.x * size.y / slope_grid_cells), length(size) / maximum_along_a_side,
                         tolerance::coincident});
        counts = {static_cast<std::size_t>(size.x / cell) + 1, static_cast<std::size_t>(size.y / cell) + 1};
    }

    [[nodiscard]] Vec2 place(std::size_t column, std::size_t row) const {
        return box.low + Vec2{static_cast<double>(column), static_cast<double>(row)} * cell;
    }
    [[nodiscard]] std::size_t index(Vec2 point, std::size_t axis) const {
        return std::min(static_cast<std::size_t>(std::max(0.0, (point - box.low)[axis] / cell + 0.5)),
                        counts[axis] - 1);
    }
};

std::vector<LocalPlane> residual_planes(const FairingReport& report, std::span<const double> residuals,
                                        const SlopeGrid& grid, double width) {
    const Vec2 reach = Box2::filled(3 * width);
    std::vector<LocalPlane> planes(grid.counts[0] * grid.counts[1]);
    for (std::size_t i = 0; i < residuals.size(); ++i) {
        const Vec2 at = report.faired[i].xy();
        for (std::size_t row = grid.index(at - reach, 1); row <= grid.index(at + reach, 1); ++row) {
            for (std::size_t column = grid.index(at - reach, 0); column <= grid.index(at + reach, 0); ++column) {
                const Vec2 offset = at - grid.place(column, row);
                planes[row * grid.counts[0] + column].add(offset, residuals[i],
                                                          std::exp(-squared_length(offset / width) / 2));
            }
        }
    }
    return planes;
}

/// Of several places in a cell, since the strip of doubt along a wall may be narrower than that.
double largest_uncertainty(const FairingReport& report, Vec2 middle, double cell) {
    double largest = 0;
    for (const double x : {-cell / 3, 0.0, cell / 3})
        for (const double y : {-cell / 3, 0.0, cell / 3})
            if (const std::optional<SurfaceSample> sample = report.surface_at(middle + Vec2{x, y}))
                largest = std::max(largest, sample->uncertainty);
    return largest;
}

}  // namespace

Json slope_data(const FairingReport& report, std::span<const double> residuals, Packer& packer) {
    Box2 box;
    for (std::size_t i = 0; i < report.faired.size(); ++i)
        if (!report.rejected[i]) box.add(report.faired[i].xy());
    const SlopeGrid grid(box);
    // Just wide enough to take in a point's nearest neighbours, so that the noise is shown and not smoothed away.
    constexpr double width_in_spacings = 0.6;
    constexpr double damping_fraction = 0.05;
    const double spacing = std::sqrt(box.size().x * box.size().y / static_cast<double>(residuals.size()));
    const double width = width_in_spacings * std::max(spacing, grid.cell);
    const std::vector<LocalPlane> planes = residual_planes(report, residuals, grid, width);

    constexpr double steps_a_slope = 1e5;
    constexpr double steepest_normal = 0.05;
    std::vector<Column> columns(4, Column(steps_a_slope));
    Column uncertainties(steps_a_slope);
    std::string covered;
    for (std::size_t i = 0; i < planes.size(); ++i) {
        const Vec2 place = grid.place(i % grid.counts[0], i / grid.counts[0]);
        const std::optional<SurfaceSample> sample = report.surface_at(place);
        const Vec3 normal = sample ? sample->normal : Vec3{0, 0, 1};
        uncertainties.add(sample ? largest_uncertainty(report, place, grid.cell) : 0);
        covered += static_cast<char>(sample.has_value());
        const double upward = std::max(std::abs(normal.z), steepest_normal);
        const Vec2 after = sample ? -normal.xy() / upward : Vec2{};
        const Vec2 before = sample ? after + planes[i].slope(damping_fraction * width * width) / upward : Vec2{};
        for (std::size_t axis = 0; axis < 2; ++axis) {
            columns[axis].add(before[axis]);
            columns[2 + axis].add(after[axis]);
        }
    }
    const auto pair = [&](std::size_t first) {
        Json both = Json::list();
        both.add(packer.pack(columns[first])).add(packer.pack(columns[first + 1]));
        return both;
    };
    Json json;
    json.set("low", box.low).set("cell", grid.cell).set("columns", grid.counts[0]).set("rows", grid.counts[1]);
    json.set("covered", packer.pack(covered)).set("before", pair(0)).set("after", pair(2));
    json.set("uncertainty", packer.pack(uncertainties)).set("guessLimit", report.guess_limit);
    return json;
}

}  // namespace tapecam::report
