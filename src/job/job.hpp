// A job: the set-up, and for each operation the feature to make and the strategy for making it.
#pragma once

#include <vector>

#include "job/specification/specification.hpp"
#include "job/strategy.hpp"

namespace tapecam {

/// Whether a profile or a pocket runs its cutter within this loop, and not around it.
bool is_cut_inside(const Feature& feature, const Loop& loop);

struct Operation {
    Feature feature{};
    Strategy strategy{};
};

struct Job {
    std::vector<Operation> operations{};  ///< in the order in which they are cut
    JobSetup setup{};
    std::vector<Tool> tools{};  ///< a tool table, when a part is given with no operations

    /// The job without its strategies.
    [[nodiscard]] Specification specification() const;
};

}  // namespace tapecam
