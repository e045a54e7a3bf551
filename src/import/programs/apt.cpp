#include "import/programs/apt.hpp"

#include <fmt/core.h>

#include <utility>

#include "base/tolerance.hpp"
#include "import/programs/apt_records.hpp"

namespace tapecam::input {
namespace {

using program::Move;

constexpr double axis_within = 1e-5;
constexpr double apt_radius_error = 0.02;
constexpr double maximum_apt_pecks = 10000;

/// Records that describe the job, and neither move nor switch anything.
bool is_description(const std::string& major) {
    constexpr auto names =
        std::to_array<std::string_view>({"MACHIN", "CUTTER", "SELECT", "SELCTL", "TRNTYP", "CLPRNT", "TOLER", "INTOL",
                                         "OUTTOL", "MULTAX", "PAINT", "TLDATA", "SEQNO", "END", "REWIND"});
    return major.starts_with("CSI_") || std::ranges::find(names, major) != names.end();
}

class AptReader {
public:
    AptReader(const ProgramOptions& options, Findings& findings)
        : options_(options), findings_(findings), at_(options.start), unit_(options.inches ? mm_per_inch : 1) {
        program_.start = options.start;
    }

    void take(const AptRecord& record) {
        using Handler = void (AptReader::*)(const AptRecord&);
        static constexpr auto handlers = std::to_array<std::pair<std::string_view, Handler>>({
            {"GOTO", &AptReader::go_to},     {"FROM", &AptReader::from},      {"RAPID", &AptReader::rapid},
            {"CIRCLE", &AptReader::circle},  {"FEDRAT", &AptReader::feed},    {"CYCLE", &AptReader::cycle},
            {"UNITS", &AptReader::units},    {"UNIT", &AptReader::units},     {"LOADTL", &AptReader::tool},
            {"LOAD", &AptReader::tool},      {"SPINDL", &AptReader::spindle}, {"COOLNT", &AptReader::coolant},
            {"DELAY", &AptReader::delay},    {"STOP", &AptReader::stop},      {"OPSTOP", &AptReader::stop},
            {"CUTCOM", &AptReader::cutcom},  {"CSYS", &AptReader::frame},     {"FINI", &AptReader::fini},
            {"PARTNO", &AptReader::comment}, {"PPRINT", &AptReader::comment}, {"REMARK", &AptReader::comment},
            {"INSERT", &AptReader::comment},

        });
        finished_ = false;
        line_ = record.line;
        for (const auto& [major, handler] : handlers) {
            if (major != record.major) continue;
            (this->*handler)(record);
            return;
        }
        if (!is_description(record.major)) record.refuse(excerpt(record.major) + " is not supported");
    }

    program::Program finish(const std::string& file) {
        if (!finished_)
            findings_.push_back(
                caution(Code::truncated, file, "the file does not end with FINI, so it may be cut short"));
        program_.file = file;
        return std::move(program_);
    }

private:
    struct Circle {
        Vec3 centre;
        Plane plane;
        bool anticlockwise;
    };

    /// Heights are measured from each hole's own point.
    struct Cycle {
        program::Drill drill;
        std::optional<double> retract;
    };

    void add(program::InstructionKind kind) { program_.instructions.emplace_back(std::move(kind), line_); }

    void add_move(Vec3 to, std::optional<Feed> feed, std::optional<Arc> arc = {}) {
        add(Move{to, feed, arc, program::named_xyz, tool_axis_});
        at_ = to;
    }

    void from(const AptRecord& record) {
        rapid_ = true;
        go_to(record);
    }

    void rapid(const AptRecord& /*record*/) { rapid_ = true; }

    void go_to(const AptRecord& record) {
        const std::vector<double> n = record.numbers(3, 6);
        if (n.size() > 3) tool_axis_ = tool_axis_of(n, record);
        const Vec3 to = Vec3{n[0], n[1], n[2]} * unit_;
        const std::optional<Circle> circle = std::exchange(circle_, std::nullopt);
        if (std::exchange(rapid_, false) && !circle) {
            add_move(to, {});
        } else if (cycle_) {
            if (tool_axis_ != program::vertical_tool) record.refuse("the tool's axis is not Z, which a cycle needs");
            drill(to);
        } else if (!feed_) {
            record.refuse("a cutting move comes before any FEDRAT", "Give the operation a feed");
        } else {
            add_move(to, feed_, circle ? std::optional(arc_to(to, *circle, record)) : std::nullopt);
        }
    }

    static Vec3 tool_axis_of(const std::vector<double>& n, const AptRecord& record) {
        if (n.size() != 6 || length(Vec3{n[3], n[4], n[5]}) < axis_within)
            record.refuse("the tool's axis needs three numbers that are not all zero", "Mend the record");
        const Vec3 axis = unit(Vec3{n[3], n[4], n[5]});
        return distance(axis, program::vertical_tool) > axis_within ? axis : program::vertical_tool;
    }

    [[nodiscard]] Arc arc_to(Vec3 to, const Circle& circle, const AptRecord& record) const {
        const Vec2 first = in_plane(at_ - circle.centre, circle.plane);
        const Vec2 last = in_plane(to - circle.centre, circle.plane);
        if (std::abs(length(first) - length(last)) > apt_radius_error || length(first) < tolerance::coincident)
            record.refuse(fmt::format("the arc's radius is {:.4f} mm at its start and {:.4f} mm at its end",
                                      length(first), length(last)),
                          "Export the file again");
        return {in_plane(circle.centre, circle.plane), sweep_between(first, last, circle.anticlockwise), circle.plane};
    }

    void circle(const AptRecord& record) {
        const std::vector<double> n = record.numbers(6, 12);
        const Vec3 centre = Vec3{n[0], n[1], n[2]} * unit_;
        const Vec3 axis = unit(Vec3{n[3], n[4], n[5]});
        for (const Plane plane : {Plane::xy, Plane::zx, Plane::yz}) {
            const double along = axis[axes_of(plane).normal];
            if (along == 0 || length(in_plane(axis, plane)) > axis_within) continue;
            const double radius = length(in_plane(at_ - centre, plane));
            if (n.size() > 6 && std::abs(n[6] * unit_ - radius) > apt_radius_error)
                record.refuse(
                    fmt::format("the tool is {:.4f} mm from the centre, which is not the circle's radius", radius),
                    "Export the file again");
            circle_ = {centre, plane, along > 0};
            return;
        }
        record.refuse("the circle's axis is not X, Y or Z", "Export with arcs as points");
    }

    [[nodiscard]] Feed feed_of(double number, const AptRecord& record) const {
        const bool per_turn = record.has("IPR") || record.has("MMPR") || record.has("PERREV");
        const double unit = record.has("IPM") || record.has("IPR")     ? mm_per_inch
                            : record.has("MMPM") || record.has("MMPR") ? 1
                                                                       : unit_;
        const Feed feed(number * unit * (per_turn ? spindle_.rpm : 1));
        if (feed.value < tolerance::measuring)
            record.refuse("the feed is not above zero", "Give a feed, and a spindle speed if it is per turn");
        return feed;
    }

    void feed(const AptRecord& record) { feed_ = feed_of(record.first_number(), record); }

    void cycle(const AptRecord& record) {
        cycle_.reset();
        if (record.has("OFF") || record.has("INIT")) return;
        if (!record.has("DRILL") && !record.has("DEEP") && !record.has("DEEP2") && !record.has("BRKCHP") &&
            !record.has("FACE"))
            record.refuse("only the drilling cycles DRILL, DEEP, DEEP2, BRKCHP and FACE are supported");
        const std::optional<double> depth = record.after({"FEDTO", "DEPTH"});
        const std::optional<double> feed = record.after({"MMPM", "IPM", "MMPR", "IPR", "PERMIN"});
        if (!depth || (!feed && !feed_))
            record.refuse("the cycle has no depth or no feed", "Export it with FEDTO or DEPTH, and a feed");
        // Of a first and a later peck, the shorter is safe for both.
        const double later = record.after({"SUBPECK", "STEP", "INCR"}).value_or(infinity);
        const double peck = std::min(later, record.after({"1STPECK"}).value_or(infinity));
        const program::Drill drill{.clear = unit_ * record.after({"RAPTO", "CLEAR"}).value_or(0),
                                   .bottom = -unit_ * std::abs(*depth),
                                   .peck = peck < infinity ? unit_ * peck : 0,
                                   .feed = feed ? feed_of(*feed, record) : *feed_,
                                   .dwell = Seconds(record.after({"DWELL"}).value_or(0))};
        if (drill.clear < drill.bottom || drill.peck < 0 ||
            (drill.peck > 0 && drill.clear - drill.bottom > maximum_apt_pecks * drill.peck))
            record.refuse(fmt::format("the cycle must go down, in at most {} pecks", maximum_apt_pecks),
                          "Check its depth and peck");
        const std::optional<double> retract = record.after({"RTRCTO", "RETURN"});
        cycle_ = {drill, retract ? std::optional(unit_ * *retract) : std::nullopt};
    }

    void drill(Vec3 top) {
        program::Drill drill = cycle_->drill;
        drill.clear += top.z;
        drill.bottom += top.z;
        const double height = std::max({at_.z, drill.clear, cycle_->retract ? top.z + *cycle_->retract : at_.z});
        if (height > at_.z) add_move(at_height(at_.xy(), height), {});
        add_move(at_height(top.xy(), height), {});
        add(drill);
    }

    void units(const AptRecord& record) {
        const std::optional<LengthUnit> unit = record.fields.empty() ? std::nullopt : find_unit(record.fields[0]);
        if (!unit) record.refuse("the unit is not known", "Use MM or INCHES");
        unit_ = unit->millimetres;
    }

    void tool(const AptRecord& record) {
        if (record.first_number() < 0) record.refuse("the tool's number is negative", "Mend the record");
        add(program::ToolChange{static_cast<int>(record.first_number())});
    }

    void spindle(const AptRecord& record) {
        if (record.has("SFM") || record.has("SMM"))
            record.refuse("a surface speed is not supported", "Export the speed in RPM");
        if (!record.has("OFF") && !record.has("ON"))
            spindle_ = {record.has("CCLW") ? program::Rotation::anticlockwise : program::Rotation::clockwise,
                        std::abs(record.first_number())};
        add(record.has("OFF") ? program::Spindle{} : spindle_);
    }

    void coolant(const AptRecord& record) { add(program::Coolant{!record.has("OFF")}); }

    void delay(const AptRecord& record) {
        if (record.has("REV")) record.refuse("a delay in turns is not supported", "Give it in seconds");
        add(program::Dwell{Seconds(std::abs(record.first_number()))});
    }

    void stop(const AptRecord& record) { add(program::Pause{record.major == "OPSTOP"}); }

    /// INSERT holds code for one control, which another might take otherwise, so it is only shown.
    void comment(const AptRecord& record) {
        if (!record.text.empty()) add(program::Comment{record.text});
    }

    void cutcom(const AptRecord& record) {
        if ((record.has("LEFT") || record.has("RIGHT") || record.has("ON")) && options_.tool_size != 0.0)
            record.refuse("cutter compensation is not supported in cutter locations",
                          "Export the cutter's centre line; if this is one already, give --tool-size 0");
    }

    /// Rows of a rotation, each followed by its shift.
    void frame(const AptRecord& record) {
        const std::vector<double> n = record.numbers(12, 12);
        if (distance(Vec3{n[8], n[9], n[10]}, Vec3{0, 0, 1}) > axis_within)
            record.refuse("the work plane is tilted, and there are no rotary axes");
        if (frame_ && *frame_ != n)
            record.refuse("the file uses two coordinate systems", "Export each set-up on its own");
        frame_ = n;
    }

    void fini(const AptRecord& /*record*/) {
        add(program::Spindle{});
        finished_ = true;
    }

    const ProgramOptions& options_;
    Findings& findings_;
    program::Program program_;
    Vec3 at_;
    Vec3 tool_axis_ = program::vertical_tool;
    std::size_t line_ = 0;
    double unit_;
    bool rapid_ = false;
    bool finished_ = false;
    std::optional<Feed> feed_;
    std::optional<Circle> circle_;
    std::optional<Cycle> cycle_;
    std::optional<std::vector<double>> frame_;
    program::Spindle spindle_{program::Rotation::clockwise};
};

}  // namespace

bool is_apt(std::string_view text) {
    constexpr std::size_t lines_to_look_at = 2000;
    Lines lines(text);
    for (auto line = lines.next(); line && lines.number() < lines_to_look_at; line = lines.next()) {
        const std::string_view record = trimmed(*line);
        if (upper_case(record.substr(0, 4)) == "GOTO" && trimmed(record.substr(4)).starts_with('/')) return true;
    }
    return false;
}

program::Program parse_apt(std::string_view text, const std::string& file, const ProgramOptions& options,
                           Findings& findings) {
    AptReader reader(options, findings);
    Lines lines(text);
    while (const std::optional<AptRecord> record = next_apt_record(lines, file)) reader.take(*record);
    return reader.finish(file);
}

}  // namespace tapecam::input
