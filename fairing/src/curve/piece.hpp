// One smooth piece of a curve, and fitting it to its points.
#pragma once

#include <optional>
#include <vector>

#include "fairing/curve.hpp"
#include "fit/axis.hpp"

namespace fairing {

struct Piece {
    Axis axis{};                 ///< over the stations
    std::vector<Point> poles{};  ///< for a ring, the last three repeat the first

    [[nodiscard]] Point position(double station) const;
    [[nodiscard]] Point velocity(double station) const;
    [[nodiscard]] Point acceleration(double station) const;
};

/// The points of a piece.
struct Run {
    std::vector<Point> points{};
    std::vector<double> weights{};
    bool ring = false;  ///< closed without a corner
    /// Corners that the piece must start or end at.
    std::optional<Point> start{};
    std::optional<Point> end{};
    double noise = 0;  ///< a first guess
    double minimum_noise = 0;
};

struct PieceFit {
    Piece piece{};
    std::vector<double> stations{};
    std::vector<double> weights{};
    Summary summary{};  ///< the noise, the smoothness and whether detail was lost
};

PieceFit fit_piece(const Run& run, const Options& options);

}  // namespace fairing
