#include "verify/stock/fault_log.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace tapecam::verify {

void FaultLog::start(Entry& entry, Code code, const StraightMove& move, double size, Description description) const {
    Deviation where = locate(tip_path_, move, description.tip);
    where.size = size;
    entry.first = {description.severity, code, std::move(description.what), std::move(description.remedy), where};
    entry.unit = std::move(description.unit);
    entry.need = std::move(description.need);
    entry.last_block = where.location ? where.location->block : 0;
}

void FaultLog::repeat(Entry& entry, const StraightMove& move, double size) const {
    entry.largest = std::max(entry.largest, size);
    const auto origin_of = [&](std::size_t stroke) {
        return tip_path_.block_state_of(tip_path_.strokes.run_of(stroke).whole).location;
    };
    const std::optional<control::TapeLocation> first = origin_of(move.first_stroke);
    const std::optional<control::TapeLocation> last = origin_of(move.last_stroke);
    if (!first || !last || last->block <= entry.last_block) return;
    entry.later_blocks += last->block + 1 - std::clamp(first->block, entry.last_block + 1, last->block);
    entry.last_block = last->block;
}

void FaultLog::add_to(Findings& findings, double tolerance) const {
    constexpr double notably_more = 1.02;
    std::map<Code, std::vector<Incident>> by_code;
    for (const Incident& incident : others_) by_code[incident.code].push_back(incident);
    for (const auto& [key, entry] : entries_) {
        Incident& incident = by_code[key.code].emplace_back(entry.first);
        if (entry.later_blocks > 0) incident.what += "; likewise in " + counted(entry.later_blocks, "later block");
        if (!entry.need.empty())
            incident.remedy += fmt::format(": {} {} {}", entry.need, fixed(entry.largest, 3), entry.unit);
        else if (!entry.unit.empty() && entry.largest > notably_more * incident.where.size)
            incident.what +=
                fmt::format("; the worst is {} {}", fixed(entry.largest, entry.unit == "mm" ? 3 : 0), entry.unit);
    }
    for (auto& [code, incidents] : by_code) add_findings(std::move(incidents), tolerance, findings);
}

std::string tool_text(const Tool& tool) {
    return tool.name.empty() ? fmt::format("tool {}", tool.number)
                             : fmt::format("tool {} ({})", tool.number, tool.name);
}

}  // namespace tapecam::verify
