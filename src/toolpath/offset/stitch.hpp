// Joins the pieces of an offset into contours.
#pragma once

#include <vector>

#include "geometry/contour.hpp"

namespace tapecam::toolpath::flat {

/// Pieces that follow one another, by their numbers.
struct PieceChain {
    std::vector<std::size_t> pieces{};
    bool closed = false;
};

/// Follows each piece with the next in the list if that starts within `sliver` of its end, or else with the nearest
/// free one within `widest_gap`. Every piece is used once; where none fits, the chain stays open.
std::vector<PieceChain> stitch(const std::vector<Span>& pieces, double sliver, double widest_gap);

/// Gaps wider than `sliver` are bridged by lines, and what is shorter than that is dropped.
Contour joined_contour(const PieceChain& chain, const std::vector<Span>& pieces, double sliver);

}  // namespace tapecam::toolpath::flat
