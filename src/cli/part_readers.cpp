#include "cli/part_readers.hpp"

#include <fmt/core.h>

#include "cli/console.hpp"
#include "cli/fairing_options.hpp"
#include "cli/part_options.hpp"

namespace tapecam::cli {
namespace {

using Layers = std::vector<std::string>;

void move_to_origin(std::vector<Vec3>& points, const job::Placing& placing) {
    Box2 bounds;
    for (const Vec3 point : points) bounds.add(point.xy());
    const Vec3 shift = at_height(placing(bounds), 0);
    for (Vec3& point : points) point += shift;
}

Model placed_model(Mesh mesh, const std::string& path, const job::Placing& placing) {
    move_to_origin(mesh.vertices, placing);
    return {std::move(mesh), nullptr, path};
}

void require_no_fairing(const job::Choices& choices, const std::string& subject) {
    for (const job::Given& given : choices.values())
        if (given.key->scope == job::Scope::fairing)
            given.reject("would have no effect on " + subject, "Leave it out; it is for fairing measured points");
}

job::Part drawn_part(const std::string& path, const job::Choices& choices) {
    return {.drawing = [=](const Layers& layers, OperationKind, Findings& warnings) {
        input::DrawingOptions options = drawing_options(choices);
        options.layers = layers;
        return input::read_drawing(path, options, warnings);
    }};
}

job::Part meshed_part(const std::string& path, const job::Choices& choices) {
    return {.model = [=](const job::Placing& placing, Findings& warnings) {
        return placed_model(input::read_mesh(path, model_options(choices), warnings), path, placing);
    }};
}

job::Part solid_part(const std::string& path, const job::Choices& choices, Findings& warnings) {
    input::ModelOptions options = model_options(choices);
    options.allow_gaps = false;
    const std::shared_ptr<solid::Solid> solid = input::open_solid(path, options, warnings);
    const double curve_error = drawing_options(choices).curve_error;
    return {.model =
                [=](const job::Placing& placing, Findings& more) {
                    return placed_model(input::mesh_of(*solid, path, options, more), path, placing);
                },
            .terraces = [=] { return solid->terraces(curve_error); }};
}

Drawing drill_marks(const PointSet& measured, const std::string& path, Findings& warnings) {
    Drawing drawing{.file = path, .units = measured.units};
    for (const Vec3 point : measured.points) drawing.marks.push_back({point.xy()});
    const Box3 bounds = measured.bounds();
    if (bounds.low.z != 0 || bounds.high.z != 0)
        warnings.push_back(caution(
            Code::columns, path, "the points' heights are not used; every hole is drilled from the top to the depth"));
    return drawing;
}

/// A surface, unless the points are a section or the places of holes.
job::Part measured_part(const std::string& path, const job::Choices& choices) {
    Arguments fairing;
    for (const job::Given& given : choices.values())
        if (given.key->scope == job::Scope::fairing &&
            !(given.key->type == job::ValueType::on_off && given.numbers[0] == 0))
            fairing.options.emplace_back(given.key->name, given.text);
    const double tolerance = choices.number("tolerance").value_or(tolerance::default_setting);
    const auto read = [=] {
        Findings warnings;
        PointSet measured = input::read_points(path, model_options(choices), warnings);
        warn(warnings);
        return measured;
    };
    if (fairing.has("curve"))
        return {.drawing = [=](const Layers&, OperationKind, Findings&) {
            return faired_drawing(read(), path, fairing, tolerance);
        }};
    const auto as_holes = [=](const Layers&, OperationKind use, Findings& warnings) {
        if (use != OperationKind::drill)
            throw Error({path}, fmt::format("{} needs a drawing, and these are points", job::name_of(use)),
                        "Add --curve if they are one section, or choose rough, finish or drill");
        require_no_fairing(choices, "the places of holes");
        return drill_marks(read(), path, warnings);
    };
    const auto as_surface = [=](const job::Placing& placing, Findings&) {
        PointSet measured = read();
        move_to_origin(measured.points, placing);
        return faired_model(measured, path, fairing, tolerance);
    };
    return {as_holes, as_surface};
}

}  // namespace

job::Part part_in(const std::string& path, const job::Choices& choices, Findings& warnings) {
    const input::InputKind kind = input::kind_of(path);
    if (kind == input::InputKind::program)
        throw Error({path}, "this is a program, not a part", "Name a drawing, a point set, a mesh or a solid");
    require_reading_options_apply(choices, kind);
    if (kind == input::InputKind::points) return measured_part(path, choices);
    require_no_fairing(choices, "this file");
    if (kind == input::InputKind::solid) return solid_part(path, choices, warnings);
    return kind == input::InputKind::drawing ? drawn_part(path, choices) : meshed_part(path, choices);
}

}  // namespace tapecam::cli
