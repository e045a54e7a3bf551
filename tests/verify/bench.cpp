#include "bench.hpp"

#include "base/text.hpp"

namespace tapecam::test {
namespace {

std::string names_of(const Findings& findings) {
    std::vector<std::string> names;
    names.reserve(findings.size());
    for (const Finding& finding : findings) names.emplace_back(name_of(finding.code));
    return joined(names, " ");
}

}  // namespace

Moves& Moves::feed(double millimetres_a_minute) {
    next_.feed = Feed(millimetres_a_minute);
    return *this;
}

Moves& Moves::spindle(bool on) {
    next_.switches.spindle = on;
    return *this;
}

Moves& Moves::reverse_spindle() {
    next_.switches.reversed = true;
    return *this;
}

Moves& Moves::rpm(double speed) {
    next_.switches.rpm = speed;
    return *this;
}

Moves& Moves::tool(int number) {
    next_.switches.tool = number;
    return *this;
}

Moves& Moves::stop() {
    add(control::Action::none, next_.to);
    blocks_.back().halt = control::Halt::stop;
    return *this;
}

Moves& Moves::cut(const std::vector<Vec2>& points, double z) {
    const double safe_z = next_.to.z;
    rapid(at_height(points.front(), safe_z));
    for (const Vec2 point : points) line(at_height(point, z));
    return rapid(at_height(points.back(), safe_z));
}

Moves& Moves::add(control::Action action, Vec3 to) {
    next_.location = {blocks_.size(), 10 * blocks_.size(), 10 * blocks_.size() + 10};
    next_.action = action;
    next_.from = std::exchange(next_.to, to);
    next_.start += next_.duration;
    next_.duration = time_to_travel(distance(next_.from, to), next_.feed);
    blocks_.push_back(next_);
    return *this;
}

control::Motion Moves::motion(double pulse) const {
    return [blocks = blocks_, pulse](control::MotionSink& sink) {
        sink.begin({0, 0, 5});
        for (const control::Block& block : blocks) {
            sink.block(block);
            const Vec3 size = upper(block.to - block.from, block.from - block.to);
            const int count = pulse > 0 ? static_cast<int>(std::ceil(std::max({size.x, size.y, size.z}) / pulse)) : 1;
            std::vector<control::Sample> samples;
            for (int i = 1; i <= count; ++i) {
                const double fraction = static_cast<double>(i) / count;
                Vec3 at = between(block.from, block.to, fraction);
                for (std::size_t axis = 0; axis < 3 && pulse > 0; ++axis)
                    at[axis] = std::round(at[axis] / pulse) * pulse;
                samples.push_back({block.start + block.duration * fraction, at});
            }
            sink.samples(samples);
        }
        sink.end(blocks.empty() ? Seconds() : blocks.back().start + blocks.back().duration);
    };
}

machine::Machine any_mill() { return {.name = "mill", .pulse = 0.01, .blocks = {.m_codes = {3}}}; }

Contour polygon(const std::vector<Vec2>& corners) {
    Contour contour{{}, true};
    for (const Vec2 corner : corners) contour.vertices.push_back({corner});
    return contour;
}

std::vector<Vec2> ring(Vec2 centre, double radius) {
    constexpr double chord_error = 0.0001;
    std::vector<Vec2> points = circle(centre, radius).flattened(chord_error);
    points.push_back(points.front());
    return points;
}

std::vector<Vec2> frame(const Box2& box, double by) {
    const auto [low, high] = box.grown(by);
    return {low, {high.x, low.y}, high, {low.x, high.y}, low};
}

Feature flat_operation(OperationKind kind, const std::vector<Contour>& contours) {
    Drawing drawing;
    for (const Contour& contour : contours) {
        if (contour.closed) {
            drawing.loops.push_back({contour});
        } else {
            drawing.chains.push_back({contour});
        }
    }
    nest(drawing.loops);
    return {.kind = kind,
            .tool = {.cutter = {3}},
            .drawing = std::make_shared<Drawing>(drawing),
            .depth = 2,
            .limits = {Feed(100), Feed(100)}};
}

verify::Verdict judge(const Moves& moves, const std::vector<Feature>& features, double pulse) {
    return judge(moves, Specification{features}, pulse);
}

verify::Verdict judge(const Moves& moves, const Specification& job, double pulse) {
    machine::Machine mill = any_mill();
    if (pulse > 0) mill.pulse = pulse;
    return verify::verify(moves.motion(pulse), mill, {.job = &job});
}

std::string codes(const verify::Verdict& verdict) { return names_of(verdict.alarms()); }

std::string cautions(const verify::Verdict& verdict) { return names_of(verdict.cautions()); }

Findings with_code(const verify::Verdict& verdict, Code code) {
    Findings found = verdict.findings;
    std::erase_if(found, [&](const Finding& finding) { return finding.code != code; });
    return found;
}

}  // namespace tapecam::test
