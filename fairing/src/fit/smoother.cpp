#include "fit/smoother.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace fairing {
namespace {

// Outside this range the penalty or the points would be lost in the other's rounding.
constexpr double minimum_stiffness = 1e-7;
constexpr double maximum_stiffness = 1e7;

/// A wavelength goes with the eighth root of the stiffness, so a change by this factor is hardly seen.
constexpr double settled_change = 1.1;

bool is_settled(double now, double next) { return std::max(now, next) < settled_change * std::min(now, next); }

std::span<const double> stencil_of(std::size_t order) {
    static constexpr std::array<std::array<double, default_order + 1>, default_order + 1> stencils{
        {{1}, {-1, 1}, {1, -2, 1}, {-1, 3, -3, 1}, {1, -4, 6, -4, 1}}};
    return std::span(stencils.at(order)).first(order + 1);
}

/// Calls `visit(row, column, value)` for one of each mirrored pair of the terms of a squared difference.
template <class Visit>
void for_each_term(const Penalty& penalty, std::size_t difference, Visit visit) {
    const std::span<const double> stencil = stencil_of(penalty.order);
    const std::uint32_t* const run = &penalty.runs[difference * stencil.size()];
    for (std::size_t i = 0; i < stencil.size(); ++i)
        for (std::size_t j = 0; j <= i; ++j) visit(run[i], run[j], stencil[i] * stencil[j]);
}

/// The sum of the values within `reach` of each, weighted to fall off evenly.
std::vector<double> local_sums(const std::vector<double>& values, std::size_t reach) {
    std::vector<double> sums(values.size());
    for (std::size_t i = 0; i < values.size(); ++i)
        for (std::size_t j = i - std::min(i, reach); j < std::min(i + reach + 1, values.size()); ++j)
            sums[i] +=
                values[j] * (1 - static_cast<double>(std::max(i, j) - std::min(i, j)) / static_cast<double>(reach + 1));
    return sums;
}

double with_mirror(std::size_t row, std::size_t column, double value) { return row == column ? value : 2 * value; }

}  // namespace

double stiffness_for(double wavelength, const Axis& axis, std::size_t order) {
    const double stiffness =
        std::pow(wavelength / (2 * std::numbers::pi * axis.pitch()), 2 * static_cast<double>(order));
    return std::clamp(stiffness, minimum_stiffness, maximum_stiffness);
}

double wavelength_of(double stiffness, const Axis& axis, std::size_t order) {
    return 2 * std::numbers::pi * axis.pitch() * std::pow(stiffness, 0.5 / static_cast<double>(order));
}

double refinement_for(double stiffness, std::size_t order) {
    constexpr double enough = 0.05;
    constexpr double aim = 0.5;
    if (stiffness >= enough) return 1;
    return std::min(2.0, std::pow(aim / stiffness, 0.5 / static_cast<double>(order)));
}

Smoother::Smoother(std::size_t size, std::size_t band, Penalty penalty, double minimum_noise)
    : matrix_(size, band), penalty_(std::move(penalty)), minimum_noise_(minimum_noise) {}

void Smoother::assemble(const Observations& observations) {
    matrix_.reset(ridge_);
    for (const auto& [row, column, value] : observations.products) matrix_.at(row, column) += value;
    for (std::size_t i = 0; i < penalty_.differences(); ++i) {
        const double weight = penalty_.stiffness * penalty_.fractions[i] * observations.density;
        for_each_term(penalty_, i, [&](std::size_t row, std::size_t column, double value) {
            matrix_.at(row, column) += weight * value;
        });
    }
}

void Smoother::solve(const Observations& observations) {
    // A slight pull towards zero settles what neither the points nor the penalty decides.
    constexpr double minimum_ridge = 1e-10;
    constexpr double penalty_rounding = 1e-13;
    ridge_ = minimum_ridge * observations.density;
    ridge_ += penalty_rounding * penalty_.stiffness * observations.density;
    for (assemble(observations); !matrix_.factor(); assemble(observations)) {
        ridge_ *= 100;
        if (!(ridge_ < observations.density)) throw Error(Fault::collinear, "the points do not settle a shape");
    }
    coefficients_.clear();
    for (std::vector<double> right : observations.rights) {
        // Pulling towards a first answer instead takes the pull's bias out again.
        const std::vector<double> first = matrix_.solve(right);
        for (std::size_t i = 0; i < right.size(); ++i) right[i] += ridge_ * first[i];
        coefficients_.push_back(matrix_.solve(std::move(right)));
    }
}

void Smoother::estimate(const Observations& observations, int updates) {
    for (;; --updates) {
        solve(observations);
        matrix_.invert();
        measure_noise(observations);
        if (updates <= 0) return;
        const double likelier = likelier_stiffness(observations.density);
        bool settled = is_settled(stiffness(), likelier);
        std::vector<double> fractions = likelier_fractions(observations.density);
        for (std::size_t i = 0; i < fractions.size(); ++i)
            settled = settled && is_settled(penalty_.fractions[i], fractions[i]);
        if (settled) return;
        penalty_.fractions = std::move(fractions);
        penalty_.stiffness = likelier;
    }
}

void Smoother::measure_noise(const Observations& observations) {
    double squares = observations.squares;
    double freedom = 0;
    for (const auto& [row, column, value] : observations.products) {
        const double both = with_mirror(row, column, value);
        freedom += both * matrix_.at(row, column);
        for (const std::vector<double>& values : coefficients_) squares += both * values[row] * values[column];
    }
    for (std::size_t coordinate = 0; coordinate < coefficients_.size(); ++coordinate)
        for (std::size_t i = 0; i < coefficients_[coordinate].size(); ++i)
            squares -= 2 * coefficients_[coordinate][i] * observations.rights[coordinate][i];
    const double spare = std::max(observations.count - freedom, 1.0);
    residual_fraction_ = spare / observations.count;
    noise_ = std::sqrt(std::max(squares, 0.0) / spare);
}

double Smoother::roughness(std::size_t difference) const {
    const std::span<const double> stencil = stencil_of(penalty_.order);
    double sum = 0;
    for (const std::vector<double>& values : coefficients_) {
        double size = 0;
        for (std::size_t i = 0; i < stencil.size(); ++i)
            size += stencil[i] * values[penalty_.runs[difference * stencil.size() + i]];
        sum += size * size;
    }
    return sum;
}

/// The roughness that the uncertainty of the coefficients adds, over the noise's variance.
double Smoother::expected_roughness(std::size_t difference) const {
    double sum = 0;
    for_each_term(penalty_, difference, [&](std::size_t row, std::size_t column, double value) {
        sum += with_mirror(row, column, value) * matrix_.at(row, column);
    });
    return sum;
}

/// The same update as for the whole stiffness, made on a stretch about a wavelength long. It takes effect only
/// where that stretch is plainly rougher than the rest, as the nose of a wing is.
std::vector<double> Smoother::likelier_fractions(double density) const {
    constexpr double plainly = 3;
    constexpr double prior_freedom = 0.5;
    const double weight = penalty_.stiffness * density;
    const double noise = std::max(noise_, minimum_noise_);
    std::vector<double> freedoms(penalty_.fractions.size());
    std::vector<double> roughs(penalty_.fractions.size());
    for (std::size_t i = 0; i < roughs.size(); ++i) {
        freedoms[i] = std::max(0.0, 1 - weight * penalty_.fractions[i] * expected_roughness(i));
        roughs[i] = weight * roughness(i) / (noise * noise);
    }
    const Axis in_spans{0, 2, 2};
    const auto reach = static_cast<std::size_t>(wavelength_of(penalty_.stiffness, in_spans, penalty_.order) / 2) + 1;
    std::vector<double> fractions = local_sums(freedoms, reach);
    roughs = local_sums(roughs, reach);
    for (std::size_t i = 0; i < fractions.size(); ++i)
        fractions[i] = std::clamp(plainly * (fractions[i] + prior_freedom) / (roughs[i] + prior_freedom),
                                  minimum_stiffness / penalty_.stiffness, 1.0);
    return fractions;
}

double Smoother::likelier_stiffness(double density) const {
    constexpr double largest_change = 1000;
    constexpr double minimum_freedom = 0.01;
    const double now = stiffness();
    // How many coefficients the penalty would govern if there were no points.
    auto freedom = static_cast<double>(std::min(penalty_.differences(), penalty_.length - 1));
    double rough = 0;
    for (std::size_t i = 0; i < penalty_.differences(); ++i) {
        freedom -= now * density * penalty_.fractions[i] * expected_roughness(i);
        rough += penalty_.fractions[i] * roughness(i);
    }
    // Real shapes are smoother than the random ones that the likelihood assumes, and their tangents gain from this.
    constexpr double caution = 1.4;
    const double noise = std::max(noise_, minimum_noise_);
    const double wanted = rough > 0 ? caution * noise * noise * std::max(freedom, minimum_freedom) / (rough * density)
                                    : maximum_stiffness;
    return std::clamp(std::clamp(wanted, now / largest_change, now * largest_change), minimum_stiffness,
                      maximum_stiffness);
}

}  // namespace fairing
