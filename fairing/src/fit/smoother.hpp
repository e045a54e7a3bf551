// Penalised least squares on spline coefficients. The penalties are sums of squared differences, and their weights
// are chosen by restricted maximum likelihood (REML) with the Fellner-Schall update.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "fit/axis.hpp"
#include "fit/band_matrix.hpp"

namespace fairing {

/// Fourth differences leave cubics alone, so a crown is not flattened and tangents stay true at the rim.
inline constexpr std::size_t usual_order = 4;

/// So little that all which the knots can show comes through.
inline constexpr double supple_stiffness = 0.003;

/// The normal equations of the weighted points.
struct Observations {
    struct Entry {
        std::uint32_t row;
        std::uint32_t column;
        double value;
    };
    std::vector<Entry> products{};              ///< one of each mirrored pair
    std::vector<std::vector<double>> rights{};  ///< one for each coordinate
    double squares = 0;                         ///< of all coordinates
    double count = 0;
    double density = 1;  ///< points to a span or a cell, where there are any
};

/// Roughness along one direction.
struct Penalty {
    std::size_t order = usual_order;
    std::vector<std::uint32_t> runs{};  ///< for each difference, its `order + 1` coefficients
    std::size_t length = 0;             ///< coefficients along this direction
    /// The weight over the density. At 1, waves of about six spans are halved.
    double stiffness = 1;
    bool rigid = false;  ///< as stiff as can be, whatever the points say
    /// For a curve that may be more supple in some places: the share of the stiffness that each difference has.
    std::vector<double> shares{};

    [[nodiscard]] std::size_t differences() const { return runs.size() / (order + 1); }
    [[nodiscard]] double share(std::size_t difference) const { return shares.empty() ? 1 : shares[difference]; }
};

/// The stiffness that halves waves of this length, and the other way round.
double stiffness_for(double wavelength, const Axis& axis, std::size_t order);
double wavelength_of(double stiffness, const Axis& axis, std::size_t order);

/// By what the spans should be multiplied so that the penalty, and not the knots, limits the detail; 1 if it does.
double refinement_for(double stiffness, std::size_t order);

class Smoother {
public:
    /// One penalty for a curve, or two that cross on a grid of coefficients.
    Smoother(std::size_t size, std::size_t band, std::vector<Penalty> penalties, double least_noise);

    /// The coefficients alone, at the present stiffness.
    void solve(const Observations& observations);
    /// With the noise and the covariance too, after at most `updates` changes of stiffness.
    void estimate(const Observations& observations, int updates);

    [[nodiscard]] const std::vector<double>& coefficients(std::size_t coordinate) const {
        return coefficients_[coordinate];
    }
    [[nodiscard]] double stiffness(std::size_t penalty) const { return penalties_[penalty].stiffness; }
    [[nodiscard]] const std::vector<double>& shares() const { return penalties_[0].shares; }
    [[nodiscard]] double noise() const { return noise_; }
    /// The share of the noise's variance that stays in the residuals.
    [[nodiscard]] double residual_share() const { return residual_share_; }
    /// Of two coefficients, over the noise's variance.
    [[nodiscard]] double covariance(std::size_t a, std::size_t b) const { return matrix_.at(a, b); }

private:
    void assemble(const Observations& observations);
    void measure_noise(const Observations& observations);
    [[nodiscard]] double roughness(const Penalty& penalty, std::size_t difference) const;
    [[nodiscard]] double expected_roughness(const Penalty& penalty, std::size_t difference) const;
    [[nodiscard]] std::vector<double> likelier_shares(double density) const;
    [[nodiscard]] double prior_share(std::size_t penalty, double density) const;
    [[nodiscard]] double likelier_stiffness(std::size_t penalty, double density) const;

    BandMatrix matrix_;
    std::vector<Penalty> penalties_;
    std::vector<std::vector<double>> spectra_;
    std::vector<std::vector<double>> coefficients_;
    double least_noise_;
    double ridge_ = 0;
    double noise_ = 0;
    double residual_share_ = 1;
};

}  // namespace fairing
