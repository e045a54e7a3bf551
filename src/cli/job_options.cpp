#include "cli/job_options.hpp"

#include "base/files.hpp"
#include "cli/console.hpp"
#include "cli/part_options.hpp"
#include "job/assemble.hpp"

namespace tapecam::cli {
namespace {

job::Request request_of(const Arguments& arguments, const std::optional<std::string>& part) {
    job::Request request;
    if (const auto file = arguments.text("job")) request = job::parse_job_file(read_file(*file), *file);
    request.flags = choices_of(arguments);
    if (part) request.part = *part;
    if (request.part.empty())
        throw Error({request.file}, "no part is named",
                    "Name its file on the command line, or with part = \"...\" in the job file");
    if (const auto output = arguments.text("output")) {
        require_different_files(request.part, *output);
        if (!request.file.empty()) require_different_files(request.file, *output);
    }
    return request;
}

job::Part drawn_part(const std::string& path, const job::Choices& choices) {
    return {.drawing = [=](const std::vector<std::string>& layers, OperationKind, Warnings& warnings) {
        input::DrawingOptions options = drawing_options(choices);
        options.layers = layers;
        return input::read_drawing(path, options, warnings);
    }};
}

job::Part meshed_part(const std::string& path, const job::Choices& choices) {
    return {.model = [=](const job::Placing& placing, Warnings& warnings) {
        Model model{input::read_mesh(path, model_options(choices), warnings), nullptr, path};
        const Box3 bounds = model.mesh.bounds();
        const Vec3 shift = at_height(placing({bounds.low.xy(), bounds.high.xy()}), 0);
        for (Vec3& vertex : model.mesh.vertices) vertex += shift;
        return model;
    }};
}

job::Part part_in(const std::string& path, const job::Choices& choices) {
    const input::InputKind kind = input::kind_of(path);
    if (kind == input::InputKind::program)
        throw Error({path}, "this is a program, not a part", "Name a drawing, a point set, a mesh or a solid");
    require_reading_options_apply(choices, kind);
    return kind == input::InputKind::drawing ? drawn_part(path, choices) : meshed_part(path, choices);
}

}  // namespace

std::vector<OptionGroup> job_options() {
    OptionGroup whole = options_of(job::Scope::job, "The job");
    whole.options.insert(whole.options.begin(), {"job", "FILE", "a TOML job file; flags override it"});
    return {options_of(job::Scope::operation, "Cutting"), whole, part_options()};
}

Job load_job(const Arguments& arguments, const std::optional<std::string>& part, const machine::Machine& machine) {
    const job::Request request = request_of(arguments, part);
    const job::Part source = part_in(request.part, request.general());
    const job::Defaults defaults{source.model ? OperationKind::finish : OperationKind::profile, machine.feeds.usual,
                                 machine.feeds.usual_plunge, machine.feeds.most.value_or(Feed(infinity))};
    Warnings warnings;
    try {
        job::Assembly assembly = job::assemble(request, source, defaults, warnings);
        say_size(request.part, assembly.part, assembly.units);
        if (assembly.shift != Vec2{}) say("X 0 Y 0 is at the file's " + place_text(-assembly.shift));
        warn(warnings);
        return std::move(assembly.job);
    } catch (const Error&) {
        // What the readers left out often explains the error.
        warn(warnings);
        throw;
    }
}

}  // namespace tapecam::cli
