// The report of a fairing. page/fairing_page.js describes the shape of its data.
#include <fmt/core.h>

#include <algorithm>

#include "base/files.hpp"
#include "base/text.hpp"
#include "report/html/page.hpp"
#include "report/html/slopes.hpp"

namespace tapecam::report {
namespace {

constexpr std::size_t maximum_points_drawn = 120'000;
constexpr std::size_t maximum_rejected_drawn = 20'000;
constexpr std::size_t maximum_rejected_listed = 100;

/// The two axes along which the points spread most. A surface is always seen from above.
std::pair<std::size_t, std::size_t> axes_to_draw(const FairingReport& report) {
    Box3 box;
    for (const Vec3 point : report.faired) box.add(point);
    const Vec3 size = box.size();
    if (report.surface_at || size.z <= std::min(size.x, size.y)) return {0, 1};
    return {size.y <= size.x ? 0 : 1, 2};
}

/// Positive above a surface, or to the left of a curve as it is drawn.
std::vector<double> signed_residuals(const FairingReport& report) {
    const std::span<const Vec3> faired = report.faired;
    const auto [across, up] = axes_to_draw(report);
    std::vector<double> residuals(faired.size());
    for (std::size_t i = 0; i < faired.size(); ++i) {
        const Vec3 off = report.measured[i] - faired[i];
        const Vec3 along = faired[std::min(i + 1, faired.size() - 1)] - faired[i > 0 ? i - 1 : 0];
        const double side = report.surface_at ? off.z : along[across] * off[up] - along[up] * off[across];
        residuals[i] = report.probe_radius > 0 ? length(off) - report.probe_radius : std::copysign(length(off), side);
    }
    return residuals;
}

/// Of the circle through a point and its neighbours, as it is drawn; positive for a turn to the left.
double drawn_curvature(std::span<const Vec3> points, std::size_t at, std::size_t stride,
                       std::pair<std::size_t, std::size_t> axes) {
    if (points.size() <= 2 * stride) return 0;
    const std::size_t middle = std::clamp(at, stride, points.size() - 1 - stride);
    const auto flat = [&](std::size_t i) { return Vec2{points[i][axes.first], points[i][axes.second]}; };
    const Vec2 before = flat(middle) - flat(middle - stride);
    const Vec2 after = flat(middle + stride) - flat(middle);
    const double sides = length(before) * length(after) * length(before + after);
    return sides > 0 ? 2 * cross(before, after) / sides : 0;
}

Json point_data(const FairingReport& report, std::span<const double> residuals, std::size_t stride, Packer& packer) {
    constexpr double fine_steps = 1e5;
    constexpr double steps_a_curvature = 1e7;
    const auto axes = axes_to_draw(report);
    Column across(steps_a_millimetre);
    Column up(steps_a_millimetre);
    Column offs(fine_steps);
    Column distances(steps_a_millimetre);
    Column before(steps_a_curvature);
    Column after(steps_a_curvature);
    std::string rejected;
    std::size_t rejected_count = 0;
    double along = 0;
    for (std::size_t i = 0; i < residuals.size(); ++i) {
        along += i > 0 ? distance(report.faired[i - 1], report.faired[i]) : 0;
        if (i % stride != 0 && !(report.rejected[i] && ++rejected_count <= maximum_rejected_drawn)) continue;
        across.add(report.faired[i][axes.first]);
        up.add(report.faired[i][axes.second]);
        offs.add(residuals[i]);
        rejected += static_cast<char>(report.rejected[i]);
        if (report.surface_at) continue;
        distances.add(along);
        before.add(drawn_curvature(report.measured, i, stride, axes));
        after.add(drawn_curvature(report.faired, i, stride, axes));
    }
    Json json;
    json.set("axes", std::string{"XYZ"[axes.first], "XYZ"[axes.second]})
        .set("x", packer.pack(across))
        .set("y", packer.pack(up));
    json.set("residual", packer.pack(offs)).set("rejected", packer.pack(rejected));
    json.set("along", packer.pack(distances)).set("before", packer.pack(before)).set("after", packer.pack(after));
    return json;
}

std::string rejected_section(const FairingReport& report, std::span<const double> residuals, std::size_t count) {
    std::vector<std::vector<std::string>> rows;
    for (std::size_t i = 0; i < residuals.size() && rows.size() < maximum_rejected_listed; ++i)
        if (report.rejected[i])
            rows.push_back({std::to_string(i < report.lines.size() ? report.lines[i] : i + 1),
                            place_text(report.measured[i]), fixed(residuals[i], 3) + " mm"});
    return titled_section(
        count > rows.size() ? fmt::format("The first {} of {} rejected points", rows.size(), count) : "Rejected points",
        text_table({"Line", "Measured at", "Off by"}, rows));
}

}  // namespace

std::string fairing_report_html(const FairingReport& report) {
    const std::size_t count = report.faired.size();
    const auto rejected = static_cast<std::size_t>(std::count(report.rejected.begin(), report.rejected.end(), true));
    invariant(count > rejected && report.measured.size() == count && report.rejected.size() == count,
              "the report has every point before and after fairing");
    const std::vector<double> residuals = signed_residuals(report);
    const std::size_t stride = (count - 1) / maximum_points_drawn + 1;
    Packer packer;
    Json data;
    data.set("points", point_data(report, residuals, stride, packer));
    if (report.surface_at) data.set("slopes", slope_data(report, residuals, packer));

    std::vector<std::string> thinned;
    if (stride > 1)
        thinned.push_back(
            fmt::format("One point in {} is drawn, and up to {} rejected ones.", stride, maximum_rejected_drawn));
    constexpr std::size_t longest_on_a_tile = 16;
    std::vector<Figure> short_figures;
    std::vector<Figure> long_figures;
    for (const Figure& figure : report.figures)
        (figure.value.size() <= longest_on_a_tile ? short_figures : long_figures).push_back(figure);
    const std::string name = file_name_of(report.file);
    const Slots slots{
        {"file", as_text(name)},
        {"sentence",
         fmt::format("A {} through {}, of which {} rejected.", report.surface_at ? "surface" : "curve",
                     counted(count, "point"),
                     rejected == 0 ? "none was" : std::to_string(rejected) + (rejected == 1 ? " was" : " were"))},
        {"link", warnings_link(report.findings)},
        {"figures", figure_tiles(short_figures) + titled_section("In detail", figure_list(long_figures))},
        {"thinned", text_list(thinned)},
        {"rejected", rejected_section(report, residuals, rejected)},
        {"warnings", titled_section("Warnings", text_list(texts_of(report.findings)))},
    };
    return whole_page(name + " faired", filled_template("fairing.html", slots), data,
                      {"data.js", "plot.js", "chart.js", "fairing_page.js"});
}

}  // namespace tapecam::report
