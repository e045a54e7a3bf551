#include "verify/stock/holding.hpp"

#include <fmt/core.h>

#include "verify/depths.hpp"

namespace tapecam::verify {
namespace {

std::vector<Box2> clamped_areas(const JobSetup& setup) {
    std::vector<Box2> areas;
    areas.reserve(setup.clamps.size());
    for (const Box3& clamp : setup.clamps) areas.push_back({clamp.low.xy(), clamp.high.xy()});
    return areas;
}

/// Those whose inside the tabs are to hold.
std::vector<const Loop*> tabbed_loops(const Feature& feature) {
    std::vector<const Loop*> loops;
    const std::vector<Loop>& all = feature.drawing->loops;
    const auto distance_to = [](const Loop& loop, Vec2 place) {
        double minimum = infinity;
        for (std::size_t i = 0; i < loop.contour.span_count(); ++i)
            minimum = std::min(minimum, loop.contour.span(i).distance(place));
        return minimum;
    };
    for (const Vec2 place : feature.tabs.at) {
        const auto nearest =
            std::ranges::min_element(all, {}, [&](const Loop& loop) { return distance_to(loop, place); });
        if (nearest != all.end() && std::ranges::count(loops, &*nearest) == 0) loops.push_back(&*nearest);
    }
    for (const Loop& loop : all)
        if (feature.tabs.at.empty() && (feature.side != Side::automatic || loop.depth % 2 == 0)) loops.push_back(&loop);
    return loops;
}

/// Places on the piece that a loop encloses, `inset` from its edge.
std::vector<Vec2> places_within(const Feature& feature, const Loop& loop, double inset) {
    constexpr std::size_t count = 16;
    const bool is_hole = loop.depth % 2 == 1;
    const bool cut_inside = feature.side == (is_hole ? Side::automatic : Side::inside);
    if (cut_inside) inset += 2 * feature.tool.cutter.radius + feature.allowance;
    std::vector<Vec2> places;
    for (std::size_t i = 0; i < count; ++i) {
        const double along = (static_cast<double>(i) + 0.5) / count * static_cast<double>(loop.contour.span_count());
        const Span span = loop.contour.span(static_cast<std::size_t>(along));
        const double fraction = along - std::floor(along);
        const Vec2 place = span.point(fraction) + left_of(span.tangent(fraction)) * (is_hole ? -inset : inset);
        if (loop.contour.encloses(place)) places.push_back(place);
    }
    return places;
}

/// A place on the piece if it is loose; none if it is held, or there is no piece.
std::optional<Vec2> loose_place(const stock::Pieces& pieces, const std::vector<Vec2>& places) {
    std::optional<Vec2> loose;
    for (const Vec2 place : places) {
        if (!pieces.has_stock_at(place)) continue;
        if (!pieces.loose_at(place)) return std::nullopt;
        loose = place;
    }
    return loose;
}

/// The last cut that took stock at the foot of a loop.
std::optional<CutRecord> last_cut_around(const Box2& bounds, double floor, const std::deque<CutRecord>& cuts) {
    const auto found = std::find_if(cuts.rbegin(), cuts.rend(), [&](const CutRecord& cut) {
        return cut.area > 0 && cut.tip.z <= floor && bounds.contains(cut.tip.xy());
    });
    return found == cuts.rend() ? std::nullopt : std::optional(*found);
}

}  // namespace

bool may_cut_through(const Specification& job) {
    const double bottom = job.stock_bounds().low.z + job.setup.tolerance;
    const auto parts_it = [&](const Feature& feature) {
        if (feature.is_3d()) return feature.inferred && job.setup.stock;
        // With a drawing alone, only a profile is taken to go through: a pocket has a floor.
        return feature.kind == OperationKind::profile ? feature.inferred || feature.floor() <= bottom
                                                      : job.setup.stock || job.setup.solid;
    };
    // A 3D part that is not profiled out is cleared all round, so it must be held from below.
    const bool on_table =
        std::ranges::any_of(job.features, [](const Feature& one) { return one.is_3d() && !one.inferred; }) &&
        std::ranges::count(job.features, OperationKind::profile, &Feature::kind) == 0;
    return job.features.empty() || (!on_table && std::ranges::any_of(job.features, parts_it));
}

void check_loose_pieces(const Specification& job, const stock::Stock& stock, const Track& track,
                        const StraightMoves& moves, const std::deque<CutRecord>& cuts, FaultLog& log) {
    // In squares of the cutter's diameter: a smaller piece is a chip, and a smaller cut a touch.
    constexpr double smallest_piece = 2;
    constexpr double smallest_cut = 0.05;
    const stock::Pieces pieces = stock.pieces(clamped_areas(job.setup));
    // If nothing is left at the stock's edge, that is not where it was held.
    if (pieces.held_area() == 0) return;
    std::map<std::uint32_t, double> areas_cut;
    for (std::size_t index = 0; index < cuts.size(); ++index) {
        const CutRecord& cut = cuts[index];
        const std::optional<stock::LoosePiece> piece = cut.area > 0 ? pieces.loose_at(cut.place) : std::nullopt;
        if (!piece || piece->freed_by >= index || cuts[piece->freed_by].move == cut.move) continue;
        const StraightMove& move = moves[cut.move];
        const Tool& tool = *track.conditions_of(track.strokes.run_of(move.first_stroke).whole).tool;
        const double square = 4 * tool.cutter.radius * tool.cutter.radius;
        if (piece->area < smallest_piece * square || (areas_cut[piece->number] += cut.area) < smallest_cut * square)
            continue;
        log.add({Code::loose_part, 0, piece->number}, move, 0, [&]() -> FaultLog::Description {
            const bool is_guess = !job.setup.stock && !job.setup.solid;
            return {Severity::caution, cut.tip,
                    fmt::format("{} cuts a piece that nothing holds: it came free at {}{}", tool_text(tool),
                                place_text(cuts[piece->freed_by].tip),
                                is_guess ? ", if that cut goes through the stock" : ""),
                    "Leave tabs, or cut the piece free last", ""};
        });
    }
}

void check_tabs(const Specification& job, const stock::Stock& stock, const Track& track,
                const StraightMoves& moves, const std::deque<CutRecord>& cuts, FaultLog& log) {
    // A bridge of this size holds, and so does a smaller one that is nearly what the user asked for.
    constexpr double sound_height = 0.45;
    constexpr double sound_width = 1;
    constexpr std::size_t maximum_located = 100;
    const double tolerance = job.setup.tolerance;
    const std::vector<Box2> clamps = clamped_areas(job.setup);
    std::vector<Box2> reported;
    for (const Feature& feature : job.features) {
        if (feature.kind != OperationKind::profile || !feature.tabs.wanted()) continue;
        const double height = std::min(sound_height, 0.8 * feature.tabs.height);
        const double width = std::min(sound_width, feature.tabs.width / 2);
        // A tab that runs out at the stock's edge ends in nothing.
        const bool goes_through = feature.floor() <= stock.box().low.z + tolerance;
        const double edge = goes_through ? highest_tab(job.setup, feature) - stock.box().low.z + tolerance : height;
        const stock::Pieces pieces = stock.pieces_held_by({height, width, edge}, clamps);
        std::optional<stock::Pieces> thin_pieces;
        for (const Loop* loop : tabbed_loops(feature)) {
            const std::vector<Vec2> places = places_within(feature, *loop, width + 2 * stock.cell());
            std::optional<Vec2> loose = loose_place(pieces, places);
            // A part that is itself thinner than a sound bridge is held by a bridge of any width.
            if (std::ranges::none_of(places, [&](Vec2 place) { return pieces.has_stock_at(place); })) {
                if (!thin_pieces) thin_pieces = stock.pieces_held_by({height, 0, edge}, clamps);
                loose = loose_place(*thin_pieces, places_within(feature, *loop, stock.cell()));
            }
            const Box2 bounds = loop->contour.bounds();
            const auto is_same = [&](const Box2& other) {
                return other.low == bounds.low && other.high == bounds.high;
            };
            if (!loose || std::ranges::any_of(reported, is_same)) continue;
            reported.push_back(bounds);
            const std::optional<CutRecord> last =
                reported.size() > maximum_located
                    ? std::nullopt
                    : last_cut_around(bounds.grown(2 * feature.tool.cutter.radius + feature.allowance),
                                      stock.box().low.z + height, cuts);
            log.add({Severity::alarm, Code::tabs,
                     fmt::format("tabs were asked for, and the piece around {} is not held: no bridge {:g} mm high and "
                                 "{:g} mm wide joins it to stock that stays",
                                 place_text(bounds.centre()), height, width),
                     "Keep the tabs in every pass, and end them in stock that no other cut frees",
                     last ? locate(track, moves[last->move], last->tip)
                          : Deviation{.place = at_height(*loose, stock.box().low.z)}});
        }
    }
}

}  // namespace tapecam::verify
