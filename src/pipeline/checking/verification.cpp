#include "pipeline/checking/verification.hpp"

#include <algorithm>
#include <limits>

#include "base/text.hpp"
#include "control/conversions.hpp"
#include "postprocessors/quill.hpp"

namespace tapecam::pipeline {
namespace {

/// Gives each finding and each worst place the line of its row, in one pass over the text.
void add_lines(const tape::Tape& text, verify::Verdict& verdict) {
    std::vector<std::pair<std::size_t, std::optional<std::size_t>*>> wanted;
    for (Finding& finding : verdict.findings)
        if (finding.row && !finding.line) wanted.emplace_back(*finding.row, &finding.line);
    const auto want = [&](verify::Deviation& worst) {
        if (worst.origin) wanted.emplace_back(worst.origin->first_row, &worst.line);
    };
    for (auto* worst : {&verdict.gouge, &verdict.excess})
        if (*worst) want(**worst);
    for (auto* ways : {&verdict.gouges, &verdict.excesses}) {
        if (!*ways) continue;
        want((*ways)->wall);
        want((*ways)->depth);
    }
    std::ranges::sort(wanted);
    Lines lines(text.bytes);
    for (const auto& [row, line] : wanted) {
        while (text.size() - lines.rest().size() <= row && lines.next()) continue;
        *line = lines.number();
    }
}

/// What belongs to no block or time goes last.
void sort_in_tape_order(Findings& findings) {
    const bool by_block = std::ranges::any_of(findings, [](const Finding& each) { return each.block.has_value(); });
    std::ranges::stable_sort(findings, {}, [&](const Finding& finding) {
        if (by_block) return finding.block ? static_cast<double>(*finding.block) : infinity;
        return finding.time.value_or(Seconds(infinity)).value;
    });
}

}  // namespace

void set_up_for(const Source& source, const machine::Machine& machine, control::Setup& setup) {
    if (source.job) setup.start = source.job->setup.start;
    if (source.program) setup.start = source.program->start;
    if (!machine.has_quill()) return;
    if (source.program) {
        const std::optional<post::QuillStop> stop = post::quill_stop(*source.program);
        if (!stop) return;
        setup.quill_bottom = stop->bottom;
        setup.quill_feed = std::min(stop->feed, machine.feeds.maximum.value_or(stop->feed));
    } else if (source.job) {
        setup.quill_bottom = source.job->operations.front().feature.floor();
        setup.quill_feed = Feed(infinity);
        for (const Operation& operation : source.job->operations)
            setup.quill_feed = std::min(setup.quill_feed, operation.strategy.plunge_feed);
    }
}

Checked verify_subject(const Subject& subject, const Source& source, const machine::Machine& machine,
                       const Verifying& verifying, const ViewFiles& views, Log& log) {
    const Specification specification = source.job ? source.job->specification() : Specification{};
    verify::Request request{.progress = log.progress(), .blank = source.blank};
    if (source.job) {
        request.job = &specification;
    } else if (source.program) {
        request.reference = {control::motion_of(*source.program), source.tolerance};
    }
    ViewWriter writer(views, machine, request);

    Checked checked{.file = subject.file};
    Findings of_control;
    control::Motion motion = [&](control::MotionSink& sink) { of_control = subject.run(sink, log.progress()); };
    if (verifying.servo) motion = control::through_servo(motion, machine, checked.servo.emplace());
    verify::Verdict& verdict = checked.verdict = verify::verify(motion, machine, request);
    verdict.strict = verifying.strict;
    verdict.findings.insert(verdict.findings.begin(), of_control.begin(), of_control.end());
    sort_in_tape_order(verdict.findings);
    if (subject.tape != nullptr) {
        checked.tape = {subject.tape->size(), subject.tape->metres(),
                        tape::likeliest_code(*subject.tape) != tape::Code::text};
        if (!checked.tape->is_punched) add_lines(*subject.tape, verdict);
    }
    if (subject.playback != nullptr) checked.reading = subject.playback->quality;
    const Findings& earlier = log.findings();
    verdict.findings.insert(verdict.findings.begin(), earlier.begin(), earlier.end());

    writer.finish(subject, checked, source.job ? &*source.job : nullptr);
    log.flush();
    return checked;
}

Checked verify_on_control(const std::string& file, const tape::Tape& tape, const machine::Machine& machine,
                          bool strict) {
    const Observer nobody;
    Log log(nobody);
    return verify_subject(subject_of(file, tape, machine, setup_of({}, {}, machine)), {}, machine, {.strict = strict},
                          {}, log);
}

void add_later_findings(const Findings& later, verify::Verdict& verdict, Log& log) {
    for (const Finding& finding : later) log.add(finding);
    verdict.findings.insert(verdict.findings.end(), later.begin(), later.end());
}

}  // namespace tapecam::pipeline
