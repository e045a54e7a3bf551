#include "dpm/record/reels.hpp"

#include <optional>
#include <utility>

#include "base/tolerance.hpp"
#include "dpm/format.hpp"

namespace tapecam::dpm {
namespace {

class ReelPlanner final : public control::MotionSink {
public:
    explicit ReelPlanner(Seconds reel) : room_(reel - rest * 2) {}

    void begin(Vec3 start) override { safe_z_ = start.z - tolerance::coincident; }
    void block(const control::Block& block) override {
        ++blocks_;
        const bool stops = block.halt == control::Halt::stop || block.halt == control::Halt::planned_stop;
        const Seconds end = block.start + block.duration + rested_;
        if (stops) rested_ += rest;
        plan.uses_functions |= stops || block.switches.spindle || block.switches.coolant;
        // Only a move calls for a change, so that no reel holds nothing but the closing functions.
        if (!block.moves()) return;
        if (retract_ && end - reel_start_ > room_) {
            plan.blocks_before_change.push_back(retract_->blocks);
            plan.ends.push_back(retract_->time);
            reel_start_ = std::exchange(retract_, std::nullopt)->time;
        }
        if (!stops && block.to.z > block.from.z && block.to.z >= safe_z_) retract_ = {blocks_, end};
    }
    void alarm(const Finding& alarm) override { plan.alarms.push_back(alarm); }
    void end(Seconds time) override { plan.ends.push_back(time + rested_); }

    ReelPlan plan;

private:
    struct Retract {
        std::size_t blocks;
        Seconds time;
    };

    Seconds room_;
    double safe_z_ = 0;
    std::size_t blocks_ = 0;
    Seconds rested_;
    Seconds reel_start_;
    std::optional<Retract> retract_;
};

}  // namespace

ReelPlan plan_reels(const control::Motion& motion, Seconds reel) {
    ReelPlanner planner(reel);
    motion(planner);
    return std::move(planner.plan);
}

}  // namespace tapecam::dpm
