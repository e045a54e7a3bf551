#include "toolpath/surface/surface_steps.hpp"

#include <fmt/core.h>

#include "base/parallel.hpp"
#include "base/text.hpp"
#include "toolpath/surface/linker.hpp"
#include "toolpath/surface/spacing.hpp"
#include "toolpath/surface/trace.hpp"
#include "toolpath/surface/waterlines.hpp"

namespace tapecam::toolpath {
namespace surface {
namespace {

/// The cosine of 60 degrees. The ends of a parallel pass that are steeper are left to the waterlines.
constexpr double steepest_end = 0.5;

/// Which stands of a row are cut, and how deep.
struct Band {
    double top = infinity;      ///< only those below this
    double bottom = -infinity;  ///< none deeper than this
    bool trims_ends = true;
};

std::vector<Pass> passes_in(const Ground& ground, const std::vector<Stand>& row, const Band& band) {
    const auto is_cut = [&](const Stand& stand) { return stand.wanted && stand.tip.z < band.top; };
    const auto is_trimmed = [&](const Stand& stand) {
        return band.trims_ends && stand.normal.z < steepest_end && stand.tip.z > band.bottom;
    };
    std::vector<Pass> passes;
    for (auto end = row.begin(); end != row.end();) {
        auto first = std::find_if(end, row.end(), is_cut);
        auto last = end = std::find_if_not(first, row.end(), is_cut);
        first = std::find_if_not(first, last, is_trimmed);
        while (last != first && is_trimmed(*(last - 1))) --last;
        if (first == last) continue;
        std::vector<Vec3> points;
        for (; first != last; ++first)
            points.push_back(at_height(first->tip.xy(), std::max(first->tip.z, band.bottom)));
        passes.push_back({thinned(points, ground.fineness().thinning)});
    }
    return passes;
}

/// For each band, the parallel passes in it. Each row is traced once.
std::vector<std::vector<Pass>> parallel_passes(const Ground& ground, const std::vector<Band>& bands,
                                               const Progress& progress) {
    const std::vector<double> places = row_places(ground);
    constexpr std::size_t maximum_passes = 5'000'000;
    if (places.size() * bands.size() > maximum_passes)
        throw Error({ground.operation().feature.model->file}, "there would be over 5 million passes",
                    "Give a larger --scallop, --stepover or --step-down", Failure::refusal);
    std::vector<std::vector<std::vector<Pass>>> by_row(places.size());
    parallel_for(places.size(), [&](std::size_t row) {
        progress("planning parallel passes", static_cast<double>(row) / static_cast<double>(places.size()));
        const std::vector<Stand> stands = trace_row(ground, places[row]);
        for (const Band& band : bands) by_row[row].push_back(passes_in(ground, stands, band));
    });
    std::vector<std::vector<Pass>> by_band(bands.size());
    for (std::vector<std::vector<Pass>>& row : by_row)
        for (std::size_t band = 0; band < bands.size(); ++band)
            std::ranges::move(row[band], std::back_inserter(by_band[band]));
    return by_band;
}

/// Says where the largest facet lies that the chosen kind of pass does not serve.
void warn_of_other_slopes(const Ground& ground, Findings& findings) {
    const bool parallel = ground.operation().feature.passes == Passes::parallel;
    double largest = 0;
    Vec3 place;
    for (const Facet& facet : ground.part().facets()) {
        const auto& [a, b, c] = facet.corners;
        const double area = length(cross(b - a, c - a));
        if ((facet.normal.z < watershed) != parallel || area <= largest || std::max({a.z, b.z, c.z}) <= ground.floor())
            continue;
        largest = area;
        place = ground.in_job((a + b + c) / 3) - Vec3{0, 0, ground.operation().feature.allowance};
    }
    if (largest == 0) return;
    findings.push_back(
        caution(Code::not_cut, ground.operation().feature.model->file,
                fmt::format("slopes {} 45 degrees, as at {}, are not finished. --passes both finishes them",
                            parallel ? "over" : "under", place_text(place)))
            .at(place));
}

void finish(const Ground& ground, Linker& linker, Findings& findings, const Progress& progress) {
    const Passes kinds = ground.operation().feature.passes;
    if (kinds != Passes::both) warn_of_other_slopes(ground, findings);
    const std::vector<double> levels = kinds == Passes::parallel ? std::vector<double>{} : waterline_levels(ground);
    std::vector<Pass> rows;
    if (kinds != Passes::waterline)
        rows = std::move(parallel_passes(ground, {{.trims_ends = kinds == Passes::both}}, progress)[0]);
    // Walls first and from the top down, so that the parallel passes do not run into the stock that stands on them.
    linker.cut_downwards(waterlines(ground, levels, progress));
    linker.cut_all(std::move(rows));
}

/// Each level is cleared in parallel passes, and then its walls are followed.
void rough(const Ground& ground, double stock_top, Linker& linker, const Progress& progress) {
    const std::vector<double> levels = roughing_levels(ground, stock_top);
    const auto level_above = [&](std::size_t level) { return level == 0 ? stock_top : levels[level - 1]; };
    std::vector<Band> bands;
    for (std::size_t i = 0; i < levels.size(); ++i)
        bands.push_back({level_above(i) - ground.fineness().thinning, levels[i]});
    std::vector<std::vector<Pass>> rows = parallel_passes(ground, bands, progress);

    std::vector<double> wall_levels = flat_levels(ground);
    std::erase_if(wall_levels, [&](double level) { return level >= stock_top; });
    wall_levels.insert(wall_levels.end(), levels.begin(), levels.end());
    std::ranges::sort(wall_levels, std::greater<>());
    wall_levels.erase(std::unique(wall_levels.begin(), wall_levels.end()), wall_levels.end());
    std::vector<std::vector<Pass>> walls = waterlines(ground, wall_levels, progress);

    for (std::size_t i = 0, wall = 0; i < levels.size(); ++i) {
        linker.cut_all(std::move(rows[i]), level_above(i));
        for (; wall < walls.size() && wall_levels[wall] >= levels[i]; ++wall)
            linker.cut_all(std::move(walls[wall]), level_above(i));
    }
}

void require_sound_request(const Job& job, const Operation& operation) {
    const double top = operation.feature.model->mesh.bounds().high.z + operation.feature.allowance;
    if (job.setup.safe_z <= top)
        throw Error({job.setup.file, "--safe-z"},
                    "the safe height is not above the part and its allowance, Z " + fixed(top, 3),
                    "Give a greater one");
    if (operation.feature.stepover > 2 * operation.feature.tool.cutter.radius)
        throw Error({job.setup.file, "--stepover"},
                    "the stepover is wider than the cutter, so strips would be left standing", "Give a smaller one");
}

}  // namespace
}  // namespace surface

program::Program plan_surface(const Job& job, const Operation& operation, Findings& findings,
                              const Progress& progress) {
    surface::require_sound_request(job, operation);
    const surface::Ground ground(job, operation);
    surface::Linker linker(job, ground);
    if (operation.feature.kind == OperationKind::finish) {
        surface::finish(ground, linker, findings, progress);
    } else {
        if (operation.strategy.entry == Entry::helix)
            findings.push_back(note(Code::entry, "", "rough enters by a ramp along its pass, in place of a helix"));
        surface::rough(ground, job.specification().stock_bounds().high.z, linker, progress);
    }
    return std::move(linker).finish();
}

}  // namespace tapecam::toolpath
