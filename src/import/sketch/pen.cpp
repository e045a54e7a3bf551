#include "import/sketch/pen.hpp"

#include <utility>

#include "import/sketch/biarcs.hpp"

namespace tapecam::input {
namespace {

/// Curves that meet with a smaller kink, in radians, were meant to be smooth and only rounded when saved.
constexpr double rounding_kink = 0.002;

/// 1 if two axes of an ellipse make it an anticlockwise circle, -1 if a clockwise one, otherwise 0.
double circular_sense(Vec2 first, Vec2 second) {
    if (distance(left_of(first), second) <= tolerance::coincident) return 1;
    return distance(left_of(first), -second) <= tolerance::coincident ? -1 : 0;
}

/// The slack keeps a sweep that is a whole number of parts but for rounding from taking one more.
int parts_of_sweep(double sweep, double widest) {
    constexpr double slack = 1e-9;
    return std::max(1, static_cast<int>(std::ceil(std::abs(sweep) / widest - slack)));
}

}  // namespace

Vec2 Pen::placed(Vec3 local) const {
    const Vec2 point = placement_.point(local).xy();
    sketch_.require_in_range(point);
    return point;
}

void Pen::add_vertex(Vec2 to, double bulge) {
    if (!vertices_.empty()) {
        const double chord = distance(vertices_.back().at, to);
        if (chord <= tolerance::coincident) return;
        // Healing moves ends a little, which an arc only bears if it is no more than a half circle.
        if (std::abs(bulge) > 1 + tolerance::coincident) {
            const double half = bulge_of_sweep(2 * std::atan(bulge));
            const Vec2 middle = Span{vertices_.back().at, to, bulge}.point(0.5);
            sketch_.require_in_range(middle);
            add_vertex(middle, half);
            add_vertex(to, half);
            return;
        }
        constexpr double invisible_bow = tolerance::coincident / 1000;
        vertices_.back().bulge = std::abs(bulge) * chord / 2 > invisible_bow ? bulge : 0;
    }
    sketch_.count_vertex();
    vertices_.push_back({to});
}

void Pen::fit_run() {
    if (run_.empty()) return;
    const double spent =
        fit_biarcs(run_, sketch_.options.curve_error, [&](const Span& arc) { add_vertex(arc.to, arc.bulge); });
    sketch_.error = std::max(sketch_.error, spent);
    run_.clear();
}

void Pen::reach(Vec2 to, double bulge) {
    fit_run();
    add_vertex(to, bulge);
}

void Pen::line_to(Vec3 to) { reach(placed(to), 0); }

void Pen::span(const Span& local) {
    if (vertices_.empty()) line_to(at_height(local.from, 0));
    const Vec3 to = at_height(local.to, 0);
    if (!local.is_arc()) return line_to(to);
    const double radius = local.radius();
    const Vec2 across = placement_.x.xy();
    const Vec2 up = placement_.y.xy();
    const double chord = distance(local.from, local.to);
    if (std::abs(local.bulge) * chord * (length(across) + length(up)) <= tolerance::coincident) return line_to(to);
    const double extent = std::min(radius, local.length());
    if (const double sense = circular_sense(across * extent, up * extent); sense != 0)
        return reach(placed(to), local.bulge * sense);
    const Vec2 centre = local.centre();
    ellipse({at_height(centre, 0), at_height(local.from - centre, 0), at_height(left_of(local.from - centre), 0), 0,
             local.sweep()});
}

void Pen::ellipse(const EllipticArc& local) {
    if (vertices_.empty()) line_to(local.point(local.start));
    const double sense =
        circular_sense(placement_.vector(local.first_axis).xy(), placement_.vector(local.second_axis).xy());
    const int parts = parts_of_sweep(local.sweep, sense != 0 ? pi : pi / 2);
    const double step = local.sweep / parts;
    for (int part = 0; part < parts; ++part) {
        const double angle = local.start + step * part;
        const Vec3 end = local.point(angle + step);
        if (sense != 0) {
            reach(placed(end), bulge_of_sweep(step * sense));
            continue;
        }
        const double weight = std::cos(step / 2);
        const Vec3 corner = between(local.centre, local.point(angle + step / 2), 1 / weight);
        curve({{{local.point(angle)}, {corner, weight}, {end}}});
    }
}

void Pen::curve(Bezier local) {
    for (ControlPoint& control : local.points) control.at = at_height(placed(control.at), 0);
    const bool smooth = !run_.empty() && distance(run_.back().end(), local.start()) <= tolerance::coincident &&
                        std::abs(angle_between(run_.back().tangent(1), local.tangent(0))) < rounding_kink;
    if (!smooth) reach(local.start(), 0);
    if (local.is_straight(tolerance::coincident)) return reach(local.end(), 0);
    if (const std::optional<Span> arc = as_exact_arc(local)) return reach(arc->to, arc->bulge);
    run_.push_back(std::move(local));
}

void Pen::lift() {
    fit_run();
    const bool closed =
        vertices_.size() > 2 && distance(vertices_.front().at, vertices_.back().at) <= tolerance::coincident;
    if (closed) vertices_.pop_back();
    if (vertices_.size() > 1) sketch_.pieces.push_back({{std::move(vertices_), closed}, layer_});
    vertices_.clear();
}

void Pen::close() {
    if (!vertices_.empty()) reach(vertices_.front().at, 0);
    lift();
}

}  // namespace tapecam::input
