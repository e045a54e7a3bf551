#include "report/findings.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace tapecam::report {

std::string whereabouts_text(const Finding& finding) {
    std::vector<std::string> parts;
    if (finding.block && !finding.line) parts.push_back(fmt::format("block {}", *finding.block));
    if (finding.row && !finding.line) parts.push_back(fmt::format("row {}", *finding.row));
    if (finding.time) parts.push_back(fixed(finding.time->value, 2) + " s");
    if (finding.place) parts.push_back(place_text(*finding.place));
    return joined(parts);
}

std::string finding_text(const Finding& finding) {
    // A finding about the input or the plan has its place in its words.
    const std::string where = finding.block || finding.time ? whereabouts_text(finding) : "";
    return finding.text() + (where.empty() ? "" : " (" + where + ")");
}

void add_whereabouts(Json& object, const Finding& finding) {
    if (finding.line) object.set("line", *finding.line);
    if (finding.block) object.set("block", *finding.block);
    if (finding.row) object.set("row", *finding.row);
    if (finding.time) object.set("time", finding.time->value);
    if (finding.place) object.set("place", *finding.place);
}

void add_findings(Json& object, const Findings& findings) {
    Json all = Json::list();
    Json alarms = Json::list();
    Json warnings = Json::list();
    Json notes = Json::list();
    for (const Finding& finding : findings) {
        Json item;
        item.set("severity", name_of(finding.severity)).set("code", name_of(finding.code));
        item.set("message", finding.message);
        if (!finding.file.empty()) item.set("file", finding.file);
        add_whereabouts(item, finding);
        all.add(std::move(item));
        if (finding.severity == Severity::alarm) {
            Json alarm;
            alarm.set("code", name_of(finding.code)).set("message", finding.text());
            add_whereabouts(alarm, finding);
            alarms.add(std::move(alarm));
        } else {
            (finding.severity == Severity::caution ? warnings : notes).add(finding_text(finding));
        }
    }
    object.set("findings", std::move(all)).set("alarms", std::move(alarms));
    object.set("warnings", std::move(warnings)).set("notes", std::move(notes));
}

}  // namespace tapecam::report
