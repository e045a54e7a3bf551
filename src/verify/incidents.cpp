#include "verify/incidents.hpp"

#include "base/text.hpp"

namespace tapecam::verify {

Finding finding_at(Severity severity, Code code, std::string message, const Deviation& where) {
    Finding finding{
        .severity = severity, .code = code, .message = std::move(message), .time = where.time, .place = where.place};
    return where.location ? control::in_block(std::move(finding), *where.location) : finding;
}

Finding alarm_at(Code code, std::string message, const Deviation& where) {
    return finding_at(Severity::alarm, code, std::move(message), where);
}

void add_findings(std::vector<Incident> incidents, double tolerance, Findings& findings) {
    constexpr std::size_t maximum_alike = 5;
    constexpr std::size_t maximum_listed = 20;
    std::ranges::stable_sort(incidents, std::greater{}, [](const Incident& one) { return one.where.size; });
    std::vector<bool> listed(incidents.size());
    std::size_t count = 0;
    for (std::size_t index = 0; index < incidents.size(); ++index) {
        if (listed[index]) continue;
        const Incident& incident = incidents[index];
        const bool is_last = ++count == maximum_listed;
        std::vector<std::size_t> others;
        for (std::size_t other = index + 1; other < incidents.size(); ++other) {
            const Deviation& theirs = incidents[other].where;
            if (!is_last && theirs.size < incident.where.size - tolerance) break;
            if (!listed[other] && (is_last || theirs.element == incident.where.element)) others.push_back(other);
        }
        if (!is_last && others.size() < maximum_alike) others.clear();
        for (const std::size_t other : others) listed[other] = true;

        std::string message = incident.what;
        if (!others.empty())
            message += (is_last ? "; as much or less in " : "; likewise in ") + counted(others.size(), "other place");
        if (!incident.remedy.empty()) message += ". " + incident.remedy;
        findings.push_back(finding_at(incident.severity, incident.code, std::move(message), incident.where));
    }
}

void sort_in_tape_order(Findings& findings) {
    std::ranges::stable_sort(findings, {}, [](const Finding& finding) {
        const std::size_t unknown = finding.time || finding.row ? 0 : std::numeric_limits<std::size_t>::max();
        return std::pair(finding.block.value_or(unknown), finding.time.value_or(Seconds()));
    });
}

}  // namespace tapecam::verify
