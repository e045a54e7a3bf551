#include "cli/verification.hpp"

#include <fmt/core.h>

#include "base/files.hpp"
#include "base/output_file.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/recording_options.hpp"
#include "cli/servo_options.hpp"
#include "control/vcd.hpp"
#include "postprocessors/quill.hpp"
#include "report/html/report.hpp"
#include "report/verdict.hpp"

namespace tapecam::cli {
namespace {

constexpr std::array view_names{"path", "plot", "report", "cut-stock", "vcd"};

class PathWriter final : public control::MotionSink {
public:
    explicit PathWriter(const std::string& path) : file_(path) { file_.write("t,x,y,z\n"); }

    void begin(Vec3 start) override { samples(std::array{control::Sample{Seconds(), start}}); }

    void samples(std::span<const control::Sample> batch) override {
        text_.clear();
        for (const control::Sample& sample : batch) {
            for (const double value : {sample.time.value, sample.at.x, sample.at.y, sample.at.z}) {
                append_fixed(text_, value, 6);
                text_ += ',';
            }
            text_.back() = '\n';
        }
        file_.write(text_);
    }

    void keep() { file_.keep(); }

private:
    OutputFile file_;
    std::string text_;
};

void require_separate_views(const Arguments& arguments) {
    std::vector<std::string> taken = arguments.files;
    for (const char* name : {"against", "job", "output"})
        if (const auto file = arguments.text(name)) taken.push_back(*file);
    for (const char* name : view_names) {
        const std::optional<std::string> view = arguments.text(name);
        if (!view) continue;
        for (const std::string& other : taken) {
            if (other == *view) arguments.reject(name, "is already used by this command", "Choose another name");
            require_different_files(other, *view);
        }
        taken.push_back(*view);
    }
}

}  // namespace

OptionGroup view_options() {
    return {"Views of the replay",
            {{"report", "OUT.html", "a report to look at: path, cut stock, tape, feeds and alarms"},
             {"plot", "OUT.svg", "the path alone, from above"},
             {"path", "OUT.csv", "time and position at every pulse"},
             {"cut-stock", "OUT.stl", "the stock as the tape leaves it"}}};
}

bool wants_a_view(const Arguments& arguments) {
    return std::ranges::any_of(view_names, [&](const char* name) { return arguments.has(name); });
}

Subject subject_of(const std::string& file, const tape::Tape& tape, const machine::Machine& machine,
                   const control::Setup& setup) {
    const auto play = [&tape, &machine, setup, file](control::MotionSink& sink) {
        for (Finding finding : control::replay(tape, machine, setup, sink, terminal_progress())) {
            finding.file = file;
            warn({finding});
        }
    };
    return {.file = file, .motion = play, .tape = &tape, .is_punched = tape::likeliest_code(tape) != tape::Code::text};
}

void set_up_for(const Job& job, control::Setup& setup) {
    setup.start = job.setup.start;
    setup.quill_bottom = job.operations.front().feature.floor();
    setup.quill_feed = std::ranges::min(job.operations, {}, [](const Operation& each) {
                           return each.strategy.plunge_feed;
                       }).strategy.plunge_feed;
}

void set_up_for(const program::Program& path, const machine::Machine& machine, control::Setup& setup) {
    setup.start = path.start;
    if (const auto stop = machine.has_quill() ? post::quill_stop(path) : std::nullopt) {
        setup.quill_bottom = stop->bottom;
        setup.quill_feed = std::min(stop->feed, machine.feeds.maximum.value_or(stop->feed));
    }
}

Verification run_verifier(const Arguments& arguments, const Subject& subject, const machine::Machine& machine,
                          verify::Request request, const Job* job) {
    const Specification specification = job != nullptr ? job->specification() : Specification{};
    if (job != nullptr) request.job = &specification;
    require_separate_views(arguments);
    const bool has_stock = request.job != nullptr || request.blank;
    if (arguments.has("cut-stock") && !has_stock)
        arguments.reject("cut-stock", "needs a stock", "Give a part, or --stock and --tool");
    request.keep_stock = has_stock && (arguments.has("cut-stock") || arguments.has("report"));
    request.progress = terminal_progress();

    if (const auto path = arguments.text("vcd")) {
        OutputFile file(*path);
        control::VcdWriter writer(machine, file);
        subject.motion(writer);
        file.keep();
    }
    std::optional<PathWriter> path;
    if (arguments.has("path")) request.listeners.push_back(&path.emplace(arguments.required("path")));
    std::optional<report::MotionLog> log;
    if (arguments.has("report") || arguments.has("plot")) request.listeners.push_back(&log.emplace(machine));

    Verification result;
    const control::Motion motion = arguments.has("servo")
                                       ? control::through_servo(subject.motion, machine, result.servo.emplace())
                                       : subject.motion;
    result.verdict = verify::verify(motion, machine, request);

    if (path) path->keep();
    if (const auto plot = arguments.text("plot")) write_file(*plot, report::path_svg(*log, file_name_of(subject.file)));
    if (const auto page = arguments.text("report")) {
        report::TapeReport contents{subject.file, machine, result.verdict, *log, job, subject.tape, subject.playback};
        if (result.servo)
            for (const auto& [label, value] : servo_lines(*result.servo)) contents.servo.push_back({label, value});
        contents.findings = warnings_so_far();
        write_file(*page, report::tape_report_html(contents));
    }
    if (arguments.has("cut-stock") && result.verdict.stock)
        write_file(arguments.required("cut-stock"), stl_bytes(result.verdict.stock->mesh()));
    return result;
}

std::string verification_text(const Verification& verification, const Subject& subject) {
    std::string text = report::verdict_text(verification.verdict);
    if (subject.is_punched)
        text += fmt::format("tape     {} rows, {:.2f} m\n", subject.tape->size(), subject.tape->metres());
    if (verification.servo)
        for (const auto& [label, value] : servo_lines(*verification.servo))
            text += fmt::format("{}: {}\n", label, value);
    if (subject.playback != nullptr) text += reading_text(subject.playback->quality);
    return text;
}

report::Json verification_json(const Verification& verification, const Subject& subject) {
    report::Json json;
    report::add_verdict(json, verification.verdict);
    if (subject.tape != nullptr) json.set("rows", subject.tape->size()).set("metres", subject.tape->metres());
    if (verification.servo) json.set("servo", servo_json(*verification.servo));
    if (subject.playback != nullptr) json.set("reading", reading_json(subject.playback->quality));
    return json;
}

}  // namespace tapecam::cli
