// A tab, and the lifts with which a cutter leaves it standing.
//
//                        to
//     ======+ - - - - - - + - - - - - - +======   the axis of a roughing pass: at full depth (=) and lifted (-)
//        ======+ - - - - -+- - - - - +======      and of a smaller cutter that finishes the wall
//                        from
//     ___________________ at __________________   the wall
#pragma once

#include <vector>

#include "geometry/box_tree.hpp"
#include "job/specification/feature.hpp"

namespace tapecam::toolpath {

/// Below `top`, no cutter comes within half the width of the centre line. That leaves a bridge which is so wide at its
/// waist, and wider by the cutter's diameter at its ends. A cutter that is wholly beyond an end is not lifted.
struct Tab {
    Vec2 at{};           ///< its middle on the wall
    Vec2 end{};          ///< and at the stock on the other side
    Span centre_line{};  ///< across the paths of all the cuts that it bridges; a point if there is only one
    double width = 0;
    double top = 0;
    double minimum_top = 0;            ///< a pocket or a face may make it thinner, down to here
    const Feature* feature = nullptr;  ///< the profile on whose wall it stands

    [[nodiscard]] bool is_beyond_an_end(Vec2 axis, double radius) const;
};

/// The tabs as one operation's cutter must avoid them. They must outlive this.
class TabLifts {
public:
    /// Up to this fraction of a span, the tip stays at or above `lowest`.
    struct Part {
        double last;
        double lowest;
    };

    TabLifts(const std::vector<Tab>& tabs, const Feature& feature);

    /// Of the highest tab; minus infinity if the operation can take none.
    [[nodiscard]] double top() const { return top_; }
    /// The lowest Z of the tip here; minus infinity away from the tabs.
    [[nodiscard]] double lowest_at(Vec2 axis) const;
    /// In order, to the span's end.
    [[nodiscard]] std::vector<Part> parts_of(const Span& span) const;

private:
    double radius_;
    std::vector<const Tab*> tabs_;
    BoxTree<Vec2> tree_;
    double top_ = -infinity;
};

}  // namespace tapecam::toolpath
