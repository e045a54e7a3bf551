#include "spline/frontal_solver.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <optional>
#include <utility>

namespace fairing {

using Dense = Eigen::MatrixXd;
using Rank = std::uint32_t;  ///< an unknown's place in the order of elimination

/// A part of the dissection. Its matrix has a row for each unknown, and then one for each right side.
struct Front {
    std::size_t first_leaf = 0;
    std::size_t end_leaf = 0;
    std::vector<Front> halves{};
    std::vector<Rank> ranks{};  ///< ascending: first those that are eliminated here, then those shared with other parts
    Eigen::Index eliminated = 0;
    Dense factor{};  ///< the columns of the eliminated unknowns

    [[nodiscard]] Eigen::Index size() const { return static_cast<Eigen::Index>(ranks.size()); }
    [[nodiscard]] Eigen::Index shared() const { return size() - eliminated; }
};

namespace {

/// The rows of `whole` that the shared unknowns of one of its halves have.
std::vector<Eigen::Index> rows_in(const Front& whole, const Front& half) {
    std::vector<Eigen::Index> rows;
    Eigen::Index row = 0;
    for (const Rank rank : std::span(half.ranks).subspan(half.eliminated)) {
        while (whole.ranks[row] != rank) ++row;
        rows.push_back(row);
    }
    return rows;
}

/// The terms of a leaf's 16 coefficients, with rows of a front for unknowns.
struct LeafTerms {
    struct Entry {
        std::size_t coefficient;
        std::size_t local;  ///< an index of `rows`
        double weight;
    };
    std::vector<Entry> entries;
    std::vector<Eigen::Index> rows;
};

}  // namespace

class FrontalSolver::Fronts {
public:
    explicit Fronts(const Basis& basis)
        : basis_(basis), leaf_ranges_(basis.unknown_count(), {basis.leaf_count(), 0}), rank_of_(basis.unknown_count()) {
        for (std::size_t leaf = 0; leaf < basis.leaf_count(); ++leaf)
            for_each_unknown(leaf, [&](std::uint32_t unknown) {
                leaf_ranges_[unknown] = {std::min(leaf_ranges_[unknown].first, leaf), leaf};
            });
        root_.end_leaf = basis.leaf_count();
        dissect(root_);
        rank(root_);
    }

    void factor(const std::function<LeafEquations(std::size_t)>& equations, std::size_t sides,
                std::span<const Pin> pins) {
        sides_ = static_cast<Eigen::Index>(sides);
        pinned_.assign(rank_of_.size(), std::nullopt);
        for (const Pin pin : pins) pinned_[rank_of_[pin.unknown]] = pin.value;
        // Rounding can spoil what the points and the penalty hardly settle. A slightly larger diagonal mends that.
        for (const double boost : {0.0, 1e-14, 1e-12, 1e-10, 1e-8}) {
            boost_ = boost;
            forms_.assign(sides, 0);
            if (eliminate(root_, equations)) return;
        }
        throw Error(Fault::collinear, "the points do not settle a shape");
    }

    [[nodiscard]] std::vector<double> solution() const {
        std::vector<double> by_rank(rank_of_.size());
        substitute(root_, by_rank);
        std::vector<double> unknowns(rank_of_.size());
        for (std::size_t i = 0; i < unknowns.size(); ++i) unknowns[i] = by_rank[rank_of_[i]];
        return unknowns;
    }

    [[nodiscard]] double quadratic_form(std::size_t side) const { return forms_[side]; }

    void for_each_covariance(const std::function<void(std::size_t, const PatchMatrix&)>& visit) const {
        invert(root_, {}, visit);
    }

private:
    template <class Visit>
    void for_each_unknown(std::size_t leaf, Visit visit) const {
        for (const std::uint32_t spline : basis_.splines_of(leaf))
            for (const Basis::Term term : basis_.terms_of(spline)) visit(term.unknown);
    }

    /// Leaves the unknowns themselves in `ranks`, and gives each its rank.
    void dissect(Front& front) {
        constexpr std::size_t maximum_leaves = 32;
        std::vector<Rank>& unknowns = front.ranks;
        if (front.end_leaf - front.first_leaf <= maximum_leaves) {
            for (std::size_t leaf = front.first_leaf; leaf < front.end_leaf; ++leaf)
                for_each_unknown(leaf, [&](std::uint32_t unknown) {
                    if (std::exchange(rank_of_[unknown], unranked(front)) != unranked(front))
                        unknowns.push_back(unknown);
                });
        } else {
            const auto depths = std::span(basis_.tree().cut_depths()).first(front.end_leaf);
            const auto cut = static_cast<std::size_t>(std::ranges::min_element(depths.subspan(front.first_leaf + 1)) -
                                                      depths.begin());
            front.halves = {{front.first_leaf, cut}, {cut, front.end_leaf}};
            for (Front& half : front.halves) {
                dissect(half);
                unknowns.insert(unknowns.end(), half.ranks.begin() + half.eliminated, half.ranks.end());
            }
        }
        std::ranges::sort(unknowns);
        unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
        const auto is_inner = [&](std::uint32_t unknown) {
            return leaf_ranges_[unknown].first >= front.first_leaf && leaf_ranges_[unknown].second < front.end_leaf;
        };
        front.eliminated = std::stable_partition(unknowns.begin(), unknowns.end(), is_inner) - unknowns.begin();
        for (const std::uint32_t unknown : std::span(unknowns).first(front.eliminated)) rank_of_[unknown] = ranked_++;
    }

    /// No rank: it marks the unknowns that this front has listed.
    static Rank unranked(const Front& front) { return ~static_cast<Rank>(front.first_leaf); }

    void rank(Front& front) const {
        for (Rank& entry : front.ranks) entry = rank_of_[entry];
        std::ranges::sort(front.ranks);
        for (Front& half : front.halves) rank(half);
    }

    void find_terms(const Front& front, std::size_t leaf, LeafTerms& terms) const {
        terms.entries.clear();
        terms.rows.clear();
        locals_.assign(front.ranks.size(), -1);
        const Basis::Splines& splines = basis_.splines_of(leaf);
        for (std::size_t k = 0; k < splines.size(); ++k) {
            for (const Basis::Term term : basis_.terms_of(splines[k])) {
                const Eigen::Index row = row_of_[rank_of_[term.unknown]];
                if (locals_[row] < 0) {
                    locals_[row] = static_cast<int>(terms.rows.size());
                    terms.rows.push_back(row);
                }
                terms.entries.push_back({k, static_cast<std::size_t>(locals_[row]), term.weight});
            }
        }
    }

    void note_rows(const Front& front) const {
        row_of_.resize(rank_of_.size());
        for (Eigen::Index row = 0; row < front.size(); ++row) row_of_[front.ranks[row]] = row;
    }

    void add_leaves(const Front& front, const std::function<LeafEquations(std::size_t)>& equations,
                    Dense& matrix) const {
        using Column = Eigen::Matrix<double, 16, 1>;
        note_rows(front);
        LeafTerms terms;
        std::vector<Column> products;
        for (std::size_t leaf = front.first_leaf; leaf < front.end_leaf; ++leaf) {
            const LeafEquations added = equations(leaf);
            find_terms(front, leaf, terms);
            products.assign(terms.rows.size(), Column::Zero());
            for (const auto& [coefficient, local, weight] : terms.entries)
                products[local] += weight * Column::Map(added.matrix[coefficient].data());
            // The upper triangle is filled too, which is quicker than to test for it.
            for (const auto& [coefficient, local, weight] : terms.entries) {
                double* const column = &matrix(0, terms.rows[local]);
                const auto at = static_cast<Eigen::Index>(coefficient);
                for (std::size_t i = 0; i < products.size(); ++i) column[terms.rows[i]] += weight * products[i][at];
                for (Eigen::Index side = 0; side < sides_; ++side)
                    column[front.size() + side] += weight * added.right_sides[side][coefficient];
            }
        }
    }

    /// What is left of the front's matrix for the shared unknowns, in its lower triangle. Nothing if it has no factor.
    std::optional<Dense> eliminate(Front& front, const std::function<LeafEquations(std::size_t)>& equations) {
        const Eigen::Index size = front.size() + sides_;
        Dense matrix = Dense::Zero(size, size);
        if (front.halves.empty()) add_leaves(front, equations, matrix);
        for (Front& half : front.halves) {
            const std::optional<Dense> rest = eliminate(half, equations);
            if (!rest) return std::nullopt;
            std::vector<Eigen::Index> rows = rows_in(front, half);
            for (Eigen::Index side = 0; side < sides_; ++side) rows.push_back(front.size() + side);
            for (Eigen::Index j = 0; j < half.shared(); ++j)
                for (Eigen::Index i = j; i < rest->rows(); ++i) matrix(rows[i], rows[j]) += (*rest)(i, j);
        }
        const Eigen::Index count = front.eliminated;
        hold_pins(front, matrix);
        Eigen::Ref<Dense> corner = matrix.topLeftCorner(count, count);
        if (Eigen::LLT<Eigen::Ref<Dense>>(corner).info() != Eigen::Success) return std::nullopt;
        auto below = matrix.bottomLeftCorner(size - count, count);
        corner.transpose().triangularView<Eigen::Upper>().solveInPlace<Eigen::OnTheRight>(below);
        Dense rest = matrix.bottomRightCorner(size - count, size - count);
        if (count > 0) rest.selfadjointView<Eigen::Lower>().rankUpdate(below, -1);
        front.factor = matrix.leftCols(count);
        for (Eigen::Index side = 0; side < sides_; ++side)
            forms_[side] += front.factor.row(front.size() + side).squaredNorm();
        return rest;
    }

    /// A pin is an observation of its unknown that outweighs all the others.
    void hold_pins(const Front& front, Dense& matrix) const {
        constexpr double pin_weight = 1e8;
        for (Eigen::Index i = 0; i < front.eliminated; ++i) {
            matrix(i, i) *= 1 + boost_;
            if (const std::optional<double>& value = pinned_[front.ranks[i]]) {
                const double weight = pin_weight * matrix(i, i);
                matrix(i, i) += weight;
                matrix(front.size(), i) += weight * *value;
            }
        }
    }

    void substitute(const Front& front, std::vector<double>& by_rank) const {
        Eigen::VectorXd values(front.size());
        for (Eigen::Index i = front.eliminated; i < front.size(); ++i) values[i] = by_rank[front.ranks[i]];
        for (Eigen::Index i = front.eliminated; i-- > 0;) {
            const Eigen::Index later = front.size() - i - 1;
            const auto column = front.factor.col(i);
            values[i] = (column[front.size()] - column.segment(i + 1, later).dot(values.tail(later))) / column[i];
            by_rank[front.ranks[i]] = values[i];
        }
        for (const Front& half : front.halves) substitute(half, by_rank);
    }

    /// Takahashi's recurrence: the inverse for a front's unknowns follows from that for its shared ones.
    void invert(const Front& front, const Dense& of_shared,
                const std::function<void(std::size_t, const PatchMatrix&)>& visit) const {
        const Eigen::Index count = front.eliminated;
        const Eigen::Index shared = front.shared();
        Dense divided(front.size(), count);
        divided << Dense::Identity(count, count), front.factor.middleRows(count, shared);
        front.factor.topRows(count).triangularView<Eigen::Lower>().solveInPlace<Eigen::OnTheRight>(divided);
        Dense right(front.size(), count);
        right << divided.topRows(count), of_shared * divided.bottomRows(shared);
        Dense inverse(front.size(), front.size());
        inverse.topLeftCorner(count, count).noalias() = divided.transpose() * right;
        inverse.bottomLeftCorner(shared, count) = -right.bottomRows(shared);
        inverse.topRightCorner(count, shared) = -right.bottomRows(shared).transpose();
        inverse.bottomRightCorner(shared, shared) = of_shared;
        if (front.halves.empty()) visit_leaves(front, inverse, visit);
        for (const Front& half : front.halves) {
            const std::vector<Eigen::Index> rows = rows_in(front, half);
            invert(half, inverse(rows, rows), visit);
        }
    }

    void visit_leaves(const Front& front, const Dense& inverse,
                      const std::function<void(std::size_t, const PatchMatrix&)>& visit) const {
        note_rows(front);
        LeafTerms terms;
        for (std::size_t leaf = front.first_leaf; leaf < front.end_leaf; ++leaf) {
            find_terms(front, leaf, terms);
            std::vector<Patch> products(terms.rows.size());
            for (const auto& [coefficient, local, weight] : terms.entries)
                for (std::size_t i = 0; i < products.size(); ++i)
                    products[i][coefficient] += weight * inverse(terms.rows[i], terms.rows[local]);
            PatchMatrix covariance{};
            for (const auto& [coefficient, local, weight] : terms.entries)
                for (std::size_t k = 0; k < covariance.size(); ++k)
                    covariance[coefficient][k] += weight * products[local][k];
            visit(leaf, covariance);
        }
    }

    const Basis& basis_;
    std::vector<std::pair<std::size_t, std::size_t>> leaf_ranges_;  ///< each unknown's first leaf and its last
    std::vector<Rank> rank_of_;
    Rank ranked_ = 0;
    Front root_;
    Eigen::Index sides_ = 0;
    double boost_ = 0;
    std::vector<std::optional<double>> pinned_;  ///< by rank
    std::vector<double> forms_;
    mutable std::vector<Eigen::Index> row_of_;  ///< by rank, in the front at hand
    mutable std::vector<int> locals_;           ///< by row, in the leaf at hand
};

FrontalSolver::FrontalSolver(const Basis& basis) : fronts_(std::make_unique<Fronts>(basis)) {}

FrontalSolver::~FrontalSolver() = default;

void FrontalSolver::factor(const std::function<LeafEquations(std::size_t)>& equations, std::size_t sides,
                           std::span<const Pin> pins) {
    fronts_->factor(equations, sides, pins);
}

std::vector<double> FrontalSolver::solution() const { return fronts_->solution(); }

double FrontalSolver::quadratic_form(std::size_t side) const { return fronts_->quadratic_form(side); }

void FrontalSolver::for_each_covariance(const std::function<void(std::size_t, const PatchMatrix&)>& visit) const {
    fronts_->for_each_covariance(visit);
}

}  // namespace fairing
