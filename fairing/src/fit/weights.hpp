// The weights of the points: 0 for an outlier, 1 for a kept point, and more for one that must not move so far.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

namespace fairing {

/// How a fit misses its points.
struct Misfit {
    std::span<const double> residuals{};
    double minimum_noise = 0;
    double residual_fraction = 1;  ///< of the noise's variance
    /// The variance of the fit at a point, over that of the noise.
    std::function<double(std::size_t)> leverage{};
    std::function<std::vector<std::size_t>(std::size_t)> neighbours{};
};

/// Judges every point afresh. An outlier misses by far more than the noise, and by far more than its
/// neighbours do: where they miss too, it is the fit that lacks a real feature.
std::vector<double> without_outliers(const Misfit& misfit, std::span<const double> weights);

/// Raises the weights of kept points that miss by more than `max_move`. False if there is none to raise.
bool draw_nearer(std::span<const double> residuals, double max_move, std::vector<double>& weights);

/// Whether points that follow one another miss alike by more than chance explains, as they do where the knots are
/// too far apart for the shape. `likeness` gives the product of the misses of a point and the next, each made no
/// larger than 1, or 0 for a pair that does not count.
bool misses_form_a_pattern(std::size_t pairs, const std::function<double(std::size_t)>& likeness);

}  // namespace fairing
