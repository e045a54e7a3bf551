#include "toolpath/surface/spacing.hpp"

#include <fmt/core.h>

#include <map>

#include "base/error.hpp"
#include "toolpath/surface/defaults.hpp"

namespace tapecam::toolpath::surface {
namespace {

constexpr double maximum_positions = 3e8;
constexpr double maximum_levels = 20'000;

[[noreturn]] void refuse_work(const ClSurface& surface, const std::string& what) {
    throw Error({surface.feature().model->file}, "the passes would take over " + what,
                "Give a larger --scallop, --stepover, --step-down or --tolerance, or check the --units",
                Failure::refusal);
}

[[noreturn]] void refuse_levels(const ClSurface& surface) {
    refuse_work(surface, fmt::format("{} levels", maximum_levels));
}

/// The widest spacing that is allowed at each place along one direction.
class SpacingMap {
public:
    SpacingMap(double low, double high, double widest)
        : low_(low), high_(high), widest_(widest), allowed_(bins, widest) {}

    void limit(double from, double to, double spacing) {
        if (spacing >= widest_) return;
        for (std::size_t bin = bin_of(from), last = bin_of(to); bin <= last; ++bin)
            allowed_[bin] = std::min(allowed_[bin], spacing);
    }

    /// A step may end where a closer spacing begins, however wide it is until then.
    [[nodiscard]] double next(double at) const {
        double step = widest_;
        for (std::size_t bin = bin_of(at); bin <= bin_of(at + step); ++bin) {
            const double to_bin = low_ + (high_ - low_) * static_cast<double>(bin) / bins - at;
            step = std::min(step, std::max(allowed_[bin], to_bin));
        }
        return at + step;
    }

private:
    static constexpr std::size_t bins = 4096;

    [[nodiscard]] std::size_t bin_of(double at) const {
        return static_cast<std::size_t>(std::clamp((at - low_) / (high_ - low_) * bins, 0.0, bins - 1.0));
    }

    double low_;
    double high_;
    double widest_;
    std::vector<double> allowed_;
};

/// Two passes of the cutter's round corner leave the scallop on a plane when they are this far apart along it.
double corner_spacing(const Cutter& cutter, double scallop) {
    const double ridge = std::min(scallop, cutter.corner * (1 - steep_slope_cosine));
    return 2 * std::sqrt(ridge * (2 * cutter.corner - ridge));
}

/// The rim of a flat end leaves stairs on a slope across the pass, and shallow arcs on a slope along it.
double row_spacing(const Cutter& cutter, double scallop, Vec3 normal) {
    constexpr double maximum_flat_radii = 1.6;
    const double by_corner = corner_spacing(cutter, scallop) * std::sqrt(1 - normal.y * normal.y);
    if (cutter.is_ball()) return by_corner;
    const double widest = maximum_flat_radii * cutter.flat_radius();
    const double stairs = std::abs(normal.y);
    const double arcs = length(normal.xy()) / (4 * cutter.flat_radius());
    const double divisor = stairs + std::sqrt(stairs * stairs + 4 * arcs * scallop);
    return std::max(by_corner, divisor * widest > 2 * scallop ? 2 * scallop / divisor : widest);
}

double level_spacing(const Cutter& cutter, double scallop, double upright) {
    const double by_corner = corner_spacing(cutter, scallop) * std::sqrt(1 - upright * upright);
    if (!cutter.is_flat()) return std::max(by_corner, std::min(scallop, cutter.radius));
    return upright * cutter.radius > scallop ? scallop / upright : cutter.radius;
}

/// Around the positions of the tip that touch a facet's face.
Box3 cl_bounds(const ClSurface& surface, const Facet& facet) {
    Box3 box;
    for (const Vec3 corner : facet.corners) box.add(corner - contact_offset(surface.cutter(), facet.normal));
    return box;
}

double scallop_of(const ClSurface& surface) { return surface_scallop(surface.feature(), surface.tolerance()); }

}  // namespace

double widest_spacing(const ClSurface& surface) {
    if (scallop_of(surface) == 0) return surface_stepover(surface.feature());
    return row_spacing(surface.feature().tool.cutter, scallop_of(surface), {0, 0, 1});
}

std::vector<double> row_places(const ClSurface& surface) {
    // Alone, parallel passes keep the scallop up to 60 degrees.
    const double minimum_upright = surface.feature().passes == Passes::parallel ? 0.5 : steep_slope_cosine;
    const Box2& bounds = surface.bounds();
    SpacingMap map(bounds.low.y, bounds.high.y, widest_spacing(surface));
    if (const double scallop = scallop_of(surface); scallop > 0) {
        for (const Facet& facet : surface.part().facets()) {
            if (facet.normal.z < minimum_upright) continue;
            const Box3 tips = cl_bounds(surface, facet);
            const double spacing = row_spacing(surface.feature().tool.cutter, scallop, facet.normal);
            map.limit(tips.low.y - spacing, tips.high.y + spacing, spacing);
        }
    }
    const double maximum_rows = maximum_positions * surface.tolerances().max_chord / bounds.size().x;
    std::vector<double> places;
    for (double y = map.next(bounds.low.y); y < bounds.high.y; y = map.next(y)) {
        if (static_cast<double>(places.size()) >= maximum_rows - 1) refuse_work(surface, "300 million positions");
        places.push_back(y);
    }
    // A stepover as wide as the whole surface must still give a pass.
    if (places.empty()) places.push_back(bounds.centre().y);
    return places;
}

std::vector<double> waterline_levels(const ClSurface& surface) {
    if (surface.top() <= surface.floor()) return {};
    const Cutter& cutter = surface.feature().tool.cutter;
    const double scallop = scallop_of(surface);
    // The map counts depth, so that it is walked from the top down.
    SpacingMap map(-surface.top(), -surface.floor(),
                   scallop > 0 ? level_spacing(cutter, scallop, 0) : widest_spacing(surface));
    for (const Facet& facet : surface.part().facets()) {
        if (scallop == 0 || facet.normal.z > steep_slope_cosine) continue;
        const Box3 tips = cl_bounds(surface, facet);
        const double spacing = level_spacing(cutter, scallop, facet.normal.z);
        map.limit(-tips.high.z - spacing, spacing - tips.low.z, spacing);
    }
    std::vector<double> stops = flat_levels(surface);
    stops.push_back(surface.floor());
    std::vector<double> levels;
    double level = surface.top();
    for (const double stop : stops) {
        while (level > stop + tolerance::coincident) {
            if (static_cast<double>(levels.size()) >= maximum_levels) refuse_levels(surface);
            level = std::max(stop, -map.next(-level));
            levels.push_back(level);
        }
    }
    return levels;
}

std::vector<double> roughing_levels(const ClSurface& surface, double stock_top) {
    const double step = surface_step_down(surface.feature());
    const double count = std::ceil((stock_top - surface.floor() - tolerance::coincident) / step);
    if (count > maximum_levels) refuse_levels(surface);
    std::vector<double> levels;
    for (int level = 1; level <= static_cast<int>(count); ++level)
        levels.push_back(std::max(stock_top - level * step, surface.floor()));
    return levels;
}

std::vector<double> flat_levels(const ClSurface& surface) {
    std::map<double, double, std::greater<>> areas;
    for (const Facet& facet : surface.part().facets()) {
        const auto& [a, b, c] = facet.corners;
        const double highest = std::max({a.z, b.z, c.z});
        if (highest > surface.floor() && highest - std::min({a.z, b.z, c.z}) < surface.tolerances().gap)
            areas[highest] += length(cross(b - a, c - a)) / 2;
    }
    const double minimum_area = surface.cutter().radius * surface.cutter().radius / 4;
    std::vector<double> levels;
    for (auto group = areas.begin(); group != areas.end();) {
        const double level = group->first;
        double area = 0;
        for (; group != areas.end() && group->first > level - surface.tolerances().gap; ++group) area += group->second;
        if (area >= minimum_area) levels.push_back(level);
    }
    return levels;
}

}  // namespace tapecam::toolpath::surface
