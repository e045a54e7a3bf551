#include "cli/job_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/files.hpp"
#include "base/output_file.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/fairing_options.hpp"
#include "cli/part_options.hpp"
#include "cli/part_readers.hpp"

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

/// Points are taken for a surface unless the user says otherwise, and a depth shows that they meant something else.
void require_a_use_for_depth(const job::Request& request, const job::Part& source) {
    const job::Choices choices = request.general();
    if (source.drawing && source.model && request.operations.empty() && !choices.has("op") && choices.has("depth"))
        choices.find("depth")->reject("would have no effect on points that are cut as a surface",
                                      "Add --curve if they are one section, or --op drill if they are holes");
}

/// A job file serves many machines, so its speeds are passed on to the operator; a flag was meant for this one.
void tell_of_unused_speeds(const Job& job, bool from_flag, const machine::Machine& machine) {
    if (machine.blocks.word('S') != nullptr) return;
    std::vector<std::string> speeds;
    for (const Operation& operation : job.operations) {
        const std::string speed =
            fmt::format("{} rpm for tool {}", operation.feature.tool.rpm, operation.feature.tool.number);
        if (operation.feature.tool.rpm > 0 && std::ranges::count(speeds, speed) == 0) speeds.push_back(speed);
    }
    if (speeds.empty()) return;
    const std::string advice =
        fmt::format("{} has no S word. Set the spindle by hand: {}", machine.name, joined(speeds));
    if (from_flag)
        warn({caution(Code::unsupported, "", "--rpm has no effect on the tape: " + advice)});
    else
        say(advice);
}

}  // namespace

std::vector<OptionGroup> job_options() {
    OptionGroup whole = options_of(job::Scope::job, "The job");
    whole.options.insert(whole.options.begin(), {"job", "FILE", "a TOML job file; flags override it"});
    return {options_of(job::Scope::operation, "Cutting"), whole, part_options(), fairing_options()};
}

Job load_job(const Arguments& arguments, const std::optional<std::string>& part, const machine::Machine& machine) {
    const job::Request request = request_of(arguments, part);
    Findings warnings;
    const job::Part source = part_in(request.part, request.general(), warnings);
    const job::Defaults defaults{source.model ? OperationKind::finish : OperationKind::profile,
                                 machine.feeds.default_feed, machine.feeds.default_plunge_feed,
                                 machine.feeds.maximum.value_or(Feed(infinity))};
    try {
        require_a_use_for_depth(request, source);
        Job assembled = job::assemble(request, source, defaults, warnings, [&](const job::PartSize& size) {
            say_size(request.part, size.bounds, size.units);
            if (size.shift != Vec2{}) say("X 0 Y 0 is at the file's " + place_text(-size.shift));
        });
        warn(warnings);
        tell_of_unused_speeds(assembled, request.flags.has("rpm"), machine);
        return assembled;
    } catch (const Error&) {
        // What the readers left out often explains the error.
        warn(warnings);
        throw;
    }
}

}  // namespace tapecam::cli
