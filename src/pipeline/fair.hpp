// From noisy measured points to a fair surface or section, with its tangents.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "fairing/surface.hpp"
#include "options/values.hpp"
#include "pipeline/observer.hpp"
#include "report/figures.hpp"

namespace tapecam::pipeline {

struct FairRequest {
    std::string input{};
    std::string output{};  ///< .csv, .stl or .step; a table on standard output; or empty
    std::string report{};
    options::OptionValues settings{};  ///< those of reading and fairing, and the tolerance
    bool strict = false;               ///< with a caution, the output is not kept
};

struct FairedSection {
    bool closed = false;
    std::vector<Vec3> corners{};
};

/// A point that was rejected.
struct Outlier {
    std::uint32_t line = 0;
    Vec3 place{};
    double miss = 0;  ///< its height above a surface, or its distance from a section
};

struct FairResult {
    bool ok = true;
    Findings findings{};
    std::size_t count = 0;
    std::vector<Outlier> outliers{};
    fairing::Summary summary{};
    std::optional<double> covered{};  ///< of a surface: the fraction of its bounds that was measured
    std::optional<fairing::Guess> guess{};
    std::optional<FairedSection> section{};
    std::vector<report::Figure> figures{};  ///< the same for a person
};

FairResult fair(const FairRequest& request, const Observer& observer = {});

}  // namespace tapecam::pipeline
