#include "cloud/local_fit.hpp"

#include <algorithm>

namespace fairing {

template <std::size_t Degree>
LocalFit<Degree>::LocalFit(const PointTree& tree, std::span<const PointIndex> points, Point centre)
    : tree_(&tree), count_(points.size()), centre_(centre) {
    std::ranges::copy(points, points_.begin());
    double squares = 0;
    for (const PointIndex point : points) squares += squared_plan_distance(tree[point], centre);
    if (squares > 0) scale_ = std::sqrt(static_cast<double>(count_) / squares);
    solve({});
}

template <std::size_t Degree>
typename LocalFit<Degree>::Terms LocalFit<Degree>::terms_at(Point place) const {
    const double u = (place.x - centre_.x) * scale_;
    const double v = (place.y - centre_.y) * scale_;
    if constexpr (Degree == 2) {
        return {1, u, v, u * u, u * v, v * v};
    } else {
        return {1, u, v, u * u, u * v, v * v, u * u * u, u * u * v, u * v * v, v * v * v};
    }
}

template <std::size_t Degree>
typename LocalFit<Degree>::Terms LocalFit<Degree>::whitened(Terms terms) const {
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t k = 0; k < i; ++k) terms[i] -= factor_[i][k] * terms[k];
        terms[i] *= factor_[i][i];
    }
    return terms;
}

/// No weights means that all are 1.
template <std::size_t Degree>
void LocalFit<Degree>::solve(std::span<const double> weights) {
    constexpr double ridge = 1e-6;
    std::array<Terms, size> sums{};
    Terms right{};
    for (std::size_t n = 0; n < count_; ++n) {
        const Point point = (*tree_)[points_[n]];
        const Terms terms = terms_at(point);
#pragma GCC unroll 10
        for (std::size_t i = 0; i < size; ++i) {
            const double weighted = weights.empty() ? terms[i] : weights[n] * terms[i];
            right[i] += weighted * (point.z - centre_.z);
#pragma GCC unroll 10
            for (std::size_t j = 0; j <= i; ++j) sums[i][j] += weighted * terms[j];
        }
    }
    for (std::size_t i = 0; i < size; ++i) {
        const double settling = i == 0 ? ridge * ridge : ridge;
        for (std::size_t j = 0; j <= i; ++j) {
            double sum = sums[i][j];
            for (std::size_t k = 0; k < j; ++k) sum -= factor_[i][k] * factor_[j][k];
            factor_[i][j] = j < i ? sum * factor_[j][j] : 1 / std::sqrt(std::max(sum, 0.0) + settling);
        }
    }
    coefficients_ = whitened(right);
    for (std::size_t i = size; i-- > 0;) {
        for (std::size_t k = i + 1; k < size; ++k) coefficients_[i] -= factor_[k][i] * coefficients_[k];
        coefficients_[i] *= factor_[i][i];
    }
}

template <std::size_t Degree>
double LocalFit<Degree>::make_robust(double noise, std::size_t skipped) {
    constexpr int maximum_rounds = 10;
    constexpr double settled_change = 0.03;
    std::array<double, maximum_points> weights{};
    for (std::size_t n = skipped; n < count_; ++n) weights[n] = 1;
    if (skipped > 0) solve(weights);
    for (int round = 1;; ++round) {
        std::array<double, maximum_points> sizes{};
        for (std::size_t n = 0; n < count_; ++n) sizes[n] = std::abs(miss((*tree_)[points_[n]]));
        std::array<double, maximum_points> ranked = sizes;
        std::nth_element(ranked.begin(), ranked.begin() + count_ / 2, ranked.begin() + count_);
        const double spread = std::max(noise, median_to_deviation * ranked[count_ / 2]);
        double change = 0;
        for (std::size_t n = skipped; n < count_; ++n) {
            // The weight of Geman and McClure.
            const double root = 1 / (1 + sizes[n] * sizes[n] / (4 * spread * spread));
            change = std::max(change, std::abs(root * root - weights[n]));
            weights[n] = root * root;
        }
        if (round == maximum_rounds || change < settled_change) return spread;
        solve(weights);
    }
}

template <std::size_t Degree>
double LocalFit<Degree>::height(Point place) const {
    const Terms terms = terms_at(place);
    double sum = 0;
    for (std::size_t i = 0; i < size; ++i) sum += terms[i] * coefficients_[i];
    return centre_.z + sum;
}

template <std::size_t Degree>
double LocalFit<Degree>::leverage(Point place) const {
    double sum = 0;
    for (const double term : whitened(terms_at(place))) sum += term * term;
    return sum;
}

template <std::size_t Degree>
double LocalFit<Degree>::deviation() const {
    double squares = 0;
    for (std::size_t n = 0; n < count_; ++n) squares += squared(miss((*tree_)[points_[n]]));
    return std::sqrt(squares / static_cast<double>(std::max(count_, size + 1) - size));
}

template class LocalFit<2>;
template class LocalFit<3>;

}  // namespace fairing
