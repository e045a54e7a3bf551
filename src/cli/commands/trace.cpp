// tapecam trace: measures a model with the copy mill's tracer, and writes the points.
#include "tracer/trace.hpp"

#include <fmt/core.h>

#include "base/files.hpp"
#include "base/output_file.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/part_options.hpp"

namespace tapecam::cli {
namespace {

tracer::Plan tracing_plan(const Arguments& arguments) {
    constexpr double finest = 0.001;
    constexpr double widest = 1000;
    constexpr double default_deflection_fraction = 0.1;
    constexpr double degree = pi / 180;
    if (!arguments.has("stylus"))
        throw Error({}, "--stylus is missing: the ball's diameter", "Add it, as in --stylus 6");
    tracer::Plan plan;
    plan.mode = arguments
                    .choice<tracer::Mode>(
                        "mode", {{"back-and-forth", tracer::Mode::back_and_forth}, {"contour", tracer::Mode::contour}})
                    .value_or(plan.mode);
    plan.radius = *arguments.length("stylus", 0.1, widest) / 2;
    plan.deflection =
        arguments.length("deflection", finest, plan.radius / 2).value_or(default_deflection_fraction * plan.radius);
    plan.stepover = arguments.length("stepover", finest, widest).value_or(plan.radius);
    plan.spacing = arguments.length("spacing", finest, widest).value_or(plan.stepover);
    plan.angle = arguments.number("angle", -360, 360).value_or(0) * degree;
    plan.maximum_slope = arguments.number("max-slope", 0, 90).value_or(90) * degree;
    plan.record_centres = arguments.has("centers");
    if (plan.mode == tracer::Mode::contour && arguments.has("angle"))
        arguments.reject("angle", "would have no effect on contours", "Leave it out");
    if (arguments.has("seed") && !arguments.has("noise"))
        arguments.reject("seed", "would have no effect without --noise", "Leave it out");
    return plan;
}

std::string table_of_points(const std::vector<Vec3>& points, bool is_csv) {
    constexpr int decimals = 4;
    std::string text = is_csv ? "x,y,z\n" : "";
    for (const Vec3 point : points) {
        for (std::size_t axis = 0; axis < Vec3::axes; ++axis) {
            append_fixed(text, point[axis], decimals);
            text += axis + 1 == Vec3::axes ? '\n' : is_csv ? ',' : ' ';
        }
    }
    return text;
}

Exit run_trace(const Arguments& arguments) {
    const std::string& file = arguments.files[0];
    const std::string path = arguments.required("output");
    require_different_files(file, path);
    const tracer::Plan plan = tracing_plan(arguments);
    const double noise = arguments.length("noise", 0, 100).value_or(0);
    const int seed = arguments.integer("seed", 0, 1'000'000'000).value_or(1);
    OutputFile output(path);

    input::ModelOptions options = model_options(arguments);
    options.allow_gaps = false;
    Findings warnings;
    const Mesh model = input::read_mesh(file, options, warnings);
    warn(warnings);
    say_size(file, model.bounds(), model.units);
    tracer::Measurement measured = tracer::trace(model, plan, file, terminal_progress());
    if (noise > 0) tracer::add_noise(measured.points, noise, static_cast<std::uint64_t>(seed));
    output.write(table_of_points(measured.points, extension_of(path) == ".csv"));
    output.keep();

    if (arguments.has("json")) {
        report::Json json;
        json.set("count", measured.points.size()).set("passes", measured.passes).set("length", measured.distance);
        print_json(json.set("warnings", warnings_as_json()));
    } else {
        print(fmt::format("{}: {} in {} {}, {} m of tracing\n", path, counted(measured.points.size(), "point"),
                          measured.passes, measured.passes == 1 ? "pass" : "passes",
                          fixed(measured.distance / 1000, 2)));
    }
    return Exit::done;
}

Command trace_command() {
    return {.name = "trace",
            .usage = "MODEL --stylus D -o OUT.xyz",
            .summary = "Measure a mesh or a solid with the copy mill's tracer",
            .example = "tapecam trace hood.stl --stylus 6 --stepover 2 --noise 0.02 -o hood.xyz",
            .groups = {{"Tracing",
                        {{"output,o", "FILE", "the table of points; with a header and commas if it ends in .csv"},
                         {"stylus", "D", "the diameter of the stylus's ball"},
                         {"mode", "WORD", "back-and-forth or contour (back-and-forth)"},
                         {"stepover", "MM", "between passes (the ball's radius)"},
                         {"spacing", "MM", "between the points of a pass (the stepover)"},
                         {"angle", "DEGREES", "of back-and-forth passes, from X (0)"},
                         {"deflection", "MM", "that the tracer holds (a tenth of the ball's radius)"},
                         {"max-slope", "DEGREES", "record no steeper ground (90)"},
                         {"centers", "", "record the ball's centres, not the points that it touches"},
                         {"noise", "MM", "the standard deviation of an error added to each coordinate (0)"},
                         {"seed", "N", "of the noise (1)"}}},
                       part_options({"units", "up"})},
            .run = run_trace};
}

const Registration trace_registration{trace_command};

}  // namespace
}  // namespace tapecam::cli
