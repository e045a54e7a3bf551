// Whether the work stays held: no piece is cut after it has come free, and tabs that were asked for hold their part.
#pragma once

#include "stock/stock.hpp"
#include "verify/stock/fault_log.hpp"

namespace tapecam::verify {

/// What one of the stock's cuts took, and of which move it was part.
struct CutRecord {
    std::uint32_t move = 0;
    float area = 0;  ///< 0 if it only grazed
    Vec2 place{};    ///< of the stock
    Vec3 tip{};
};

/// Whether a cut down to the stock's bottom is known, or meant, to part it.
bool may_cut_through(const Specification& job);

/// `cuts` has a record for each of the stock's cuts.
void check_loose_pieces(const Specification& job, const stock::Stock& stock, const Track& track,
                        const StraightMoves& moves, const std::deque<CutRecord>& cuts, FaultLog& log);

void check_tabs(const Specification& job, const stock::Stock& stock, const Track& track,
                const StraightMoves& moves, const std::deque<CutRecord>& cuts, FaultLog& log);

}  // namespace tapecam::verify
