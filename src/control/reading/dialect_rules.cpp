#include "control/reading/dialect_rules.hpp"

#include <fmt/core.h>

#include <utility>

#include "base/text.hpp"

namespace tapecam::control {
namespace {

using machine::Rejection;

/// The first code of a G code's modal group in RS-274, in tenths. Motion codes are the interpreter's to check.
int g_group_of(int code) {
    switch (code) {
        case 280:
        case 300:
        case 530:
        case 920: return 40;
        case 180:
        case 190: return 170;
        case 210: return 200;
        case 410:
        case 420: return 400;
        case 490: return 430;
        case 611:
        case 640: return 610;
        case 910: return 900;
        case 911: return 901;
        case 940: return 930;
        case 990: return 980;
        default: return code >= 540 && code <= 590 ? 540 : code;
    }
}

int m_group_of(int code) {
    if (code <= 2 || code == 30) return 0;
    if (code <= 5) return 3;
    if (code >= 7 && code <= 9) return 7;
    return code == 49 ? 48 : code;
}

std::optional<std::pair<int, int>> first_conflict(const std::vector<int>& codes, int (*group_of)(int)) {
    for (std::size_t later = 1; later < codes.size(); ++later)
        for (std::size_t earlier = 0; earlier < later; ++earlier)
            if (group_of(codes[earlier]) == group_of(codes[later])) return {{codes[earlier], codes[later]}};
    return std::nullopt;
}

bool is_arc_mode(MotionMode mode) { return mode == MotionMode::clockwise || mode == MotionMode::anticlockwise; }

}  // namespace

DialectRules::DialectRules(const machine::BlockFormat& format, bool is_source, const Words& words, Findings& findings)
    : format_(format), is_source_(is_source), words_(words), findings_(findings) {}

bool DialectRules::applies(Rejection rejection) const { return !is_source_ && format_.rejects(rejection); }

void DialectRules::check_text(std::string_view block) {
    if (is_source_) return;
    check_length(block);
    for (const std::string_view comment : words_.comments) check_comment(comment);
}

void DialectRules::check_length(std::string_view block) const {
    if (format_.longest_line > 0 && block.size() > format_.longest_line)
        words_.refuse(fmt::format("the line has {} characters, and the control takes {}: shorten or split it",
                                  block.size(), format_.longest_line));
    if (format_.longest_block == 0 || block.size() <= format_.longest_block) return;
    const auto without_blanks = [](std::string_view text) {
        return static_cast<std::size_t>(std::ranges::count_if(text, [](char c) { return c != ' ' && c != '\t'; }));
    };
    std::size_t size = without_blanks(block);
    for (const std::string_view comment : words_.comments) size -= without_blanks(comment);
    if (size > format_.longest_block)
        words_.refuse(fmt::format(
            "the block has {} characters without blanks and comments, and the control takes {}: write fewer decimals",
            size, format_.longest_block));
}

void DialectRules::check_comment(std::string_view comment) {
    const bool bracketed = comment.front() == '(';
    if (bracketed && applies(Rejection::nested_comment) && comment.find('(', 1) != std::string_view::npos)
        words_.refuse("the control takes no brackets inside a comment: remove the inner ones");
    if (bracketed && applies(Rejection::abort_comment) && upper_case(trimmed(comment.substr(1))).starts_with("ABORT,"))
        words_.refuse("the comment " + excerpt(comment) + " aborts the program: remove it");
    const auto is_realtime = [](char c) { return c == '!' || c == '?' || c == '~' || static_cast<tape::Row>(c) > 127; };
    if (applies(Rejection::realtime_character) && std::ranges::any_of(comment, is_realtime))
        caution_once(
            "the control obeys ! ? ~ and characters outside ASCII at once, even in a comment, as feed hold, overrides "
            "and the like: take them out of " +
            excerpt(comment) + ", or send the program without its comments");
}

void DialectRules::check_words(const Modes& modes) {
    constexpr std::uint32_t plain_move =
        Words::bit('N') | Words::bit('G') | Words::bit('X') | Words::bit('Y') | Words::bit('Z') | Words::bit('F');
    const std::vector<int>& codes = words_.g_codes;
    const bool is_plain_line = (words_.given & ~plain_move) == 0 && modes.motion <= MotionMode::line &&
                               (codes.empty() || (codes.size() == 1 && codes[0] <= 10));
    if (format_.rejections.empty() || (is_plain_line && !motion_is_cancelled_)) return;
    if (format_.rejects(Rejection::modal_conflict)) check_modal_groups();
    check_axis_words(modes);
    if (applies(Rejection::dwell_without_p) && words_.has_g(4) && !words_.has('P'))
        words_.refuse("a dwell needs its time in P, in seconds");
    if (applies(Rejection::unused_word)) check_unused_words(modes);
    if (applies(Rejection::code_without_words)) check_missing_words(modes);
    if (modes.side != CutterSide::centre && applies(Rejection::change_under_compensation)) check_compensation();
    if (is_arc_mode(modes.motion)) check_arc(modes.plane);
}

void DialectRules::check_missing_words(const Modes& modes) const {
    if (words_.has_axis()) return;
    const bool has_motion = std::ranges::any_of(words_.g_codes, is_motion_code);
    const bool has_centre = words_.has('I') || words_.has('J') || words_.has('K');
    int code = words_.has_g(92) ? 92 : words_.has_g(53) && !has_motion ? 53 : 0;
    if (has_motion && (is_cycle(modes.motion) || (is_arc_mode(modes.motion) && !has_centre)))
        code = static_cast<int>(modes.motion);
    if (code != 0) words_.refuse(fmt::format("G{} needs its position in the same block: give X, Y or Z", code));
}

void DialectRules::check_compensation() const {
    for (const int code : {28, 30, 43, 49, 53, 61, 64, 92, 98, 99})
        if (words_.has_g(code))
            words_.refuse(fmt::format("G{} comes while cutter compensation is on: give G40 first", code));
    if (std::ranges::count(words_.m_codes, 6) > 0 && !words_.has_g(41) && !words_.has_g(42))
        words_.refuse("M6 comes while cutter compensation is on: give G40 first");
}

void DialectRules::check_arc(Plane plane) const {
    const PlaneAxes axes = axes_of(plane);
    if (const char normal = "IJK"[axes.normal]; applies(Rejection::off_plane_centre) && words_.has(normal))
        words_.refuse(fmt::format("an arc in G{} takes no {}: leave it out", 17 + static_cast<int>(plane), normal));
    const bool has_centre = words_.has("IJK"[axes.first]) || words_.has("IJK"[axes.second]);
    if (applies(Rejection::arc_without_axis) && has_centre && !words_.has("XYZ"[axes.first]) &&
        !words_.has("XYZ"[axes.second]))
        words_.refuse(fmt::format("an arc needs {} or {}, even for a whole circle: give its end", "XYZ"[axes.first],
                                  "XYZ"[axes.second]));
}

void DialectRules::check_modal_groups() {
    std::string codes;
    if (const auto g = first_conflict(words_.g_codes, g_group_of); g && (!is_source_ || g->first != g->second)) {
        codes = fmt::format("G{:g} and G{:g}", g->first / 10.0, g->second / 10.0);
    } else if (const auto m = first_conflict(words_.m_codes, m_group_of); m && (!is_source_ || m->first != m->second)) {
        codes = fmt::format("M{} and M{}", m->first, m->second);
    } else {
        return;
    }
    if (!is_source_) words_.refuse(codes + " are of one modal group: keep one, or give each a block of its own");
    caution_once(codes + " are of one modal group, and the last is taken; check that it is the one meant");
}

void DialectRules::check_axis_words(const Modes& modes) {
    const bool has_motion = std::ranges::any_of(words_.g_codes, is_motion_code);
    if (has_motion && words_.has_g(80) && applies(Rejection::g80_with_motion))
        words_.refuse("G80 and a motion code are of one modal group: give each a block of its own");
    motion_is_cancelled_ = !has_motion && (motion_is_cancelled_ || words_.has_g(80));
    const bool takes_axes = words_.has_g(28) || words_.has_g(30) || words_.has_g(92);
    if (has_motion && takes_axes && applies(Rejection::axis_word_conflict))
        words_.refuse("a motion code shares the block with G28, G30 or G92, and both take axis words: leave it out");
    if (motion_is_cancelled_ && words_.has_axis() && !takes_axes && applies(Rejection::axis_after_g80))
        words_.refuse("G80 has cancelled the motion mode: give G0 or G1 with the axis words");
    if (!modes.absolute && words_.has_g(53) && applies(Rejection::incremental_g53))
        words_.refuse("G53 needs absolute positions: give G90 first");
}

void DialectRules::check_unused_words(const Modes& modes) const {
    const auto require = [&](char letter, bool is_used) {
        if (words_.has(letter) && !is_used)
            words_.refuse(fmt::format("no code in the block uses the word {}: leave it out", letter));
    };
    const MotionMode mode = modes.motion;
    require('P', words_.has_g(4) || words_.has_g(64) || (is_arc_mode(mode) && format_.expressions) ||
                     mode == MotionMode::drill_and_dwell || mode == MotionMode::bore_and_dwell);
    require('Q', words_.has_g(64) || mode == MotionMode::peck || mode == MotionMode::chip_break);
    require('L', is_cycle(mode) || words_.has_g(41) || words_.has_g(42));
    require('H', words_.has_g(43));
    require('D', words_.has_g(41) || words_.has_g(42));
    require('R', is_arc_mode(mode) || is_cycle(mode));
    for (const char letter : {'I', 'J', 'K'}) require(letter, is_arc_mode(mode));
}

void DialectRules::check_lead_in(double length, double cutter_radius) const {
    if (applies(Rejection::short_lead_in) && cutter_radius > 0 && length <= cutter_radius)
        words_.refuse(
            fmt::format("cutter compensation begins with a move of {:.3f} mm in XY: make it longer than the "
                        "cutter's radius, {:g} mm",
                        length, cutter_radius));
}

void DialectRules::check_percent(const TapeLocation& location, bool cuts_off) {
    const bool rejected = applies(Rejection::percent);
    if (cuts_off && rejected)
        throw ControlAlarm{Code::format, "the control rejects %, and does not end the program there: remove the line",
                           location};
    if (cuts_off) {
        findings_.push_back(
            in_block(caution(Code::left_out, "", "this % ends the program, and the blocks that follow it are left out"),
                     location));
    } else if (rejected) {
        findings_.push_back(in_block(
            caution(Code::format, "", "the control rejects %: remove the line, unless your sending program does"),
            location));
    }
}

void DialectRules::caution_once(const std::string& message) {
    if (!std::exchange(has_cautioned_, true))
        findings_.push_back(in_block(caution(Code::format, "", message), words_.location));
}

}  // namespace tapecam::control
