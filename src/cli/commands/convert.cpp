// tapecam convert: plan or read a path, post it, verify the bytes, and only then keep them.
#include <fmt/core.h>

#include "base/output_file.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/job_options.hpp"
#include "cli/machine_options.hpp"
#include "cli/recording_options.hpp"
#include "cli/servo_options.hpp"
#include "cli/sources.hpp"
#include "cli/verification.hpp"
#include "import/program_file.hpp"
#include "postprocessors/limits.hpp"
#include "postprocessors/post.hpp"
#include "report/verdict.hpp"
#include "toolpath/plan.hpp"

namespace tapecam::cli {
namespace {

/// Says so, as the verifier would, if the table cannot span so much.
bool is_past_travel(const Arguments& arguments, Vec3 span, const machine::Machine& machine, const std::string& file) {
    const std::optional<std::string> fault = post::travel_fault(span, machine);
    if (!fault) return false;
    say("error: " + file + ": " + *fault);
    if (arguments.has("json")) {
        report::Json json;
        report::add_verdict(json, {.findings = {{.code = Code::travel, .message = *fault, .block = 0, .row = 0}}});
        print_json(json.set("warnings", warnings_as_json()));
    }
    return true;
}

/// What a surface's passes span at the least, known before minutes go into planning them.
Vec3 minimum_span(const Job& job) {
    Vec3 span;
    for (const Operation& operation : job.operations)
        if (operation.feature.is_3d() || operation.feature.kind == OperationKind::face)
            span = upper(span, at_height(Specification{{operation.feature}}.part_bounds().size().xy() -
                                             Box2::filled(2 * operation.feature.tool.cutter.radius),
                                         0));
    return span;
}

program::Program planned(const Job& job) {
    Findings warnings;
    try {
        program::Program path = toolpath::plan(job, warnings, terminal_progress());
        warn(warnings);
        return path;
    } catch (const Error&) {
        warn(warnings);
        throw;
    }
}

/// A tape has no words for the operator, who must know which tool each stop is for.
void say_tools(const Job& job) {
    std::vector<std::string> tools;
    for (const Tool& tool : job.specification().tool_sequence())
        tools.push_back(fmt::format("T{} {:g} mm{}{}", tool.number, 2 * tool.cutter.radius,
                                    tool.name.empty() ? "" : " ", tool.name.empty() ? "" : excerpt(tool.name)));
    if (tools.size() > 1) say("Tools, in order: " + joined(tools));
}

void allow_source_options(const Arguments& arguments, bool is_job) {
    for (const OptionGroup& group : {panel_options(), playback_options(), OptionGroup{"", {which_option()}}})
        for (const Option& option : group.options)
            if (arguments.has(option.name) && is_job)
                arguments.reject(option.name, "is for reading a tape or a program", "Leave it out");
    for (const Option& option : recording_options().options)
        if (arguments.has(option.name) && !dpm::names_a_recording(arguments.required("output")))
            arguments.reject(option.name, "is for a recording", "Name the output .wav or .flac");
}

Exit run_convert(const Arguments& arguments) {
    const machine::Machine machine = chosen_machine(arguments);
    const std::string output = arguments.required("output");
    const std::optional<std::string> input = arguments.files.empty() ? std::nullopt : std::optional(arguments.files[0]);
    if (!input && !arguments.has("job"))
        throw Error({}, "there is nothing to convert", "Name an input file, or give --job");
    if (arguments.files.size() > 1 && !(arguments.has("from") && dpm::is_recording(*input)))
        throw Error({arguments.files[1]}, "only a recording can be in several files", "Convert one file at a time");
    for (const std::string& file : arguments.files) require_different_files(file, output);

    std::optional<program::Program> path = input ? ready_path(arguments, *input, machine) : std::nullopt;
    allow_source_options(arguments, !path);
    std::optional<Job> job;
    if (!path) job = load_job(arguments, input, machine);
    const double tolerance =
        job ? job->setup.tolerance : arguments.length("tolerance", 0, 10).value_or(tolerance::default_setting);
    post::require_tolerance(tolerance, machine);
    if (job && is_past_travel(arguments, minimum_span(*job), machine, job->setup.file)) return Exit::failed;
    if (job) {
        say_tools(*job);
        path = planned(*job);
    }
    if (is_past_travel(arguments, input::bounds_of(*path).size(), machine, job ? job->setup.file : *input))
        return Exit::failed;

    Findings warnings;
    const post::Options options{tolerance, job ? post::Source::job : post::Source::program,
                                arguments.text("label").value_or("")};
    const tape::Tape tape = post::post(*path, machine, options, warnings, terminal_progress());
    warn(warnings);

    control::Setup setup;
    set_up_for(*path, machine, setup);
    verify::Request request;
    if (!job) request.reference = {input::motion_of(*path), tolerance};
    const Subject subject = subject_of(output, tape, machine, setup);
    const Verification verification = run_verifier(arguments, subject, machine, request, job ? &*job : nullptr);

    const bool ok = verification.verdict.ok();
    report::Json json = verification_json(verification, subject);
    std::string outcome = ok ? "Wrote " + output + "\n" : "Nothing was written.\n";
    if (ok && dpm::names_a_recording(output)) {
        const dpm::Recorded recorded = write_recording(arguments, {subject.motion}, machine, output);
        json.set("recording", recorded_json(recorded));
        outcome = recorded_text(recorded);
    } else if (ok) {
        write_file(output, tape.bytes);
    }
    arguments.has("json") ? print_json(json.set("warnings", warnings_as_json()))
                          : print(verification_text(verification, subject) + outcome);
    return ok ? Exit::done : Exit::failed;
}

Command convert_command() {
    std::vector<OptionGroup> groups{
        {"Options",
         {machine_option(),
          set_option(),
          {"output,o", "FILE", "the tape; a name ending in .wav or .flac is recorded at once"},
          {"from", "MACHINE", "the input is this machine's tape or recording"},
          which_option(),
          {"label", "TEXT", "lettering in the leader where the control skips it, or a comment in G-code"}}}};
    for (const OptionGroup& group : job_options()) groups.push_back(group);
    OptionGroup panel = panel_options();
    panel.title = "The panel of the control that the input is for";
    groups.insert(groups.end(), {view_options(), servo_options(), recording_options(), playback_options(), panel});
    return {.name = "convert",
            .usage = "INPUT -m MACHINE -o OUTPUT [options]",
            .summary = "Make a verified tape from a drawing, points, a model, a program or another tape",
            .example = "tapecam convert bracket.dxf -m hidam-402 --tool 6 --depth 2 -o bracket.tape",
            .minimum_files = 0,
            .maximum_files = maximum_recording_files,
            .groups = groups,
            .run = run_convert};
}

const Registration convert_registration{convert_command};

}  // namespace
}  // namespace tapecam::cli
