#include "fit/weights.hpp"

#include <algorithm>
#include <cmath>

#include "points.hpp"

namespace fairing {
namespace {

/// Normal noise goes past this many deviations once in 150,000 points.
constexpr double outlier_deviations = 4.5;
/// An outlier misses by this many times its neighbours' median.
constexpr double outlier_contrast = 5;
/// No point nearer than this many deviations is worth a closer look.
constexpr double suspect_deviations = 2;

double robust_noise(const Misfit& misfit, std::span<const double> weights) {
    constexpr std::size_t enough = 20'000;
    std::vector<double> sizes;
    for (std::size_t i = 0; i < weights.size(); i += weights.size() / enough + 1)
        if (weights[i] > 0) sizes.push_back(std::abs(misfit.residuals[i]));
    // Rounded readings leave most residuals near zero, so the median alone would call the last digit false.
    constexpr double tail_fraction = 0.95;
    constexpr double tail_to_deviation = 0.4;
    const double median = median_to_deviation * quantile(sizes, 0.5);
    const double tail = std::min(tail_to_deviation * quantile(sizes, tail_fraction), 2 * median);
    return std::max(misfit.minimum_noise, std::max(median, tail) / std::sqrt(misfit.residual_fraction));
}

bool is_outlier(const Misfit& misfit, std::size_t point, bool kept, double noise) {
    const double miss = std::abs(misfit.residuals[point]);
    if (miss < suspect_deviations * noise) return false;
    // A kept point has drawn the fit towards itself; for a rejected one the fit is only a prediction.
    constexpr double minimum_spare = 0.05;
    const double leverage = std::max(misfit.leverage(point), 0.0);
    const double fair_miss = miss / std::sqrt(kept ? std::max(1 - leverage, minimum_spare) : 1 + leverage);
    if (fair_miss < outlier_deviations * noise) return false;
    std::vector<double> nearby;
    for (const std::size_t other : misfit.neighbours(point)) nearby.push_back(std::abs(misfit.residuals[other]));
    return (kept ? fair_miss : miss) > outlier_contrast * quantile(std::move(nearby), 0.5);
}

}  // namespace

std::vector<double> without_outliers(const Misfit& misfit, std::span<const double> weights) {
    constexpr std::size_t minimum_to_judge = 8;
    std::vector<double> judged(weights.size(), 1.0);
    if (weights.size() < minimum_to_judge) return judged;
    const double noise = robust_noise(misfit, weights);
    for (std::size_t i = 0; i < weights.size(); ++i)
        if (is_outlier(misfit, i, weights[i] > 0, noise)) judged[i] = 0;
    return judged;
}

bool draw_nearer(std::span<const double> residuals, double max_move, std::vector<double>& weights) {
    constexpr double heaviest = 1e4;
    constexpr double eagerness = 1.5;
    bool raised = false;
    for (std::size_t i = 0; i < weights.size(); ++i) {
        const double over = std::abs(residuals[i]) / max_move;
        if (over <= 1 || weights[i] == 0 || weights[i] >= heaviest) continue;
        weights[i] = std::min(heaviest, weights[i] * eagerness * over * over);
        raised = true;
    }
    return raised;
}

bool misses_form_a_pattern(std::size_t pairs, const std::function<double(std::size_t)>& likeness) {
    constexpr double by_chance = 3.5;
    constexpr double negligible = 0.03;
    double sum = 0;
    double squares = 0;
    for (std::size_t i = 0; i < pairs; ++i) {
        const double product = likeness(i);
        sum += product;
        squares += product * product;
    }
    return sum > std::sqrt(squares) * std::max(by_chance, negligible * std::sqrt(static_cast<double>(pairs)));
}

}  // namespace fairing
