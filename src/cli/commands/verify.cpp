// tapecam verify: replay a tape or a recording, and measure it against the machine and perhaps a part.
#include <fmt/core.h>

#include "cli/console.hpp"
#include "cli/job_options.hpp"
#include "cli/machine_options.hpp"
#include "cli/part_options.hpp"
#include "cli/recording_options.hpp"
#include "cli/servo_options.hpp"
#include "cli/sources.hpp"
#include "cli/verification.hpp"
#include "import/program_file.hpp"
#include "job/assembly/steps.hpp"

namespace tapecam::cli {
namespace {

/// What the motion is measured against, beside the machine.
struct Standard {
    std::optional<Job> job{};
    std::optional<program::Program> program{};
    std::optional<verify::Blank> blank{};
};

verify::Blank blank_of(const Arguments& arguments) {
    allow_cutting_options(arguments, {"stock", "tool", "shape", "tolerance", "start", "safe-z"},
                          "there is no part; name one with --against");
    if (std::ranges::count(arguments.required("stock"), ',') != 5)
        arguments.reject("stock", "has no part to be centred on", "Give two opposite corners, as X,Y,Z,X,Y,Z");
    const std::vector<double> corners = *arguments.lengths("stock", 6);
    verify::Blank blank{.tolerance = arguments.length("tolerance", 0, 10).value_or(tolerance::default_setting)};
    blank.stock.add(Vec3{corners[0], corners[1], corners[2]});
    blank.stock.add(Vec3{corners[3], corners[4], corners[5]});
    if (std::min({blank.stock.size().x, blank.stock.size().y, blank.stock.size().z}) <= 0)
        arguments.reject("stock", "has no volume", "Give two opposite corners");
    if (!arguments.has("tool")) arguments.reject("stock", "needs a cutter", "Give its diameter with --tool");
    blank.cutter.radius = *arguments.length("tool", 0.01, 1000) / 2;
    const job::Choices choices = choices_of(arguments);
    if (const job::Given* shape = choices.find("shape"))
        blank.cutter.corner = job::corner_of(*shape, blank.cutter.radius);
    return blank;
}

Standard standard_of(const Arguments& arguments, const machine::Machine& machine) {
    const std::optional<std::string> against = arguments.text("against");
    Standard standard;
    if (against) standard.program = ready_path(arguments, *against, machine);
    if (standard.program) return standard;
    if (against || arguments.has("job")) {
        standard.job = load_job(arguments, against, machine);
    } else if (arguments.has("stock")) {
        standard.blank = blank_of(arguments);
    } else {
        allow_cutting_options(
            arguments,
            {"start", "safe-z", machine.has_quill() ? "depth" : "", machine.has_quill() ? "plunge-feed" : ""},
            "there is no part; name one with --against");
    }
    return standard;
}

/// With two machines, the keys are those of the first that fails, and `machines` has both.
Exit report_on(const Arguments& arguments, const std::vector<Subject>& subjects, const machine::Machine& machine,
               const verify::Request& request, const Job* job) {
    std::vector<Verification> results;
    results.reserve(subjects.size());
    for (const Subject& subject : subjects) results.push_back(run_verifier(arguments, subject, machine, request, job));
    const std::size_t lead = results.front().verdict.ok() && !results.back().verdict.ok() ? results.size() - 1 : 0;
    if (arguments.has("json")) {
        report::Json json = verification_json(results[lead], subjects[lead]);
        report::Json each = report::Json::list();
        for (std::size_t i = 0; i < results.size(); ++i) each.add(verification_json(results[i], subjects[i]));
        if (results.size() > 1) json.set("machines", std::move(each));
        print_json(json.set("warnings", warnings_as_json()));
    } else {
        for (std::size_t i = 0; i < results.size(); ++i)
            print((results.size() > 1 ? fmt::format("Machine {}, {}\n", i + 1, subjects[i].file) : "") +
                  verification_text(results[i], subjects[i]));
    }
    return results[lead].verdict.ok() ? Exit::done : Exit::failed;
}

Exit run_verify(const Arguments& arguments) {
    const machine::Machine machine = chosen_machine(arguments);
    const bool recorded = dpm::is_recording(arguments.files[0]);
    if (!recorded && std::ssize(arguments.files) > machine.machines_at_once)
        throw Error({arguments.files.back()}, machine.name + " does not run so many tapes at once",
                    "Verify them one by one");
    for (const Option& option : (recorded ? panel_options() : playback_options()).options)
        if (arguments.has(option.name))
            arguments.reject(option.name,
                             recorded ? "acts when a tape is recorded, not when it is played" : "is for a recording",
                             "Leave it out");

    control::Setup setup = chosen_setup(arguments, machine);
    const Standard standard = standard_of(arguments, machine);
    verify::Request request{.blank = standard.blank};
    if (standard.job) set_up_for(*standard.job, setup);
    if (standard.program) {
        set_up_for(*standard.program, machine, setup);
        request.reference = {input::motion_of(*standard.program),
                             arguments.length("tolerance", 0, 10).value_or(tolerance::default_setting)};
    }

    std::vector<tape::Tape> tapes;
    std::vector<dpm::Playback> playbacks;
    std::vector<Subject> subjects;
    if (recorded) playbacks = read_recording(arguments, machine);
    if (!recorded)
        for (const std::string& file : arguments.files) tapes.push_back(read_tape(file, machine));
    subjects.reserve(playbacks.size() + tapes.size());
    for (const dpm::Playback& playback : playbacks)
        subjects.push_back({.file = arguments.files[0],
                            .motion = dpm::motion_of(playback, machine, setup.start),
                            .playback = &playback});
    for (std::size_t i = 0; i < tapes.size(); ++i)
        subjects.push_back(subject_of(arguments.files[i], tapes[i], machine, setup));
    const bool needs_one = standard.job || standard.program || wants_a_view(arguments);
    if (const auto which = chosen_table(arguments, subjects.size(), needs_one)) subjects = {subjects[*which]};
    return report_on(arguments, subjects, machine, request, standard.job ? &*standard.job : nullptr);
}

Command verify_command() {
    std::vector<OptionGroup> groups{
        {"Options",
         {machine_option(),
          set_option(),
          {"against", "INPUT", "the part to measure the cut against, or the program that it must follow"},
          which_option()}},
        view_options(),
        servo_options(),
        panel_options(),
        playback_options()};
    for (const OptionGroup& group : job_options()) groups.push_back(group);
    return {.name = "verify",
            .usage = "TAPE|RECORDING... -m MACHINE [--against INPUT cutting options] [options]",
            .summary = "Replay a tape or a recording through its control, and measure it against the part",
            .example = "tapecam verify bracket.tape -m hidam-402 --against bracket.dxf --tool 6 --depth 2",
            .maximum_files = maximum_recording_files,
            .groups = groups,
            .run = run_verify};
}

const Registration verify_registration{verify_command};

}  // namespace
}  // namespace tapecam::cli
