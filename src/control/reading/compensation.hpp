// A control's own cutter compensation, G41 and G42. It holds each move back until it has seen the next.
//
//     outside corner: an arc is added       inside corner: both moves are cut short
//
//         ----------.                             |   |
//                    \                            |   `------
//         ------+     |                           |
//               |     |                           +----------
#pragma once

#include <optional>
#include <vector>

#include "control/decoded_block.hpp"

namespace tapecam::control {

class Compensation {
public:
    explicit Compensation(DecodedBlockSink& next) : next_(next) {}

    /// `offset` is how far the cutter runs to the left of the programmed path; 0 cancels.
    void take(const DecodedBlock& decoded, double offset);
    /// At the end of the tape.
    void finish();

private:
    struct Held {
        DecodedBlock decoded;
        double offset;
        bool is_entry;  ///< the move that takes up the offset, and so is not offset itself
    };

    void join(const Block& following);
    void release(Vec2 end);
    void pass(DecodedBlock decoded, Vec2 end);

    DecodedBlockSink& next_;
    std::optional<Held> held_;
    std::vector<DecodedBlock> waiting_;  ///< blocks after the held one that do not move in XY
    std::optional<Vec2> cutter_;         ///< where it is while that is not the programmed point
};

}  // namespace tapecam::control
