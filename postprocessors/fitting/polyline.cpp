#include "postprocessors/fitting/polyline.hpp"

#include "base/tolerance.hpp"

namespace tapecam::post {
namespace {

bool is_near(Vec3 point, Vec3 from, Vec3 to, double tolerance) {
    return squared_length(point - between(from, to, nearest_fraction(point, from, to))) <= tolerance * tolerance;
}

}  // namespace

void Polyline::add(const program::Move& move, double error) {
    if (move.arc) {
        flatten_arc(end(), move.to, *move.arc, error, [this](Vec3 point, double /*fraction*/) { add_point(point); });
    } else {
        add_point(move.to);
    }
}

void Polyline::add_point(Vec3 point) {
    const double along = length() + distance(end(), point);
    if (along == length()) return;
    if (std::abs(point.z - level_) >= tolerance::coincident) {
        slopes_.push_back(points_.size());
        level_ = point.z;
    }
    along_.push_back(along);
    points_.push_back(point);
}

std::size_t Polyline::vertex_after(double place) const {
    return std::min(static_cast<std::size_t>(std::ranges::upper_bound(along_, place) - along_.begin()),
                    along_.size() - 1);
}

double Polyline::level_until(double place) const {
    const auto slope = std::ranges::lower_bound(slopes_, vertex_after(place));
    return slope == slopes_.end() ? length() : along_[*slope - 1];
}

Vec3 Polyline::at(double place) const {
    if (place >= length()) return end();
    const std::size_t next = vertex_after(place);
    return between(points_[next - 1], points_[next], (place - along_[next - 1]) / (along_[next] - along_[next - 1]));
}

DeviationCheck::DeviationCheck(const Polyline& polyline, double first, double last, Vec3 from, Vec3 to,
                               double tolerance)
    : polyline_(polyline),
      last_(last),
      heading_(unit(to - from)),
      tolerance_(tolerance),
      index_(polyline.vertex_after(first)),
      side_to_(polyline.at(first)),
      step_from_(from),
      step_to_(from) {
    aim_at_next_corner();
}

bool DeviationCheck::add(Vec3 point) {
    step_from_ = step_to_;
    step_to_ = point;
    while (!on_last_side_ && dot(side_to_ - point, heading_) <= 0)
        if (!pass_corner()) return false;
    return is_near(point, side_from_, side_to_, tolerance_);
}

bool DeviationCheck::finish() {
    while (!on_last_side_)
        if (!pass_corner()) return false;
    return is_near(side_to_, step_to_, step_to_, tolerance_);
}

bool DeviationCheck::pass_corner() {
    // A polyline that doubles back is not followed by a block that runs over it once.
    const double progress = dot(side_to_, heading_);
    if (progress < progress_ - tolerance_ || !is_near(side_to_, step_from_, step_to_, tolerance_)) return false;
    progress_ = std::max(progress_, progress);
    ++index_;
    aim_at_next_corner();
    return true;
}

void DeviationCheck::aim_at_next_corner() {
    side_from_ = side_to_;
    on_last_side_ = polyline_.place_of(index_) >= last_;
    side_to_ = on_last_side_ ? polyline_.at(last_) : polyline_.vertex(index_);
}

}  // namespace tapecam::post
