// Finding the worst place by branch and bound. Nothing is sampled at a pitch: a piece is halved until a bound shows
// that it cannot beat the worst so far, so long moves cost little and the figure does not depend on a grid.
#pragma once

#include "verify/path/polyline.hpp"
#include "verify/path/tip_path.hpp"

namespace tapecam::verify {

struct Violation {
    double size = 0;
    FeatureElement element = FeatureElement::wall;
};

inline Violation greater(Violation a, Violation b) { return b.size > a.size ? b : a; }
inline Violation lesser(Violation a, Violation b) { return b.size < a.size ? b : a; }

struct Worst {
    Violation fault{};
    Vec3 place{};
    std::size_t stroke = no_stroke;

    void add(const Worst& other) {
        if (other.fault.size > fault.size) *this = other;
    }
};

/// The worst place of all, and of flat operations the worst sideways and the worst in depth.
struct WorstPlaces {
    Worst overall{};
    Worst wall{};
    Worst depth{};
    std::vector<Worst> over_limit{};  ///< as a `ReportThreshold` finds them; empty if the worst is within its limit

    void add(const WorstPlaces& other) {
        overall.add(other.overall);
        wall.add(other.wall);
        depth.add(other.depth);
        over_limit.insert(over_limit.end(), other.over_limit.begin(), other.over_limit.end());
    }
};

/// A search for every fault over a limit, instead of the worst of all: it keeps the worst of each short piece.
struct ReportThreshold {
    double limit = 0;
    double piece = infinity;

    /// Between the places that are found in one unbroken fault.
    [[nodiscard]] double widest_gap() const { return 3 * piece; }
};

/// What one thread carries from item to item.
struct SearchState {
    Worst worst{};
    Worst unreachable{};
    Worst high_ridge{};
    std::size_t hint = no_stroke;  ///< the stroke or the checker that settled the last item, to try first
    std::optional<ReportThreshold> threshold{};
    std::vector<Worst> listed{};
    Vec3 piece_start{};

    /// To be called before each part of a line or an area is searched. In a listing, it starts a new piece when due.
    void go_to(Vec3 place, double size) {
        if (threshold && (size > threshold->piece || worst.fault.size <= threshold->limit ||
                          distance(place, piece_start) > threshold->piece))
            start_piece(place);
    }
    void start_piece(Vec3 place);
};

/// The most that a fault can be between two points. It must be exact where they coincide, except that any size up to
/// `cutoff` may stand for a smaller one.
using Bound = std::function<Violation(Vec3 from, Vec3 to, double cutoff)>;

void worst_on_segment(Vec3 from, Vec3 to, const Bound& bound, SearchState& state);

/// Along the pulses of a stroke. Moving the tip may not change the fault by more than the distance moved.
void worst_on_stroke(const TipPath& tip_path, std::size_t stroke, const Bound& bound, SearchState& state);

using MeasureItem = std::function<void(std::size_t item, SearchState& state)>;

/// Measures every item, on all cores, with a result that does not depend on their number.
SearchState worst_of(std::size_t count, const MeasureItem& measure, const Progress& progress = {},
                     std::string_view task = {}, const std::optional<ReportThreshold>& threshold = {});

/// Every place over the limit, if the worst is.
std::vector<Worst> list_over_limit(std::size_t count, const MeasureItem& measure, const Worst& worst,
                                   const ReportThreshold& threshold);

Deviation deviation_of(const TipPath& tip_path, const Worst& worst);

}  // namespace tapecam::verify
