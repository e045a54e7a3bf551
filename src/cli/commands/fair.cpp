// tapecam fair: noisy measured points to a fair surface or section, with its tangents.
#include <fmt/core.h>

#include "base/files.hpp"
#include "base/output_file.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/fairing_options.hpp"
#include "cli/part_options.hpp"
#include "cli/step_shapes.hpp"
#include "report/html/report.hpp"
#include "solid/solid.hpp"

namespace tapecam::cli {
namespace {

enum class FairOutput { none, table, mesh, spline };

FairOutput fair_output_of(const Arguments& arguments) {
    if (!arguments.has("output")) return FairOutput::none;
    require_different_files(arguments.files[0], *arguments.text("output"));
    const std::string extension = extension_of(*arguments.text("output"));
    if (extension == ".csv") return FairOutput::table;
    if (extension == ".step" || extension == ".stp") return FairOutput::spline;
    if (extension != ".stl")
        arguments.reject("output", "is of no kind that fair writes", "Name it .csv, .stl or .step");
    if (arguments.has("curve"))
        arguments.reject("output", "is a mesh, and a section has no area", "Name it .csv or .step");
    return FairOutput::mesh;
}

void append_cells(std::string& row, fairing::Point point, int decimals) {
    for (const double value : {point.x, point.y, point.z}) {
        append_fixed(row, value, decimals);
        row += ',';
    }
}

/// `append_tangents(row, point)` adds the columns between the place and the outlier's flag.
template <class Faired, class AppendTangents>
void write_faired_table(const std::string& path, std::string_view header, const Faired& faired,
                        AppendTangents append_tangents) {
    constexpr int place_decimals = 5;
    constexpr std::size_t rows_in_chunk = 2048;
    OutputFile file(path);
    file.write(header);
    std::vector<std::string> chunks(4 * thread_count());
    for (std::size_t done = 0; done < faired.points.size(); done += chunks.size() * rows_in_chunk) {
        parallel_for(chunks.size(), [&](std::size_t chunk) {
            std::string text = std::move(chunks[chunk]);
            text.clear();
            const std::size_t first = done + chunk * rows_in_chunk;
            for (std::size_t i = first; i < std::min(first + rows_in_chunk, faired.points.size()); ++i) {
                append_cells(text, faired.points[i], place_decimals);
                append_tangents(text, i);
                text += faired.rejected[i] ? "1\n" : "0\n";
            }
            chunks[chunk] = std::move(text);
        });
        for (const std::string& chunk : chunks) file.write(chunk);
    }
    file.keep();
}

constexpr int tangent_decimals = 6;

void write_surface(const fairing::FairedSurface& faired, FairOutput output, const Arguments& arguments) {
    const std::string path = arguments.text("output").value_or("");
    const double setting = choices_of(arguments).number("tolerance").value_or(tolerance::default_setting);
    if (output == FairOutput::table) {
        write_faired_table(
            path, "x,y,z,tux,tuy,tuz,tvx,tvy,tvz,outlier\n", faired, [&](std::string& row, std::size_t i) {
                const fairing::SurfacePoint here = faired.surface.at(faired.points[i].x, faired.points[i].y);
                append_cells(row, here.along_x, tangent_decimals);
                append_cells(row, here.along_y, tangent_decimals);
            });
    } else if (output == FairOutput::mesh) {
        write_file(path, stl_bytes(mesh_of(faired.surface, arguments.files[0], setting)));
    } else if (output == FairOutput::spline) {
        solid::write_step(path, step_surface(faired.surface, arguments.files[0], setting));
    }
}

void write_section(const fairing::FairedCurve& faired, FairOutput output, const Arguments& arguments) {
    const std::string path = arguments.text("output").value_or("");
    if (output == FairOutput::table) {
        write_faired_table(path, "x,y,z,tx,ty,tz,outlier\n", faired, [&](std::string& row, std::size_t i) {
            append_cells(row, faired.curve.at(faired.stations[i]).tangent, tangent_decimals);
        });
    } else if (output == FairOutput::spline) {
        solid::write_step(path, step_curves(faired.curve));
    }
}

using FairFigures = std::vector<std::pair<std::string, std::string>>;

report::Json fairing_json(const PointSet& measured, const std::vector<bool>& rejected,
                          const fairing::Summary& summary) {
    report::Json lines = report::Json::list();
    for (std::size_t i = 0; i < rejected.size(); ++i)
        if (rejected[i]) lines.add(measured.lines[i]);
    report::Json hollow;
    if (const auto& tightest = summary.tightest_hollow)
        hollow.set("radius", tightest->radius).set("place", as_vector(tightest->place));
    report::Json json;
    json.set("ok", true).set("count", measured.points.size()).set("noise", summary.noise);
    json.set("smoothness", summary.smoothness).set("rms_move", summary.rms_move);
    json.set("largest_move", summary.largest_move).set("rejected", std::move(lines)).set("held", summary.held);
    json.set("tightest_hollow", std::move(hollow));
    return json;
}

/// `normal_at` is empty for a section.
template <class Faired>
void write_fairing_report(const PointSet& measured, const Faired& faired, const FairFigures& figures,
                          const std::function<std::optional<Vec3>(Vec2)>& normal_at, const Arguments& arguments) {
    if (!arguments.has("report")) return;
    std::vector<Vec3> points(faired.points.size());
    std::ranges::transform(faired.points, points.begin(), as_vector);
    report::FairingReport page{.file = arguments.files[0],
                               .measured = measured.points,
                               .faired = points,
                               .rejected = faired.rejected,
                               .lines = measured.lines,
                               .probe_radius = std::abs(choices_of(arguments).number("probe-radius").value_or(0)),
                               .normal_at = normal_at,
                               .findings = warnings_so_far()};
    // What follows a colon is detail, which the page shows in its own way.
    for (const auto& [label, value] : figures)
        page.figures.push_back({upper_case(label.substr(0, 1)) + label.substr(1), value.substr(0, value.find(':'))});
    write_file(*arguments.text("report"), report::fairing_report_html(page));
}

void print_fairing(const FairFigures& figures, report::Json& json, const Arguments& arguments) {
    if (arguments.has("json")) {
        print_json(json.set("warnings", warnings_as_json()));
        return;
    }
    for (const auto& [label, value] : figures) print(fmt::format("{:17}{}\n", label, value));
}

void fair_as_surface(const PointSet& measured, FairOutput output, const Arguments& arguments) {
    const fairing::FairedSurface faired = faired_surface(measured, arguments.files[0], arguments);
    FairFigures figures = fairing_figures(measured, faired.rejected, faired.summary);
    const double covered = faired.surface.covered_share();
    figures.emplace_back("measured", fixed(100 * covered, 0) + "% of its bounds");
    write_surface(faired, output, arguments);
    const auto normal_at = [&](Vec2 place) -> std::optional<Vec3> {
        if (!faired.surface.covers(place.x, place.y)) return std::nullopt;
        return as_vector(faired.surface.at(place.x, place.y).normal);
    };
    write_fairing_report(measured, faired, figures, normal_at, arguments);
    report::Json json = fairing_json(measured, faired.rejected, faired.summary);
    print_fairing(figures, json.set("covered", covered), arguments);
}

void fair_as_section(const PointSet& measured, FairOutput output, const Arguments& arguments) {
    const fairing::FairedCurve faired = faired_curve(measured, arguments.files[0], arguments);
    FairFigures figures = fairing_figures(measured, faired.rejected, faired.summary);
    figures.emplace_back("ends", faired.curve.closed() ? "closed" : "open");
    report::Json corners = report::Json::list();
    for (const fairing::Point corner : faired.curve.corners()) {
        figures.emplace_back("corner", place_text(as_vector(corner)));
        corners.add(as_vector(corner));
    }
    write_section(faired, output, arguments);
    write_fairing_report(measured, faired, figures, {}, arguments);
    report::Json json = fairing_json(measured, faired.rejected, faired.summary);
    print_fairing(figures, json.set("closed", faired.curve.closed()).set("corners", std::move(corners)), arguments);
}

Exit run_fair(const Arguments& arguments) {
    const FairOutput output = fair_output_of(arguments);
    if (const auto page = arguments.text("report")) require_different_files(arguments.files[0], *page);
    Findings warnings;
    const PointSet measured = input::read_points(arguments.files[0], model_options(arguments), warnings);
    warn(warnings);
    say_size(arguments.files[0], measured.bounds(), measured.units);
    (arguments.has("curve") ? fair_as_section : fair_as_surface)(measured, output, arguments);
    return Exit::done;
}

Command fair_command() {
    return {
        .name = "fair",
        .usage = "POINTS [-o OUT.csv|.stl|.step] [--curve] [options]",
        .summary = "Fair noisy measured points into a smooth surface or section, with its tangents",
        .example = "tapecam fair examples/panel.xyz -o panel.csv",
        .groups = {{"Output",
                    {{"output,o", "FILE", "corrected points and tangents (.csv), a mesh (.stl) or a B-spline (.step)"},
                     {"report", "OUT.html", "a page with the residuals and the reflection lines before and after"},
                     {"tolerance", "MM", "that of the cut to come: a mesh keeps within a fifth of it (0.05)"}}},
                   fairing_options(),
                   part_options({"units", "columns", "up"})},
        .run = run_fair};
}

const Registration fair_registration{fair_command};

}  // namespace
}  // namespace tapecam::cli
