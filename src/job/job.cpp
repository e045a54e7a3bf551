#include "job/job.hpp"

namespace tapecam {

Specification Job::specification() const {
    Specification specification{.setup = setup};
    specification.features.reserve(operations.size());
    for (const Operation& operation : operations) specification.features.push_back(operation.feature);
    return specification;
}

}  // namespace tapecam
