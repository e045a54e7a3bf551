// Motions and jobs written by hand, so that the verifier is tested without the planner, a post or a control.
#pragma once

#include <gtest/gtest.h>

#include "verify/verify.hpp"

namespace tapecam::test {

/// A program of straight moves from 0, 0, 5 with the spindle on.
class Moves {
public:
    Moves& rapid(Vec3 to) { return add(control::Action::rapid, to); }
    Moves& line(Vec3 to) { return add(control::Action::line, to); }
    Moves& feed(double millimetres_a_minute);
    Moves& spindle(bool on);
    Moves& reverse_spindle();
    Moves& rpm(double speed);
    Moves& tool(int number);
    Moves& stop();
    /// Travels to the first point, plunges, cuts through the others and retracts.
    Moves& cut(const std::vector<Vec2>& points, double z);

    [[nodiscard]] std::size_t size() const { return blocks_.size(); }
    /// With a pulse size, each move is a staircase of pulses; without, its samples are its ends.
    [[nodiscard]] control::Motion motion(double pulse = 0) const;

private:
    Moves& add(control::Action action, Vec3 to);

    std::vector<control::Block> blocks_;
    control::Block next_{.switches = {.spindle = true}, .to = {0, 0, 5}, .feed = Feed(100)};
};

/// It has no limits, and switches its spindle.
machine::Machine any_mill();

Contour polygon(const std::vector<Vec2>& corners);
/// Closed: the first point is repeated.
std::vector<Vec2> ring(Vec2 centre, double radius);
/// A rectangle grown by `by` with sharp corners, closed likewise.
std::vector<Vec2> frame(const Box2& box, double by);

/// With a flat 6 mm cutter, 2 mm deep, at 100 mm/min.
Feature flat_operation(OperationKind kind, const std::vector<Contour>& contours);

verify::Verdict judge(const Moves& moves, const std::vector<Feature>& features, double pulse = 0);
verify::Verdict judge(const Moves& moves, const Specification& job, double pulse = 0);

/// The alarms' codes, with blanks between them.
std::string codes(const verify::Verdict& verdict);
/// Those of the cautions.
std::string cautions(const verify::Verdict& verdict);
/// All the findings of a code.
Findings with_code(const verify::Verdict& verdict, Code code);

}  // namespace tapecam::test
