#include "pipeline/fairing/faired_shapes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/files.hpp"
#include "base/text.hpp"
#include "pipeline/sources/reading.hpp"

namespace tapecam::pipeline {
namespace {

enum class SectionEnds { automatic, open, closed };

fairing::Options chosen_fairing(const options::Choices& settings, Log& log) {
    const bool curve = settings.is_on("curve");
    if (const options::Given* given = settings.find(curve ? "max-gap" : "ends"))
        given->reject("would have no effect",
                      curve ? "Leave it out; it is for surfaces" : "Leave it out, or add --curve");
    fairing::Options chosen;
    chosen.smoothness = settings.number("smoothness");
    chosen.max_move = settings.number("max-move");
    chosen.max_gap = settings.number("max-gap");
    chosen.probe_radius = settings.number("probe-radius").value_or(0);
    if (!curve && chosen.probe_radius < 0)
        settings.find("probe-radius")->reject("is negative", "A surface is probed from above; --up chooses the side");
    if (const SectionEnds ends = settings.word("ends", SectionEnds::automatic); ends != SectionEnds::automatic)
        chosen.closed = ends == SectionEnds::closed;
    chosen.progress = [progress = log.progress()](double fraction) { progress("fairing", fraction); };
    return chosen;
}

const char* remedy_for(fairing::Fault fault) {
    switch (fault) {
        case fairing::Fault::too_few: return "Measure more points";
        case fairing::Fault::collinear:
            return "Add --curve if they are one section, or choose the tool's direction with --up";
        case fairing::Fault::no_height_field:
            return "Choose the tool's direction with --up, or keep only the points of one side";
        case fairing::Fault::too_fine: return "Give a larger --tolerance, or check the --units";
        case fairing::Fault::bad_option: return "Give a larger --max-gap";
        case fairing::Fault::not_finite: break;
    }
    return "Mend or remove it";
}

template <class Work>
auto naming_file(const std::string& file, Work work) {
    try {
        return work();
    } catch (const fairing::Error& error) {
        throw Error({file}, error.what(), remedy_for(error.fault()),
                    error.fault() == fairing::Fault::too_fine ? Failure::refusal : Failure::bad_input);
    }
}

std::vector<fairing::Point> fairing_points(const PointSet& measured) {
    std::vector<fairing::Point> points;
    points.reserve(measured.points.size());
    for (const Vec3 point : measured.points) points.push_back({point.x, point.y, point.z});
    return points;
}

/// "lines 4, 90, 311 and 20 more".
template <class Chosen>
std::string lines_where(const PointSet& measured, Chosen chosen) {
    constexpr std::size_t maximum_listed = 50;
    std::vector<std::string> lines;
    std::size_t count = 0;
    for (std::size_t i = 0; i < measured.points.size(); ++i)
        if (chosen(i) && ++count <= maximum_listed) lines.push_back(std::to_string(measured.lines[i]));
    if (count == 0) return "";
    return (count == 1 ? "line " : "lines ") + joined(lines) +
           (count > maximum_listed ? fmt::format(" and {} more", count - maximum_listed) : "");
}

void warn_of_fit(const std::string& file, const fairing::Summary& summary, std::size_t count, Log& log) {
    constexpr std::size_t worrying_percent = 5;
    if (summary.held > 0)
        log.add(caution(
            Code::fit, file,
            fmt::format("no fair shape passes within --max-move of {}. The corrected points stop at that limit, "
                        "but the shape, and whatever is cut from it, is up to {} mm from them",
                        counted(summary.held, "point"), fixed(summary.farthest_held, 3))));
    if (summary.detail_lost)
        log.add(caution(
            Code::fit, file,
            fmt::format("the points hold finer detail or sharper edges than the fair shape, which is up to {} mm "
                        "from them",
                        fixed(std::max(summary.largest_move, summary.farthest_held), 3))));
    if (100 * summary.rejected > worrying_percent * count)
        log.add(
            caution(Code::outlier, file,
                    fmt::format("{}% of the points were rejected as outliers. Make sure that they are no real feature",
                                100 * summary.rejected / count)));
}

void warn_of_holes(const std::string& file, std::vector<fairing::Hole> holes, Log& log) {
    constexpr std::size_t maximum_listed = 10;
    std::ranges::stable_sort(holes, std::greater<>(), &fairing::Hole::area);
    for (std::size_t i = 0; i < std::min(holes.size(), maximum_listed); ++i)
        log.add(caution(
            Code::unmeasured, file,
            fmt::format("{}: a hole of {} mm2 has no points, so it has no surface and is not machined. A larger "
                        "--max-gap bridges it",
                        place_text(Vec2{holes[i].x, holes[i].y}), fixed(holes[i].area, 1))));
    if (holes.size() > maximum_listed)
        log.add(caution(Code::unmeasured, file,
                        fmt::format("so too for {}", counted(holes.size() - maximum_listed, "smaller hole"))));
}

void say_fairing(const std::string& file, const PointSet& measured, const std::vector<bool>& rejected,
                 const fairing::Summary& summary, Log& log) {
    log.say(input_name(file) + ": faired");
    for (const auto& [label, value] : fairing_figures(measured, rejected, summary))
        log.say(fmt::format("  {:17}{}", label, value));
}

}  // namespace

fairing::FairedSurface faired_surface(const PointSet& measured, const std::string& file,
                                      const options::Choices& settings, Log& log) {
    fairing::FairedSurface faired = naming_file(
        file, [&] { return fairing::fair_surface(fairing_points(measured), chosen_fairing(settings, log)); });
    warn_of_fit(file, faired.summary, measured.points.size(), log);
    warn_of_holes(file, faired.surface.holes(), log);
    const std::string lone = lines_where(measured, [&](std::size_t i) {
        return !faired.rejected[i] && !faired.surface.covers(faired.points[i].x, faired.points[i].y);
    });
    if (!lone.empty())
        log.add(caution(
            Code::unmeasured, file,
            fmt::format("{}: too far from other points, so the surface does not reach there. A larger --max-gap "
                        "bridges the gap",
                        lone)));
    return faired;
}

fairing::FairedCurve faired_curve(const PointSet& measured, const std::string& file, const options::Choices& settings,
                                  Log& log) {
    fairing::FairedCurve faired =
        naming_file(file, [&] { return fairing::fair_curve(fairing_points(measured), chosen_fairing(settings, log)); });
    warn_of_fit(file, faired.summary, measured.points.size(), log);
    return faired;
}

Mesh mesh_of(const fairing::Surface& surface, const std::string& file, double tolerance) {
    Mesh mesh;
    mesh.error = tolerance::for_meshing(tolerance);
    fairing::Triangles triangles = naming_file(file, [&] { return surface.triangles(mesh.error); });
    mesh.vertices.reserve(triangles.vertices.size());
    for (const fairing::Point vertex : triangles.vertices) mesh.vertices.push_back(as_vector(vertex));
    mesh.faces = std::move(triangles.faces);
    return mesh;
}

std::vector<report::Figure> fairing_figures(const PointSet& measured, const std::vector<bool>& rejected,
                                            const fairing::Summary& summary) {
    const std::string lines = lines_where(measured, [&](std::size_t i) { return rejected[i]; });
    const std::optional<fairing::Hollow>& hollow = summary.tightest_hollow;
    return {{"points", std::to_string(measured.points.size())},
            {"noise", fixed(summary.noise, 4) + " mm"},
            {"smoothness", fixed(summary.smoothness, 1) + " mm"},
            {"RMS move", fixed(summary.rms_move, 4) + " mm"},
            {"largest move", fixed(summary.largest_move, 4) + " mm"},
            {"rejected", lines.empty() ? "none" : fmt::format("{}: {}", summary.rejected, lines)},
            {"tightest hollow", hollow ? fmt::format("radius {} mm: no larger ball fits at {}",
                                                     fixed(hollow->radius, 2), place_text(as_vector(hollow->place)))
                                       : "none: any ball fits"}};
}

Model faired_model(const PointSet& measured, const std::string& file, const options::Choices& settings, Log& log) {
    const fairing::FairedSurface faired = faired_surface(measured, file, settings, log);
    say_fairing(file, measured, faired.rejected, faired.summary, log);
    const double tolerance = tolerance_of(settings);
    Model model{mesh_of(faired.surface, file, tolerance), std::make_shared<fairing::Surface>(faired.surface), file};
    model.mesh.units = measured.units;
    return model;
}

Drawing faired_drawing(const PointSet& measured, const std::string& file, const options::Choices& settings, Log& log) {
    // A profile is cut as seen from above, which shows a section truly only if it is nearly level.
    constexpr double steepest_section = 0.1;
    const fairing::FairedCurve faired = faired_curve(measured, file, settings, log);
    say_fairing(file, measured, faired.rejected, faired.summary, log);
    const double tolerance = tolerance_of(settings);
    Drawing drawing{.file = file, .units = measured.units, .error = tolerance::for_curves(tolerance)};
    Contour contour{.closed = faired.curve.closed()};
    Box3 box;
    for (const fairing::Point point : naming_file(file, [&] { return faired.curve.polyline(drawing.error); })) {
        contour.vertices.push_back({{point.x, point.y}});
        box.add(as_vector(point));
    }
    if (box.size().z > steepest_section * std::min(box.size().x, box.size().y) + tolerance)
        throw Error({file}, fmt::format("the section does not lie flat: it rises by {} mm", fixed(box.size().z, 3)),
                    "Give the axis that stands across it with --up");
    if (contour.closed) {
        drawing.loops.push_back({std::move(contour)});
        nest(drawing.loops);
    } else {
        drawing.chains.push_back({std::move(contour)});
    }
    return drawing;
}

}  // namespace tapecam::pipeline
