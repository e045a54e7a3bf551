// Finding the worst place by branch and bound. Nothing is sampled at a pitch: a piece is halved until a bound shows
// that it cannot beat the worst so far, so long moves cost little and the figure does not depend on a grid.
#pragma once

#include "verify/path/polyline.hpp"
#include "verify/path/track.hpp"

namespace tapecam::verify {

struct Fault {
    double size = 0;
    Element element = Element::wall;
};

inline Fault greater(Fault a, Fault b) { return b.size > a.size ? b : a; }
inline Fault lesser(Fault a, Fault b) { return b.size < a.size ? b : a; }

struct Worst {
    Fault fault{};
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

    void add(const WorstPlaces& other) {
        overall.add(other.overall);
        wall.add(other.wall);
        depth.add(other.depth);
    }
};

/// What one thread carries from item to item.
struct SearchState {
    Worst worst{};
    Worst unreachable{};
    Worst high_ridge{};
    std::size_t hint = no_stroke;  ///< the stroke or the gauge that settled the last item, to try first
};

/// The most that a fault can be between two points. It must be exact where they coincide, except that any size up to
/// `ignore` may stand for a smaller one.
using Bound = std::function<Fault(Vec3 from, Vec3 to, double ignore)>;

void worst_on_segment(Vec3 from, Vec3 to, const Bound& bound, Worst& worst);

/// Along the pulses of a stroke. Moving the tip may not change the fault by more than the distance moved.
void worst_on_stroke(const Track& track, std::size_t stroke, const Bound& bound, Worst& worst);

/// Measures every item, on all cores, with a result that does not depend on their number.
SearchState worst_of(std::size_t count, const std::function<void(std::size_t item, SearchState& state)>& measure,
                     const Progress& progress = {}, std::string_view task = {});

Deviation deviation_of(const Track& track, const Worst& worst);

}  // namespace tapecam::verify
