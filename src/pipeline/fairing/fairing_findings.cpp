#include "pipeline/fairing/fairing_findings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "pipeline/fairing/faired_shapes.hpp"

namespace tapecam::pipeline {
namespace {

/// "lines 4, 90, 311 and 20 more".
template <class Item, class Text>
std::string lines_text(const std::vector<Item>& items, Text text_of) {
    constexpr std::size_t maximum_listed = 50;
    std::vector<std::string> lines;
    for (std::size_t i = 0; i < std::min(items.size(), maximum_listed); ++i) lines.push_back(text_of(items[i]));
    return (items.size() == 1 ? "line " : "lines ") + joined(lines) +
           (items.size() > maximum_listed ? fmt::format(" and {} more", items.size() - maximum_listed) : "");
}

Findings findings_of_summary(const fairing::Summary& summary, std::size_t count, const std::string& file) {
    constexpr std::size_t worrying_percent = 5;
    Findings findings;
    if (summary.held > 0)
        findings.push_back(caution(
            Code::fit, file,
            fmt::format("no fair shape passes within --max-move of {}. The corrected points stop at that limit, "
                        "but the shape, and whatever is cut from it, is up to {} mm from them",
                        counted(summary.held, "point"), fixed(summary.farthest_held, 3))));
    if (100 * summary.rejected > worrying_percent * count)
        findings.push_back(
            caution(Code::outlier, file,
                    fmt::format("{}% of the points were rejected as outliers. Make sure that they are no real feature, "
                                "or give --keep-all",
                                100 * summary.rejected / count)));
    return findings;
}

void add_doubts(const fairing::FairedSurface& faired, const std::string& file, double tolerance, Findings& findings) {
    const fairing::Summary& summary = faired.summary;
    if (const auto& miss = summary.largest_miss; miss && miss->distance > tolerance) {
        const Vec3 place = as_vector(miss->place);
        const char* const cause = summary.detail_lost
                                      ? "The points hold an edge or a detail that is too fine for the surface"
                                      : "Give a smaller --smoothness, or none, to keep that shape";
        findings.push_back(caution(Code::fit, file,
                                   fmt::format("{}: the surface passes {} mm from a kept point. {}", place_text(place),
                                               fixed(miss->distance, 3), cause))
                               .at(place));
    }
    const double limit = guess_limit(summary, tolerance);
    if (const std::optional<fairing::Guess> guess = faired.surface.guess(limit)) {
        const Vec3 place = as_vector(guess->place);
        findings.push_back(
            caution(
                Code::unmeasured, file,
                fmt::format("{}: the shape changes too quickly between the points, so the surface is a guess. It "
                            "is uncertain by {} mm there, and by over {} mm on {} mm2 in all. Measure those places "
                            "more densely; tapecam fair --report maps them",
                            place_text(place), fixed(guess->uncertainty, 3), fixed(limit, 3), fixed(guess->area, 1)))
                .at(place));
    }
}

void add_holes(const fairing::Surface& surface, const std::string& file, Findings& findings) {
    constexpr std::size_t maximum_listed = 10;
    std::vector<fairing::Hole> holes = surface.holes();
    std::ranges::stable_sort(holes, std::greater<>(), &fairing::Hole::area);
    for (std::size_t i = 0; i < std::min(holes.size(), maximum_listed); ++i)
        findings.push_back(caution(
            Code::unmeasured, file,
            fmt::format("{}: a hole of {} mm2 has no points, so it has no surface and is not machined. A larger "
                        "--max-gap bridges it",
                        place_text(Vec2{holes[i].x, holes[i].y}), fixed(holes[i].area, 1))));
    if (holes.size() > maximum_listed)
        findings.push_back(
            caution(Code::unmeasured, file,
                    fmt::format("so too for {}", counted(holes.size() - maximum_listed, "smaller hole"))));
}

void add_lone_points(const fairing::FairedSurface& faired, const PointSet& measured, const std::string& file,
                     Findings& findings) {
    std::vector<std::uint32_t> lines;
    for (std::size_t i = 0; i < faired.points.size(); ++i)
        if (!faired.rejected[i] && !faired.surface.covers(faired.points[i].x, faired.points[i].y))
            lines.push_back(measured.lines[i]);
    if (!lines.empty())
        findings.push_back(caution(Code::unmeasured, file,
                                   lines_text(lines, [](std::uint32_t line) { return std::to_string(line); }) +
                                       ": too far from other points, so the surface does not reach there. A larger "
                                       "--max-gap bridges the gap"));
}

template <class Faired, class Miss>
std::vector<Outlier> outliers_by(const Faired& faired, const PointSet& measured, Miss miss_of) {
    std::vector<Outlier> outliers;
    for (std::size_t i = 0; i < faired.rejected.size(); ++i)
        if (faired.rejected[i])
            outliers.push_back({measured.lines[i], measured.points[i],
                                miss_of(as_vector(faired.contacts[i]) - as_vector(faired.points[i]))});
    return outliers;
}

}  // namespace

double guess_limit(const fairing::Summary& summary, double tolerance) {
    constexpr double deviations = 3;
    return std::max(tolerance, deviations * summary.noise);
}

Findings findings_of(const fairing::FairedSurface& faired, const PointSet& measured, const std::string& file,
                     double tolerance) {
    Findings findings = findings_of_summary(faired.summary, faired.points.size(), file);
    add_doubts(faired, file, tolerance, findings);
    add_holes(faired.surface, file, findings);
    add_lone_points(faired, measured, file, findings);
    return findings;
}

Findings findings_of(const fairing::FairedCurve& faired, const std::string& file) {
    const fairing::Summary& summary = faired.summary;
    Findings findings = findings_of_summary(summary, faired.points.size(), file);
    if (summary.detail_lost)
        findings.push_back(caution(
            Code::fit, file,
            fmt::format("the points hold finer detail or sharper edges than the fair shape, which is up to {} mm "
                        "from them",
                        fixed(std::max(summary.largest_move, summary.farthest_held), 3))));
    return findings;
}

std::vector<Outlier> outliers_of(const fairing::FairedSurface& faired, const PointSet& measured) {
    return outliers_by(faired, measured, [](Vec3 off) { return off.z; });
}

std::vector<Outlier> outliers_of(const fairing::FairedCurve& faired, const PointSet& measured) {
    return outliers_by(faired, measured, [](Vec3 off) { return length(off); });
}

std::vector<report::Figure> fairing_figures(std::size_t count, const std::vector<Outlier>& outliers,
                                            const fairing::Summary& summary) {
    const std::string lines = lines_text(outliers, [](const Outlier& outlier) {
        return fmt::format("{} ({} mm)", outlier.line, fixed(outlier.miss, 3));
    });
    const std::optional<fairing::Hollow>& hollow = summary.tightest_hollow;
    return {{"points", std::to_string(count)},
            {"noise", fixed(summary.noise, 4) + " mm"},
            {"smoothness", fixed(summary.smoothness, 1) + " mm"},
            {"RMS move", fixed(summary.rms_move, 4) + " mm"},
            {"largest move", fixed(summary.largest_move, 4) + " mm"},
            {"rejected", outliers.empty() ? "none" : fmt::format("{}: {}", outliers.size(), lines)},
            {"tightest hollow", hollow ? fmt::format("radius {} mm: no larger ball fits at {}",
                                                     fixed(hollow->radius, 2), place_text(as_vector(hollow->place)))
                                       : "none: any ball fits"}};
}

}  // namespace tapecam::pipeline
