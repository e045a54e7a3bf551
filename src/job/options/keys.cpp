#include "job/options/keys.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/text.hpp"

namespace tapecam::job {
namespace {

using enum ValueType;

constexpr Kinds profiling = only(OperationKind::profile);
constexpr Kinds pocketing = only(OperationKind::pocket);
constexpr Kinds drilling = only(OperationKind::drill);
constexpr Kinds facing = only(OperationKind::face);
constexpr Kinds engraving = only(OperationKind::engrave);
constexpr Kinds roughing = only(OperationKind::rough);
constexpr Kinds finishing = only(OperationKind::finish);
constexpr Kinds wall_kinds = profiling | pocketing;
constexpr Kinds flat_kinds = wall_kinds | engraving | drilling | facing;

constexpr double shortest = 0.001;
constexpr double longest = 10'000;
constexpr double farthest = tolerance::farthest;
constexpr double fastest = 1e6;

// The words of a choice are in the order of the enumeration that they stand for.
constexpr auto key_table = std::to_array<Key>({
    {"units", Scope::reading, text, "UNIT", "the file's unit, whatever it declares: mm, cm, m, um, in, ft, mil"},
    {"layer", Scope::reading, text, "NAME", "read only this layer of a drawing; may be repeated", 0, 0, flat_kinds,
     true},
    {"join", Scope::reading, length, "MM", "join ends in a drawing that are this near (0.01)", 0, 100},
    {"columns", Scope::reading, text, "X,Y,Z", "a point table's columns, by number from 1 or by name: 2,3,4"},
    {"up", Scope::reading, word, "z|-z|y|-y|x|-x", "the axis of a 3D file that points at the tool (z)"},

    {"probe-radius", Scope::fairing, length, "MM", "the points are centres of a stylus ball of this radius", -1000,
     1000},
    {"smoothness", Scope::fairing, length, "MM", "take out waves shorter than this (chosen from the points)", shortest,
     farthest},
    {"max-move", Scope::fairing, length, "MM", "move no kept point farther than this", shortest, longest},
    {"max-gap", Scope::fairing, length, "MM", "a wider gap between points is a hole (three times the usual gap)",
     shortest, farthest},
    {"curve", Scope::fairing, on_off, "", "the points are one section, in order"},
    {"ends", Scope::fairing, word, "auto|open|closed", "whether the section closes on itself (auto)"},

    {"tolerance", Scope::job, length, "MM", "how far the replayed cut may be from the part, to either side (0.05)",
     0.0001, 10},
    {"origin", Scope::job, word, "drawing|lower-left|center", "where X 0 Y 0 lies on the part (drawing)"},
    {"safe-z", Scope::job, length, "Z", "the height of all travel (5 above the top)", -farthest, farthest},
    {"start", Scope::job, lengths, "X,Y,Z", "where the tape starts and ends (0, 0, safe Z)", -farthest, farthest},
    {"stock", Scope::job, lengths, "X,Y,Z[,X,Y,Z]", "the stock's size, centred on the part, or two of its corners",
     -farthest, farthest},

    {"op", Scope::operation, word, "profile|engrave|pocket|drill|face|rough|finish",
     "what to cut (profile for a drawing, finish for a 3D part)"},
    {"tool", Scope::operation, text, "D", "the cutter's diameter, or the name of a tool in the job file"},
    {"shape", Scope::operation, text, "flat|ball|bull:R", "the cutter's end (flat, but ball for finish)"},
    {"depth", Scope::operation, length, "MM", "how deep to cut below the top", shortest, longest, flat_kinds},
    {"top", Scope::operation, length, "Z", "the height from which the depth counts (0)", -farthest, farthest,
     flat_kinds},
    {"step-down", Scope::operation, length, "MM", "the depth of one pass (all in one; a radius for rough)", shortest,
     longest, flat_kinds | roughing},
    {"peck", Scope::operation, length, "MM", "drill this far between retracts (the step-down)", shortest, longest,
     drilling},
    {"stepover", Scope::operation, length, "MM", "the spacing of passes", shortest, longest,
     pocketing | facing | roughing | finishing},
    {"scallop", Scope::operation, length, "MM", "or the height of the ridges between passes", 0.0001, 100,
     pocketing | facing | finishing},
    {"feed", Scope::operation, length, "MM/MIN",
     "never exceeded below the top; 10in is inches a minute (the machine's)", 0.01, fastest},
    {"plunge-feed", Scope::operation, length, "MM/MIN", "for moves straight down (the machine's)", 0.01, fastest},
    {"rpm", Scope::operation, number, "N", "the spindle's speed (the machine's)", 1, fastest},
    {"side", Scope::operation, word, "auto|outside|inside", "which side of the loops the cutter keeps to (auto)", 0, 0,
     profiling},
    {"holes", Scope::operation, lengths, "D[,D]", "cut only circles of this diameter, or between these two", 0, longest,
     wall_kinds | drilling},
    {"allowance", Scope::operation, length, "MM", "stock to leave on walls, or all over a 3D part (0)", 0, 100,
     wall_kinds | roughing | finishing},
    {"floor-allowance", Scope::operation, length, "MM", "stock to leave on the floor (0)", 0, 100, wall_kinds | facing},
    {"milling", Scope::operation, word, "climb|conventional", "the direction of cut (climb)", 0, 0,
     wall_kinds | finishing},
    {"entry", Scope::operation, word, "plunge|ramp|helix", "how the cutter goes down into stock (plunge)", 0, 0,
     wall_kinds | engraving | roughing},
    {"lead", Scope::operation, length, "R", "the radius of tangent arcs into and out of a wall (none)", 0, longest,
     wall_kinds},
    {"dog-bones", Scope::operation, on_off, "", "cut into inside corners, so that a square part fits", 0, 0,
     wall_kinds},
    {"tabs", Scope::operation, whole, "N", "leave this many tabs on each loop that frees a part", 0, 1000, profiling},
    {"tab-at", Scope::operation, lengths, "X,Y", "or a tab on the wall nearest to here; may be repeated", -farthest,
     farthest, profiling, true},
    {"tab-width", Scope::operation, length, "MM", "along the wall (4)", shortest, longest, profiling},
    {"tab-height", Scope::operation, length, "MM", "above the full depth (1, at most half the depth)", shortest,
     longest, profiling},
    {"rest-after", Scope::operation, length, "D", "clear only what a cutter of this diameter has left", shortest,
     longest, pocketing},
    {"angle", Scope::operation, number, "DEGREES", "of parallel passes, from X (0)", -360, 360,
     facing | roughing | finishing},
    {"passes", Scope::operation, word, "both|parallel|waterline", "the passes of a finish (both)", 0, 0, finishing},

    {"diameter", Scope::tool, length, "MM", "of the cutter", 0.01, 1000},
    {"number", Scope::tool, whole, "N", "the tool's place in the changer", 1, 9999},
});

}  // namespace

std::span<const Key> all_keys() { return key_table; }

const Key& key_named(std::string_view name) {
    const auto* const found = std::ranges::find(key_table, name, &Key::name);
    invariant(found != key_table.end(), "a cutting option is missing from the table of keys");
    return *found;
}

std::string_view name_of(OperationKind kind) {
    return split(key_named("op").form, '|').at(static_cast<std::size_t>(kind));
}

}  // namespace tapecam::job
