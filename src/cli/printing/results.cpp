#include "cli/printing/results.hpp"

#include <fmt/core.h>

#include "base/files.hpp"
#include "base/text.hpp"
#include "report/figures.hpp"
#include "report/findings.hpp"
#include "report/verdict.hpp"

namespace tapecam::cli {

std::string checked_text(const pipeline::VerifyResult& checked) {
    std::string text = report::verdict_text(checked.verdict);
    if (checked.tape && checked.tape->is_punched)
        text += fmt::format("tape     {} rows, {:.2f} m\n", checked.tape->rows, checked.tape->metres);
    if (checked.servo)
        for (const auto& [label, value] : report::servo_figures(*checked.servo))
            text += fmt::format("{}: {}\n", label, value);
    if (checked.reading) text += report::reading_text(*checked.reading);
    return text;
}

report::Json checked_json(const pipeline::VerifyResult& checked) {
    report::Json json;
    report::add_verdict(json, checked.verdict);
    if (checked.tape) json.set("rows", checked.tape->rows).set("metres", checked.tape->metres);
    if (checked.servo) json.set("servo", report::servo_json(*checked.servo));
    if (checked.reading) json.set("reading", report::reading_json(*checked.reading));
    return json;
}

void say_failure(const pipeline::VerifyResult& checked, const std::string& consequence, const std::string& remedy,
                 Console& console) {
    const std::string file = input_name(checked.file);
    const Findings alarms = checked.verdict.alarms();
    for (const Finding& alarm : alarms) console.say(file + ": " + report::alarm_text(alarm));
    console.say(fmt::format("error: {}: the tape raises {}, so {}. {}.", file,
                            alarms.empty() ? "a caution under --strict" : "an alarm", consequence, remedy));
}

void print_result(const Arguments& arguments, report::Json& json, const std::string& text, Console& console) {
    if (!arguments.flags.has("json")) {
        console.say_notes();
        return console.print(text);
    }
    report::add_findings(json, console.findings());
    console.print_json(json);
}

bool fails_strictly(const Arguments& arguments, Console& console) {
    const std::size_t cautions = with_severity(console.findings(), Severity::caution).size();
    if (!arguments.flags.has("strict") || cautions == 0) return false;
    console.say(fmt::format("error: {} under --strict{}. Mend the cause, or leave out --strict.",
                            counted(cautions, "caution"),
                            arguments.flags.has("output") ? ", so nothing was written" : ""));
    return true;
}

}  // namespace tapecam::cli
