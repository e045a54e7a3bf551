#include "job/job.hpp"

namespace tapecam {

bool is_cut_inside(const Feature& feature, const Loop& loop) {
    if (feature.kind == OperationKind::pocket || feature.side == Side::inside) return loop.depth % 2 == 0;
    return feature.side == Side::automatic && loop.depth % 2 == 1;
}

Specification Job::specification() const {
    Specification specification{.setup = setup, .tools = tools};
    specification.features.reserve(operations.size());
    for (const Operation& operation : operations) specification.features.push_back(operation.feature);
    return specification;
}

}  // namespace tapecam
