#include "surface/penalty.hpp"

#include <Eigen/LU>

#include "cloud/local_fit.hpp"

namespace fairing {
namespace {

using PatchColumn = Eigen::Matrix<double, 16, 1>;

Blend derivative_of(const Axis& axis, std::size_t order, double fraction) {
    if (order == 0) return Axis::values(fraction);
    if (order == 1) return axis.slopes(fraction);
    if (order == 2) return axis.bends(fraction);
    const double scale = 1 / std::pow(axis.pitch(), 3);
    return {-scale, 3 * scale, -3 * scale, scale};
}

/// Points on two lines or on one ring leave a bow open: a quadric that is zero at them all. These are its second
/// derivatives (fxx, sqrt(2) fxy, fyy) as a unit vector, or zero if there is no such bow.
Point open_bow(const Quadtree& tree, const PointTree& points) {
    constexpr double maximum_leverage = 200;
    std::vector<PointIndex> spread;
    for (std::size_t i = 0; i < points.size(); i += points.size() / LocalQuadratic::maximum_points + 1)
        spread.push_back(static_cast<PointIndex>(i));
    const Point size{tree.along_x().width, tree.along_y().width, 0};
    const Point middle = tree.place_in({}, 0, 0) + size * 0.5;
    const LocalQuadratic fit(points, spread, middle);
    if (fit.leverage(middle) < maximum_leverage) return {};
    // The doubt of a quadratic through the points is then a multiple of the bow.
    const double step = std::min(size.x, size.y) / 20;
    const auto bow = [&](double x, double y) { return std::sqrt(fit.leverage(middle + Point{x, y, 0} * step)); };
    return unit({bow(1, 0) - 2 * bow(0, 0) + bow(-1, 0),
                 std::sqrt(2.0) * (bow(1, 1) - bow(1, -1) - bow(-1, 1) + bow(-1, -1)) / 4,
                 bow(0, 1) - 2 * bow(0, 0) + bow(0, -1)});
}

}  // namespace

RoughnessPenalty::RoughnessPenalty(const Quadtree& tree, const PointTree& points)
    : extent_(std::hypot(tree.along_x().width, tree.along_y().width)) {
    // Gauss's rule of four points, which is exact for these products.
    constexpr std::array nodes{0.0694318442029737, 0.3300094782075719, 0.6699905217924281, 0.9305681557970263};
    constexpr std::array weights{0.1739274225687269, 0.3260725774312731, 0.3260725774312731, 0.1739274225687269};
    // So little bending energy flattens no crown, and settles whatever else the points leave open.
    constexpr double bending_trace = 1e-6;
    const double aspect = std::sqrt(tree.along_x().pitch() / tree.along_y().pitch());
    const auto derivative = [&](std::size_t in_x, std::size_t in_y, std::size_t node) -> PatchColumn {
        const double binomial = in_x > 0 && in_y > 0 ? static_cast<double>(in_x + in_y) : 1;
        const Patch values = patch_of(derivative_of({0, aspect, 1}, in_x, nodes[node / 4]),
                                      derivative_of({0, 1 / aspect, 1}, in_y, nodes[node % 4]));
        return std::sqrt(binomial) * PatchColumn::Map(values.data());
    };
    const auto weight_of = [&](std::size_t node) { return weights[node / 4] * weights[node % 4]; };
    const auto add_square = [](PatchMatrix& sum, const PatchColumn& column, double weight) {
        for (Eigen::Index i = 0; i < column.size(); ++i) PatchColumn::Map(sum[i].data()) += weight * column[i] * column;
    };
    for (std::size_t k = 0; k < means_.size(); ++k) {
        auto mean = PatchColumn::Map(means_[k].data());
        for (std::size_t node = 0; node < 16; ++node) mean += weight_of(node) * derivative(3 - k, k, node);
        for (std::size_t node = 0; node < 16; ++node) {
            add_square(variation_, derivative(3 - k, k, node) - mean, weight_of(node));
            if (k < 3) add_square(bending_, derivative(2 - k, k, node), bending_trace * weight_of(node));
        }
    }
    // Where a bow is open the surface takes none of it, and so is ruled between two section lines.
    constexpr double bow_weight = 1e5;
    const Point bow = open_bow(tree, points);
    for (std::size_t node = 0; node < 16; ++node)
        add_square(bending_,
                   bow.x * derivative(2, 0, node) + bow.y * derivative(1, 1, node) + bow.z * derivative(0, 2, node),
                   bow_weight * weight_of(node));
}

void RoughnessPenalty::add(const Stiffness& stiffness, double leaf_size, PatchMatrix& matrix) const {
    const double weight = stiffness.weight / squared(squared(leaf_size));
    const double bending = squared(leaf_size / extent_);
    // Only the means are weighted by direction. A spline cannot follow an oblique bead without some of the rest.
    std::array<PatchColumn, 4> directed{};
    for (std::size_t k = 0; k < directed.size(); ++k) {
        directed[k].setZero();
        for (std::size_t l = 0; l < directed.size(); ++l)
            directed[k] += stiffness.directions[k][l] * PatchColumn::Map(means_[l].data());
    }
    for (std::size_t i = 0; i < matrix.size(); ++i)
        PatchColumn::Map(matrix[i].data()) +=
            weight * (means_[0][i] * directed[0] + means_[1][i] * directed[1] + means_[2][i] * directed[2] +
                      means_[3][i] * directed[3] + PatchColumn::Map(variation_[i].data()) +
                      bending * PatchColumn::Map(bending_[i].data()));
}

std::vector<Roughness> RoughnessPenalty::roughness(const Basis& basis, std::span<const Patch> patches) const {
    // No direction is more than the reciprocal of this times as stiff as another.
    constexpr double isotropic_part = 0.003;
    constexpr int direction_blurs = 3;
    constexpr std::size_t entries = 16;
    std::vector<double> sizes(patches.size());
    std::vector<double> tensors(patches.size() * entries);
    for (std::size_t leaf = 0; leaf < patches.size(); ++leaf) {
        Eigen::Vector4d third;
        for (Eigen::Index k = 0; k < third.size(); ++k)
            third[k] = PatchColumn::Map(means_[k].data()).dot(PatchColumn::Map(patches[leaf].data()));
        third /= std::pow(basis.tree().size_of(leaf), 3);
        sizes[leaf] = third.norm();
        if (sizes[leaf] > 0) Eigen::Matrix4d::Map(&tensors[leaf * entries]) = third * third.transpose() / sizes[leaf];
    }
    sizes = basis.blurred(sizes);
    for (int blur = 0; blur < direction_blurs; ++blur) tensors = basis.blurred(tensors, entries);
    std::vector<Roughness> found(patches.size());
    for (std::size_t leaf = 0; leaf < patches.size(); ++leaf) {
        Eigen::Matrix4d tensor = Eigen::Matrix4d::Map(&tensors[leaf * entries]);
        if (!(tensor.trace() > 0)) tensor.setIdentity();
        tensor /= tensor.trace();
        // The factor is 1 on a bead. On a pip, which takes every direction alike, it brings all weights back to 1.
        const Eigen::Matrix4d weights =
            tensor.squaredNorm() * (tensor + isotropic_part * Eigen::Matrix4d::Identity()).inverse();
        found[leaf].energy = squared(sizes[leaf]);
        for (Eigen::Index k = 0; k < weights.cols(); ++k)
            Eigen::Vector4d::Map(found[leaf].directions[k].data()) = (weights.col(k) + weights.row(k).transpose()) / 2;
    }
    return found;
}

}  // namespace fairing
