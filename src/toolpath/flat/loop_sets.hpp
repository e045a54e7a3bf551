// The loops of a profile or a pocket, in the sets that are offset together.
#pragma once

#include <map>

#include "job/specification/feature.hpp"
#include "toolpath/offset/offset.hpp"

namespace tapecam::toolpath::flat {

/// Loops that the cutter must avoid together, and how deeply each is nested.
struct LoopSet {
    Region region = Region::outside;
    std::vector<Contour> contours{};
    std::vector<int> depths{};
};

/// Cutting every loop on its outside cuts into the loop around it by intent, so each depth is then a set of its own,
/// the deepest first.
inline std::vector<LoopSet> loop_sets(const Feature& feature) {
    const bool inside = feature.kind == OperationKind::pocket || feature.side == Side::inside;
    std::map<int, LoopSet, std::greater<>> by_depth;
    for (const Loop& loop : feature.drawing->loops) {
        LoopSet& set = by_depth[!inside && feature.side == Side::outside ? loop.depth : 0];
        set.region = inside ? Region::inside : Region::outside;
        set.contours.push_back(loop.contour);
        set.depths.push_back(loop.depth);
    }
    std::vector<LoopSet> sets;
    sets.reserve(by_depth.size());
    for (auto& [depth, set] : by_depth) sets.push_back(std::move(set));
    return sets;
}

}  // namespace tapecam::toolpath::flat
