// Penalised least squares on the coefficients of a spline curve. The penalty is a sum of squared differences, and its
// weight is chosen by restricted maximum likelihood (REML) with the Fellner-Schall update.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "fit/axis.hpp"
#include "fit/band_matrix.hpp"

namespace fairing {

/// Fourth differences leave cubics alone, so a crown is not flattened and tangents stay true at the rim.
inline constexpr std::size_t default_order = 4;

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
    double density = 1;  ///< points to a span
};

/// The roughness of a curve.
struct Penalty {
    std::size_t order = default_order;
    std::vector<std::uint32_t> runs{};  ///< for each difference, its `order + 1` coefficients
    std::size_t length = 0;             ///< the number of coefficients
    /// The weight over the density. At 1, waves of about six spans are halved.
    double stiffness = 1;
    /// A curve may be more supple in some places: the fraction of the stiffness that each difference has.
    std::vector<double> fractions{};

    [[nodiscard]] std::size_t differences() const { return runs.size() / (order + 1); }
};

/// The stiffness that halves waves of this length, and the other way round.
double stiffness_for(double wavelength, const Axis& axis, std::size_t order);
double wavelength_of(double stiffness, const Axis& axis, std::size_t order);

/// By what the spans should be multiplied so that the penalty, and not the knots, limits the detail; 1 if it does.
double refinement_for(double stiffness, std::size_t order);

class Smoother {
public:
    Smoother(std::size_t size, std::size_t band, Penalty penalty, double minimum_noise);

    /// The coefficients alone, at the present stiffness.
    void solve(const Observations& observations);
    /// With the noise and the covariance too, after at most `updates` changes of stiffness.
    void estimate(const Observations& observations, int updates);

    [[nodiscard]] const std::vector<double>& coefficients(std::size_t coordinate) const {
        return coefficients_[coordinate];
    }
    [[nodiscard]] double stiffness() const { return penalty_.stiffness; }
    [[nodiscard]] const std::vector<double>& fractions() const { return penalty_.fractions; }
    [[nodiscard]] double noise() const { return noise_; }
    /// The fraction of the noise's variance that stays in the residuals.
    [[nodiscard]] double residual_fraction() const { return residual_fraction_; }
    /// Of two coefficients, over the noise's variance.
    [[nodiscard]] double covariance(std::size_t a, std::size_t b) const { return matrix_.at(a, b); }

private:
    void assemble(const Observations& observations);
    void measure_noise(const Observations& observations);
    [[nodiscard]] double roughness(std::size_t difference) const;
    [[nodiscard]] double expected_roughness(std::size_t difference) const;
    [[nodiscard]] std::vector<double> likelier_fractions(double density) const;
    [[nodiscard]] double likelier_stiffness(double density) const;

    BandMatrix matrix_;
    Penalty penalty_;
    std::vector<std::vector<double>> coefficients_;
    double minimum_noise_;
    double ridge_ = 0;
    double noise_ = 0;
    double residual_fraction_ = 1;
};

}  // namespace fairing
