// What one flat operation must know of the job's others: their walls, and what those before it have cleared.
#pragma once

#include <vector>

#include "geometry/contour_index.hpp"
#include "job/job.hpp"

namespace tapecam::toolpath::flat {

/// `own` is always one of the job's own features, not a copy.
class OtherOperations {
public:
    explicit OtherOperations(const Job& job);

    /// Of the other profiles and pockets, earlier and later.
    [[nodiscard]] std::vector<const ContourIndex*> walls_besides(const Feature& own) const;
    /// The top of the stock under the cutter, as earlier faces and pockets have left it.
    [[nodiscard]] double stock_top_at(const Feature& own, Vec2 axis) const;
    /// The smallest step-down with which an earlier profile has cut the wall beside the cutter to within a step
    /// of the floor; infinite if none has.
    [[nodiscard]] double earlier_step_down(const Feature& own, Vec2 axis) const;

    /// Whether an earlier profile has cut the wall beside the cutter down to the stock's bottom.
    [[nodiscard]] bool is_cut_through(const Feature& own, Vec2 axis) const;

private:
    struct Other {
        const Feature* feature;
        ContourIndex loops;
        ContourIndex walls;  ///< the same, less the border of a solid's open floor
    };

    [[nodiscard]] std::vector<const Feature*> earlier_profiles(const Feature& own, Vec2 axis) const;

    Box3 stock_;
    double tolerance_;
    std::vector<Other> operations_;
};

}  // namespace tapecam::toolpath::flat
