#include "report/verdict.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace tapecam::report {
namespace {

constexpr const char* no_deviation = "none";

/// A finding has its whereabouts in the same form as an alarm.
Finding whereabouts_of(const verify::Deviation& deviation) {
    Finding where{.time = deviation.time, .place = deviation.place};
    if (deviation.origin) {
        where.block = deviation.origin->block;
        where.row = deviation.origin->first_row;
    }
    return where;
}

std::string whereabouts_text(const Finding& where) {
    std::vector<std::string> parts;
    if (where.block) parts.push_back(fmt::format("block {}", *where.block));
    if (where.row) parts.push_back(fmt::format("row {}", *where.row));
    if (where.time) parts.push_back(fixed(where.time->value, 2) + " s");
    if (where.place) parts.push_back(place_text(*where.place));
    return parts.empty() ? "" : " (" + joined(parts) + ")";
}

void add_whereabouts(Json& object, const Finding& where) {
    if (where.block) object.set("block", *where.block);
    if (where.row) object.set("row", *where.row);
    if (where.time) object.set("time", where.time->value);
    if (where.place) object.set("place", *where.place);
}

std::string figure_line(std::string_view label, const std::string& value) {
    return fmt::format("{:<9}{}\n", label, value);
}

std::string deviation_text(const verify::Deviation& deviation) {
    const std::string size = fixed(deviation.size, 3) + " mm";
    if (size == "0.000 mm") return no_deviation;
    return fmt::format("{}, {}{}", size, verify::name_of(deviation.element),
                       whereabouts_text(whereabouts_of(deviation)));
}

void add_deviation(Json& object, const std::string& key, const verify::Deviation& deviation) {
    object.set(key, deviation.size);
    if (deviation.size == 0) return;
    Json where;
    where.set("feature", verify::name_of(deviation.element));
    add_whereabouts(where, whereabouts_of(deviation));
    object.set(key + "_at", std::move(where));
}

/// The worst of all, and unless there is none, the worst of each way below it.
std::string deviation_lines(std::string_view label, const verify::Deviation& worst,
                            const std::optional<verify::WallAndDepth>& ways) {
    const std::string text = deviation_text(worst);
    if (!ways || text == no_deviation) return figure_line(label, text);
    return figure_line(label, text) + figure_line("  wall", deviation_text(ways->wall)) +
           figure_line("  depth", deviation_text(ways->depth));
}

void add_deviations(Json& object, const std::string& key, const verify::Deviation& worst,
                    const std::optional<verify::WallAndDepth>& ways) {
    add_deviation(object, key, worst);
    if (!ways) return;
    add_deviation(object, key + "_wall", ways->wall);
    add_deviation(object, key + "_depth", ways->depth);
}

std::string extents_text(const Box3& box) {
    std::vector<std::string> axes;
    for (std::size_t axis = 0; axis < 3; ++axis)
        axes.push_back(fmt::format("{} {} to {}", "XYZ"[axis], fixed(box.low[axis], 3), fixed(box.high[axis], 3)));
    return joined(axes);
}

}  // namespace

std::string alarm_text(const Finding& alarm) {
    return fmt::format("{}: {}{}", tapecam::name_of(alarm.code), alarm.text(), whereabouts_text(alarm));
}

std::string duration_text(Seconds time) {
    constexpr double minute = 60;
    constexpr double hour = 3600;
    const double whole = std::round(time.value);
    if (whole < minute) return fixed(time.value, 1) + " s";
    const double minutes = std::floor(std::fmod(whole, hour) / minute);
    const double seconds = std::fmod(whole, minute);
    if (whole < hour) return fmt::format("{:.0f} min {:02.0f} s", minutes, seconds);
    return fmt::format("{:.0f} h {:02.0f} min {:02.0f} s", std::floor(whole / hour), minutes, seconds);
}

std::string verdict_text(const verify::Verdict& verdict) {
    std::string text = verdict.ok() ? "PASS\n" : "FAIL: " + counted(verdict.alarms().size(), "alarm") + "\n";
    for (const Finding& alarm : verdict.alarms()) text += figure_line("alarm", alarm_text(alarm));
    if (verdict.blocks > 0) text += figure_line("blocks", std::to_string(verdict.blocks));
    text += figure_line("time", duration_text(verdict.seconds));
    if (!verdict.extents.empty()) text += figure_line("extents", extents_text(verdict.extents));
    const bool returns = distance(verdict.start, verdict.end) < tolerance::coincident;
    text += figure_line("end", place_text(verdict.end) + (returns ? ", where it started" : ""));
    if (verdict.gouge) text += deviation_lines("gouge", *verdict.gouge, verdict.gouges);
    if (verdict.excess) text += deviation_lines("excess", *verdict.excess, verdict.excesses);
    for (const std::string& note : texts_of(verdict.notes())) text += figure_line("note", note);
    return text;
}

void add_verdict(Json& object, const verify::Verdict& verdict) {
    Json alarms = Json::list();
    for (const Finding& alarm : verdict.alarms()) {
        Json item;
        item.set("code", tapecam::name_of(alarm.code)).set("message", alarm.text());
        add_whereabouts(item, alarm);
        alarms.add(std::move(item));
    }
    object.set("ok", verdict.ok()).set("alarms", std::move(alarms));
    object.set("blocks", verdict.blocks).set("seconds", verdict.seconds.value).set("end", verdict.end);
    object.set("extents", verdict.extents.empty() ? Box3{verdict.start, verdict.start} : verdict.extents);
    if (verdict.gouge) add_deviations(object, "gouge", *verdict.gouge, verdict.gouges);
    if (verdict.excess) add_deviations(object, "excess", *verdict.excess, verdict.excesses);
    Json notes = Json::list();
    for (const std::string& note : texts_of(verdict.notes())) notes.add(note);
    object.set("notes", std::move(notes));
}

}  // namespace tapecam::report
