// What the user asked for, without how it is to be cut. This is all of a job that the verifier sees.
#pragma once

#include <vector>

#include "job/specification/feature.hpp"
#include "job/specification/setup.hpp"

namespace tapecam {

struct Specification {
    std::vector<Feature> features{};  ///< in the job's order
    JobSetup setup{};
    /// A tool table. With no features, the cut stock is compared with the set-up's `solid` or `flat_part`.
    std::vector<Tool> tools{};

    /// Around everything that is to be shaped, from the features' tops to their floors.
    [[nodiscard]] Box3 part_bounds() const;
    /// The given stock, or the part's box with a margin at the sides.
    [[nodiscard]] Box3 stock_bounds() const;
    /// Tools in the order in which they are loaded. On a control without tool words, the first is in the spindle at
    /// the start and each stop in mid-tape loads the next. With no features, it is the tool table.
    [[nodiscard]] std::vector<Tool> tool_sequence() const;
};

}  // namespace tapecam
