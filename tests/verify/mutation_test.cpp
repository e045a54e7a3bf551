// Seeded sound programs raise nothing, and each kind of damage to them raises its own code.
#include "bench.hpp"
#include "support/dice.hpp"

namespace tapecam::test {
namespace {

enum class Damage {
    none,
    no_tabs,
    tabs_cut_afterwards,
    hole_after_parting,
    one_pass,
    no_peck,
    one_pass_with_no_limit,
    short_flutes,
    short_stick_out,
    clamp_on_the_path,
    clamp_under_the_holder,
    change_in_the_hole,
    drill_mills,
    mill_drills,
    slow_spindle,
    spindle_off,
    fast_cut,
    fast_steep_descent,
    rapid_plunge,
    stray_slot,
    no_last_retract,
    notch,
    last_pass_missing,
    far_through,
};

/// A plate at any angle, drilled in pecks and cut out in passes on two tabs, with tools of one size.
class Plate {
public:
    Plate(std::uint64_t seed, Damage damage) : damage_(damage), dice_(seed) {
        radius_ = dice_.real(1.5, 4);
        depth_ = radius_ * dice_.real(4.5, 5.5);
        passes_ = dice_.whole(3, 4);
        half_ = {dice_.real(15, 22), dice_.real(10, 14)};
        middle_ = dice_.flat(30);
        angle_ = dice_.whole(0, 1) * dice_.real(0, pi);
        hole_ = placed(dice_.flat(4));
        tabs_at_ = dice_.flat(half_.x - radius_ - 3);
        through_ = dice_.whole(0, 1) * dice_.real(0, 0.9);
        write_job();
        moves.rapid({0, 0, 20});
        if (damage != Damage::hole_after_parting) drill();
        mill();
        if (damage == Damage::hole_after_parting) drill();
    }

    Specification job;
    Moves moves;

private:
    [[nodiscard]] bool has(Damage damage) const { return damage_ == damage; }
    [[nodiscard]] Vec2 placed(Vec2 point) const { return middle_ + rotated(point, angle_); }
    void line(Vec2 point, double z) { moves.line(at_height(placed(point), z)); }

    void write_job() {
        const double step = (depth_ + through_) / passes_;
        std::vector<Vec2> corners = frame({-half_, half_}, 0);
        corners.pop_back();
        for (Vec2& corner : corners) corner = placed(corner);
        Feature hole = flat_operation(OperationKind::drill, {circle(hole_, radius_)});
        Feature outline = flat_operation(OperationKind::profile, {polygon(corners)});
        hole.tool = {1, {radius_}, 2000};
        hole.limits = {Feed(80), Feed(80), step};
        outline.tool = {
            2, {.radius = radius_, .flute_length = depth_ + 1.6, .stick_out = depth_ + 2, .holder_radius = 10}, 9000};
        outline.limits = {Feed(600), Feed(150), has(Damage::one_pass_with_no_limit) ? 0 : step};
        hole.depth = outline.depth = depth_;
        if (!has(Damage::hole_after_parting)) outline.tabs.count = 2;
        if (has(Damage::short_flutes)) outline.tool.cutter.flute_length = depth_ - 1;
        if (has(Damage::short_stick_out)) outline.tool.cutter.stick_out = depth_ - 1;
        job.features = {hole, outline};
        job.setup.stock = {at_height(middle_ - Vec2{80, 80}, -depth_), at_height(middle_ + Vec2{80, 80}, 0)};

        const double from_axis = has(Damage::clamp_on_the_path)        ? radius_ - 0.2
                                 : has(Damage::clamp_under_the_holder) ? 9
                                                                       : 12;
        const Vec2 at = placed({half_.x + radius_ + from_axis, 0});
        job.setup.clamps = {{at_height(at - Vec2{0.5, 0.5}, 0), at_height(at + Vec2{0.5, 0.5}, 4)}};
    }

    void drill() {
        moves.tool(has(Damage::mill_drills) ? 2 : 1).rpm(has(Damage::mill_drills) ? 9000 : 2000).feed(80);
        moves.rapid(at_height(hole_, 20)).rapid(at_height(hole_, 1));
        for (int peck = has(Damage::no_peck) ? passes_ : 1; peck <= passes_; ++peck) {
            const double z = -(depth_ + through_) * peck / passes_;
            moves.line(at_height(hole_, z));
            if (peck < passes_) moves.rapid(at_height(hole_, 1)).rapid(at_height(hole_, z + 0.25));
        }
        if (!has(Damage::change_in_the_hole)) moves.rapid(at_height(hole_, 20));
    }

    void mill() {
        const Vec2 start = -half_ - Vec2{radius_, radius_};
        if (!has(Damage::drill_mills)) moves.tool(2).rpm(has(Damage::slow_spindle) ? 900 : 9000);
        if (has(Damage::change_in_the_hole)) moves.rapid(at_height(hole_, 20));
        moves.spindle(!has(Damage::spindle_off)).rapid(at_height(placed(start), 20));
        const bool at_once = has(Damage::one_pass) || has(Damage::one_pass_with_no_limit);
        const int last = has(Damage::last_pass_missing) ? passes_ - 1 : passes_;
        double z = 0;
        for (int pass = at_once ? last : 1; pass <= last; ++pass) {
            z = -(depth_ + through_) * pass / passes_;
            enter(start, z, pass == 2);
            lap(z, !has(Damage::no_tabs) && job.features[1].tabs.wanted(), pass == 2);
        }
        if (has(Damage::tabs_cut_afterwards)) lap(z, false, false);
        if (has(Damage::far_through)) moves.feed(80).line(at_height(placed(start), -depth_ - 1.5));
        if (has(Damage::stray_slot)) moves.line(at_height(placed(start), -1));
        if (has(Damage::stray_slot)) line(start - Vec2{40, 0}, -1);
        if (!has(Damage::no_last_retract))
            moves.rapid(at_height(placed(has(Damage::stray_slot) ? start - Vec2{40, 0} : start), 20));
    }

    void enter(Vec2 start, double z, bool spoilt) {
        if (spoilt && has(Damage::rapid_plunge)) moves.rapid(at_height(placed(start), z));
        if (spoilt && has(Damage::fast_steep_descent)) moves.feed(600).line(at_height(placed(start + Vec2{0.2, 0}), z));
        moves.feed(has(Damage::drill_mills) ? 80 : 150).line(at_height(placed(start), z));
    }

    void lap(double z, bool with_tabs, bool spoilt) {
        const Vec2 out = half_ + Vec2{radius_, radius_};
        const double feed = has(Damage::drill_mills) ? 80 : spoilt && has(Damage::fast_cut) ? 700 : 600;
        const auto hop = [&](Vec2 centre, double way) {
            const Vec2 reach{way * (2 + radius_), 0};
            if (!with_tabs || z >= 1 - depth_) return;
            line(centre - reach, z);
            line(centre - reach, 1 - depth_);
            line(centre + reach, 1 - depth_);
            moves.feed(std::min(feed, 150.0));
            line(centre + reach, z);
            moves.feed(feed);
        };
        moves.feed(feed);
        hop({tabs_at_.x, -out.y}, 1);
        line({out.x, -out.y}, z);
        if (spoilt && has(Damage::notch))
            for (const double x : {out.x, out.x - 0.2, out.x}) line({x, 0}, z);
        line(out, z);
        hop({tabs_at_.y, out.y}, -1);
        line({-out.x, out.y}, z);
        line(-out, z);
    }

    Damage damage_;
    Dice dice_;
    double radius_;
    double depth_;
    int passes_;
    Vec2 half_;
    Vec2 middle_;
    double angle_;
    Vec2 hole_;
    Vec2 tabs_at_;
    double through_;
};

/// Every third seed runs in pulses.
void expect_only(Damage damage, const std::string& alarms, const std::string& wanted_cautions = "",
                 std::uint64_t seeds = 6) {
    for (std::uint64_t seed = 0; seed < seeds; ++seed) {
        const Plate plate(seed + 100 * static_cast<std::uint64_t>(damage), damage);
        const verify::Verdict verdict = judge(plate.moves, plate.job, seed % 3 == 2 ? 0.01 : 0);
        const std::string said =
            "seed " + std::to_string(seed) + ": " + testing::PrintToString(texts_of(verdict.findings));
        EXPECT_EQ(codes(verdict), alarms) << said;
        EXPECT_EQ(cautions(verdict), wanted_cautions) << said;
    }
}

TEST(Mutation, SoundProgramsRaiseNothing) { expect_only(Damage::none, "", "", 30); }

TEST(Mutation, TabsThatAreMissingOrCutAway) {
    expect_only(Damage::no_tabs, "tabs");
    expect_only(Damage::tabs_cut_afterwards, "tabs");
}

TEST(Mutation, HoleDrilledInAFreedPart) { expect_only(Damage::hole_after_parting, "", "loose-part"); }

TEST(Mutation, TooMuchInOnePass) {
    expect_only(Damage::one_pass, "step-down");
    expect_only(Damage::no_peck, "step-down");
    expect_only(Damage::one_pass_with_no_limit, "", "heavy-cut");
}

TEST(Mutation, ShankAndHolderInTheStock) {
    expect_only(Damage::short_flutes, "", "holder");
    expect_only(Damage::short_stick_out, "holder");
}

TEST(Mutation, CutterAndHolderInAClamp) {
    expect_only(Damage::clamp_on_the_path, "clamp");
    expect_only(Damage::clamp_under_the_holder, "clamp");
}

TEST(Mutation, ToolChangedInAHole) { expect_only(Damage::change_in_the_hole, "tool-change"); }

TEST(Mutation, WrongTool) {
    expect_only(Damage::drill_mills, "tool");
    expect_only(Damage::mill_drills, "tool");
}

TEST(Mutation, SpindleSlowOrStopped) {
    expect_only(Damage::slow_spindle, "spindle");
    expect_only(Damage::spindle_off, "spindle-off");
}

TEST(Mutation, TooFast) {
    expect_only(Damage::fast_cut, "feed");
    expect_only(Damage::fast_steep_descent, "feed");
    expect_only(Damage::rapid_plunge, "rapid-in-stock");
}

TEST(Mutation, SlotThroughTheWaste) { expect_only(Damage::stray_slot, "", "stray-cut"); }

TEST(Mutation, EndsInTheCut) { expect_only(Damage::no_last_retract, "", "end"); }

TEST(Mutation, WrongShape) {
    expect_only(Damage::notch, "gouge");
    expect_only(Damage::far_through, "gouge");
    expect_only(Damage::last_pass_missing, "excess");
}

}  // namespace
}  // namespace tapecam::test
