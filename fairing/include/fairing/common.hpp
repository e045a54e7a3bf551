// What fairing a surface and fairing a curve share. Lengths are in any one unit.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>

namespace fairing {

/// A place or a direction.
struct Point {
    double x = 0;
    double y = 0;
    double z = 0;
};

/// None of these is needed.
struct Options {
    /// The length of the waves that are halved: shorter ones go and longer ones stay. By default the data decide.
    std::optional<double> smoothness{};
    /// How far a kept point may move.
    std::optional<double> max_move{};
    /// The points are centres of a stylus ball of this radius, which is taken off. A negative one swaps the sides.
    double probe_radius = 0;
    /// For a surface, the widest gap between points that is bridged. By default, three times the typical gap.
    std::optional<double> max_gap{};
    /// For a curve, whether its end joins its start. By default it does if they are as near as their neighbours.
    std::optional<bool> closed{};
    /// Told now and then what fraction of the work is done, from 0 to 1.
    std::function<void(double)> progress{};
    /// No point is rejected as an outlier.
    bool keep_all = false;
};

/// The tightest hollow: its radius is that of the largest ball that fits everywhere.
struct Hollow {
    double radius = 0;
    Point place{};
};

/// A kept point, and its distance from the shape.
struct Miss {
    double distance = 0;
    Point place{};
};

/// Moves are those of the kept points, after the stylus is taken off.
struct Summary {
    double noise = 0;  ///< the estimated standard deviation of a measurement
    double rms_move = 0;
    double largest_move = 0;
    std::size_t rejected = 0;
    /// Kept points that the fair shape could not be drawn within `max_move` of. They stop short of it.
    std::size_t held = 0;
    double farthest_held = 0;  ///< the largest distance from such a point to the shape
    double smoothness = 0;     ///< as given or chosen; the minimum, where it differs from place to place
    /// The points hold finer detail than the finest spline can follow.
    bool detail_lost = false;
    std::optional<Hollow> tightest_hollow{};
    /// For a surface: the farthest kept point, if it lies farther off than noise explains.
    std::optional<Miss> largest_miss{};
};

enum class Fault { too_few, collinear, no_height_field, not_finite, bad_option, too_fine };

/// The only exception that the library throws, std::bad_alloc apart.
class Error : public std::runtime_error {
public:
    Error(Fault fault, const std::string& cause) : std::runtime_error(cause), fault_(fault) {}

    [[nodiscard]] Fault fault() const { return fault_; }

private:
    Fault fault_;
};

}  // namespace fairing
