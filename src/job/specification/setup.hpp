// The set-up: the stock on the table, and what holds for the whole job.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/tolerance.hpp"
#include "job/specification/feature.hpp"

namespace tapecam {

struct JobSetup {
    std::optional<Box3> stock{};           ///< as the user gave it
    std::vector<Box3> clamps{};            ///< boxes that cutter and holder keep out of
    std::shared_ptr<const Model> solid{};  ///< the finished part, when flat operations were taken from a solid
    double tolerance = tolerance::default_setting;
    double safe_z = 5;
    Vec3 start{0, 0, 5};
    std::string origin = "drawing";  ///< how X 0 Y 0 was chosen, for the set-up sheet
    std::string file{};              ///< the job file, or else the part's
};

}  // namespace tapecam
