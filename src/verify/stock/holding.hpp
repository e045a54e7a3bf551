// Whether the work stays held: no piece is cut after it has come free, and tabs that were asked for hold their part.
#pragma once

#include "stock/stock.hpp"
#include "verify/stock/fault_log.hpp"

namespace tapecam::verify {

class HoldingCheck {
public:
    HoldingCheck(const Specification& job, const stock::Stock& stock, const TipPath& tip_path, FaultLog& log);

    /// To be given each of the stock's cuts, in order. `move` is the one that it was part of.
    void add(const StraightMove& move, const stock::Removal& removal, double contact_tolerance);

    void check_loose_pieces() const;
    void check_tabs() const;

private:
    /// A sheet of parts has millions, so it is kept small.
    struct Cut {
        std::uint32_t first_stroke;
        std::uint32_t last_stroke;
        float area;  ///< 0 if it only grazed
        float x;     ///< where it took stock, from the stock's corner
        float y;
    };

    [[nodiscard]] Vec2 place_of(const Cut& cut) const { return stock_.box().low.xy() + Vec2{cut.x, cut.y}; }
    /// Where the tip came nearest to the stock that was taken.
    [[nodiscard]] Vec3 tip_of(const Cut& cut) const { return tip_nearest(cut, place_of(cut)); }
    [[nodiscard]] Vec3 tip_nearest(const Cut& cut, Vec2 place) const;
    [[nodiscard]] std::optional<Deviation> last_cut_within(const Box2& bounds, double height) const;

    const Specification& job_;
    const stock::Stock& stock_;
    const TipPath& tip_path_;
    FaultLog& log_;
    bool may_cut_through_;
    std::deque<Cut> cuts_;
};

}  // namespace tapecam::verify
