#include "pipeline/sources/source.hpp"

#include <algorithm>

#include "import/model_file.hpp"
#include "job/assembly/steps.hpp"
#include "pipeline/sources/jobs.hpp"
#include "pipeline/sources/programs.hpp"
#include "pipeline/sources/reading.hpp"

namespace tapecam::pipeline {
namespace {

verify::Blank blank_of(const options::Choices& settings) {
    const options::Given& stock = *settings.find("stock");
    if (stock.numbers.size() != 2 * Vec3::axes)
        stock.reject("has no part to be centred on", "Give two opposite corners, as X,Y,Z,X,Y,Z");
    if (!settings.has("tool")) stock.reject("needs a cutter", "Give its diameter with --tool");
    return {stock.box(), job::cutter_of(settings), tolerance_of(settings)};
}

}  // namespace

Source read_source(const SourceRequest& request, const machine::Machine& machine, Outputs& outputs, Log& log) {
    const options::Choices& settings = request.job.settings;
    const std::string file = request.inputs.empty() ? "" : request.inputs[0];
    const auto as_it_stands = [&](program::Program program) {
        log.flush();
        return Source{.file = file, .tolerance = tolerance_of(settings), .program = std::move(program)};
    };
    if (!request.from.empty()) {
        if (!request.job.file.empty())
            throw Error({"", "--job"}, "a tape is posted as it stands, with no job", "Leave out --job or --from");
        return as_it_stands(program_of_tape(request, machine, log));
    }
    if (!request.job.file.empty()) return job_source(file, request.job, machine, outputs, log);
    if (dpm::is_recording(file)) throw Error({file}, "this is a recording", "Say which control it is for with --from");
    const input::InputKind kind = input::kind_of(file);
    if (kind == input::InputKind::program) return as_it_stands(program_of_file(file, settings, request.replay, log));
    const OperationKind operation =
        settings.word("op", machine.only_positions() ? OperationKind::drill : OperationKind::finish);
    if (kind == input::InputKind::points && operation == OperationKind::drill)
        return hole_list_source(file, settings, machine, log);
    return job_source(file, request.job, machine, outputs, log);
}

Source read_standard(const std::string& against, const JobChoice& job, const Replay& replay,
                     const machine::Machine& machine, Outputs& outputs, Log& log) {
    const std::string no_part = "there is no part; name one with --against";
    if (!against.empty() || !job.file.empty()) return read_source({{against}, job, "", replay}, machine, outputs, log);
    if (job.settings.has("stock")) {
        allow_only(job.settings, {"stock", "tool", "shape", "tolerance", "start", "safe-z"}, no_part);
        return {.blank = blank_of(job.settings)};
    }
    const bool quill = machine.has_quill();
    allow_only(job.settings, {"start", "safe-z", quill ? "depth" : "", quill ? "plunge-feed" : ""}, no_part);
    return {};
}

}  // namespace tapecam::pipeline
