#include "surface/adaptation.hpp"

#include <algorithm>

namespace fairing {
namespace {

/// Tells where points miss a fit together by more than chance explains.
class JointMisses {
public:
    JointMisses(const SplineFit& fit, double noise, std::span<const float> relative_noise)
        : fit_(fit), noise_(noise), relative_noise_(relative_noise) {}

    /// The leaf's largest miss in deviations, if its points miss together; else 0.
    [[nodiscard]] double in(std::size_t leaf) const {
        // Chance passes this in one leaf of 16,000.
        constexpr double mean_deviations = 4;
        const std::span<const PointIndex> inside = fit_.points_in(leaf);
        double sum = 0;
        double largest = 0;
        for (const PointIndex point : inside) {
            sum += miss_of(point);
            largest = std::max(largest, std::abs(miss_of(point)));
        }
        const bool together =
            squared(sum) > squared(mean_deviations) * static_cast<double>(inside.size()) ||
            std::ranges::any_of(inside, [&](PointIndex point) { return misses_with_neighbours(point); });
        return together ? largest : 0;
    }

private:
    [[nodiscard]] double miss_of(PointIndex point) const {
        return fit_.residuals()[point] / (noise_ * relative_noise_[point]);
    }

    [[nodiscard]] bool misses_with_neighbours(PointIndex point) const {
        constexpr double worth_a_look = 2.8;
        // Chance passes this sum of squares at one point in a million.
        constexpr std::size_t group = 9;
        constexpr double group_limit = 45;
        // Real noise has long tails, so a point alone counts in full only if it is very far off.
        constexpr double tail_begins = 4.5;
        constexpr double tail_ends = 8;
        if (std::abs(miss_of(point)) < worth_a_look) return false;
        const Neighbours nearby = fit_.points().nearest(fit_.points()[point], group);
        double squares = 0;
        for (const PointIndex other : nearby.all()) {
            const double miss = std::abs(miss_of(other));
            squares += squared(miss > tail_ends ? miss : std::min(miss, tail_begins));
        }
        return squares > group_limit;
    }

    const SplineFit& fit_;
    double noise_;
    std::span<const float> relative_noise_;
};

}  // namespace

std::vector<Stiffness> balanced_stiffness(const SplineFit& fit, std::span<const Sampling> sampling, double noise) {
    // The noise that comes through falls with the reach, and the shape that is lost grows with its cube. This scales
    // the reach at which they balance.
    constexpr double balance = 0.15;
    const std::vector<Roughness> roughness = fit.roughness();
    std::vector<Stiffness> stiffness(roughness.size());
    for (std::size_t leaf = 0; leaf < roughness.size(); ++leaf) {
        const Sampling& here = sampling[leaf];
        const double largest = maximum_reach * fit.tree().size_of(leaf);
        double reach = largest;
        if (roughness[leaf].energy > 0) {
            const double calm = squared(noise * here.relative_noise) / roughness[leaf].energy;
            // The second limit binds among sparse points, which the fit must then pass through.
            reach = std::min({std::pow(balance * calm / here.density, 1.0 / 8), std::pow(calm, 1.0 / 6), largest});
        }
        stiffness[leaf] = {here.weight_for(reach), roughness[leaf].directions};
    }
    return stiffness;
}

Refinement refinement_of(const SplineFit& fit, std::span<const Sampling> sampling, double noise,
                         std::span<const float> relative_noise, std::span<Stiffness> stiffness) {
    constexpr double widest_cell = 4;     // in reaches
    constexpr double finest_cell = 0.35;  // in spacings of the points
    const JointMisses misses(fit, noise, relative_noise);
    Refinement wanted;
    std::vector<double> missed(sampling.size());
    std::vector<double> next_sizes(sampling.size());
    for (std::size_t leaf = 0; leaf < sampling.size(); ++leaf) {
        const double size = fit.tree().size_of(leaf);
        const double reaches = size / sampling[leaf].reach_of(stiffness[leaf].weight);
        const double miss = misses.in(leaf);
        const bool splits = (miss > 0 || reaches > widest_cell) && size / 2 > finest_cell * sampling[leaf].spacing();
        if (splits) wanted.splits.push_back({miss + reaches, leaf});
        wanted.for_misses = wanted.for_misses || (splits && miss > 0);
        missed[leaf] = miss > 0 ? 1 : 0;
        next_sizes[leaf] = splits ? size / 2 : size;
    }
    // A fit that is too stiff for a feature shows too little of it to become supple by itself. Stiff leaves next to the
    // feature would hold it back too.
    constexpr double next_to_a_miss = 0.02;
    missed = fit.basis().blurred(missed);
    for (std::size_t leaf = 0; leaf < missed.size(); ++leaf)
        if (missed[leaf] > next_to_a_miss)
            stiffness[leaf].weight =
                std::min(stiffness[leaf].weight, sampling[leaf].weight_for(supple_reach * next_sizes[leaf]));
    return wanted;
}

}  // namespace fairing
