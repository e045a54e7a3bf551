#include "spline/basis.hpp"

#include <algorithm>

namespace fairing {
namespace {

constexpr std::uint32_t no_spline = ~std::uint32_t{0};

/// Adds `weight` times `terms` to the sum that stands at the end of `list`, from `start` on.
void add_to_sum(std::vector<Basis::Term>& list, std::size_t start, std::span<const Basis::Term> terms, double weight) {
    for (const Basis::Term term : terms) {
        const auto same = std::find_if(list.begin() + static_cast<std::ptrdiff_t>(start), list.end(),
                                       [&](const Basis::Term& other) { return other.unknown == term.unknown; });
        if (same == list.end()) {
            list.push_back({term.unknown, weight * term.weight});
        } else {
            same->weight += weight * term.weight;
        }
    }
}

/// Of the four spans under a B-spline, those within the axis.
std::size_t spans_under(std::size_t spline, const Axis& axis) {
    return std::min(spline + 1, axis.spans) - (std::max<std::size_t>(spline, 3) - 3);
}

}  // namespace

/// The cells of one level, and the B-splines over them.
struct Basis::Level {
    struct Node {
        Cell cell;
        Splines splines;
        bool split;
    };
    struct Spline {
        Cell last_cell;
        std::array<std::uint32_t, 9> parents{};  ///< the 3 by 3 of the level above that it may inherit from
        std::size_t cells = 0;                   ///< of this level that lie under it
        bool over_leaf = false;
        std::array<std::uint32_t, 4> children{no_spline, no_spline, no_spline, no_spline};
    };

    std::uint32_t first_spline = 0;
    std::vector<Node> nodes{};
    std::vector<Spline> splines{};

    static Level roots(const Quadtree& tree) {
        const auto columns = static_cast<std::uint32_t>(tree.along_x().coefficients());
        const auto rows = static_cast<std::uint32_t>(tree.along_y().coefficients());
        Level level;
        for (std::uint32_t at = 0; at < columns * rows; ++at) level.splines.push_back({{0, at / rows, at % rows}});
        for (std::uint32_t at = 0; at < columns * rows; ++at) {
            if (at / rows + 3 >= columns || at % rows + 3 >= rows) continue;
            Splines over{};
            for (std::uint32_t k = 0; k < over.size(); ++k) over[k] = at + k / 4 * rows + k % 4;
            level.add({0, at / rows, at % rows}, over, tree);
        }
        return level;
    }

    void add(Cell cell, const Splines& over, const Quadtree& tree) {
        nodes.push_back({cell, over, tree.is_split(cell)});
        for (const std::uint32_t index : over) {
            Spline& spline = splines[index - first_spline];
            ++spline.cells;
            spline.over_leaf = spline.over_leaf || !nodes.back().split;
        }
    }

    /// The B-spline of the next level at (i, j) from a split cell's first, made if this is its first use.
    std::uint32_t child(const Node& node, std::uint32_t i, std::uint32_t j, Level& next) {
        std::uint32_t& index = splines[node.splines[i / 2 * 4 + j / 2] - first_spline].children[i % 2 * 2 + j % 2];
        if (index != no_spline) return index;
        index = next.first_spline + static_cast<std::uint32_t>(next.splines.size());
        Spline& made =
            next.splines.emplace_back(Spline{{node.cell.level + 1, 2 * node.cell.i + i, 2 * node.cell.j + j}});
        for (std::uint32_t k = 0; k < made.parents.size(); ++k)
            made.parents[k] = node.splines[std::min(i / 2 + k / 3, 3U) * 4 + std::min(j / 2 + k % 3, 3U)];
        return index;
    }

    Level finer(const Quadtree& tree) {
        Level next{first_spline + static_cast<std::uint32_t>(splines.size())};
        for (const Node& node : nodes) {
            for (std::uint32_t which = 0; which < 4 && node.split; ++which) {
                Splines over{};
                for (std::uint32_t k = 0; k < over.size(); ++k)
                    over[k] = child(node, which / 2 + k / 4, which % 2 + k % 4, next);
                next.add(node.cell.quarter(which), over, tree);
            }
        }
        return next;
    }
};

Basis::Basis(Quadtree tree) : tree_(std::move(tree)), splines_(tree_.leaves().size()) {
    std::uint32_t depth = 0;
    for (Level level = Level::roots(tree_); !level.nodes.empty(); level = level.finer(tree_)) {
        add_terms(level, depth++);
        for (const Level::Node& node : level.nodes) {
            const Point middle = tree_.place_in(node.cell, 0.5, 0.5);
            if (!node.split) splines_[tree_.locate(middle.x, middle.y).leaf] = node.splines;
        }
    }
    find_means();
}

void Basis::add_terms(const Level& level, std::uint32_t depth) {
    constexpr std::array<std::array<double, 3>, 2> subdivision{{{0.5, 0.5, 0}, {0.125, 0.75, 0.125}}};
    std::vector<Term> inherited;
    for (const Level::Spline& spline : level.splines) {
        const Cell cell = spline.last_cell;
        if (spline.cells < spans_under(cell.i, tree_.along_x(depth)) * spans_under(cell.j, tree_.along_y(depth))) {
            inherited.clear();
            for (std::size_t k = 0; k < spline.parents.size(); ++k)
                if (const double weight = subdivision[cell.i % 2][k / 3] * subdivision[cell.j % 2][k % 3]; weight > 0)
                    add_to_sum(inherited, 0, terms_of(spline.parents[k]), weight);
            terms_.insert(terms_.end(), inherited.begin(), inherited.end());
        } else if (spline.over_leaf) {
            terms_.push_back({static_cast<std::uint32_t>(owners_.size()), 1});
            owners_.push_back(cell);
        }
        term_starts_.push_back(terms_.size());
    }
}

void Basis::find_means() {
    constexpr Blend means_over_span{1.0 / 24, 11.0 / 24, 11.0 / 24, 1.0 / 24};
    const Patch means = patch_of(means_over_span, means_over_span);
    volumes_.assign(unknown_count(), 0);
    for (std::size_t leaf = 0; leaf < leaf_count(); ++leaf) {
        for (std::size_t k = 0; k < means.size(); ++k)
            add_to_sum(means_, mean_starts_.back(), terms_of(splines_[leaf][k]), means[k]);
        for (const Term term : std::span(means_).subspan(mean_starts_.back()))
            volumes_[term.unknown] += term.weight * squared(tree_.size_of(leaf));
        mean_starts_.push_back(means_.size());
    }
}

std::vector<Patch> Basis::patches(std::span<const double> unknowns) const {
    std::vector<double> coefficients(term_starts_.size() - 1);
    for (std::uint32_t spline = 0; spline < coefficients.size(); ++spline)
        for (const Term term : terms_of(spline)) coefficients[spline] += term.weight * unknowns[term.unknown];
    std::vector<Patch> of_leaves(leaf_count());
    for (std::size_t leaf = 0; leaf < leaf_count(); ++leaf)
        for (std::size_t k = 0; k < of_leaves[leaf].size(); ++k) of_leaves[leaf][k] = coefficients[splines_[leaf][k]];
    return of_leaves;
}

std::vector<double> Basis::blurred(std::span<const double> values, std::size_t width) const {
    const auto mean_of = [&](std::size_t leaf) {
        return std::span(means_).subspan(mean_starts_[leaf], mean_starts_[leaf + 1] - mean_starts_[leaf]);
    };
    std::vector<double> at_unknowns(unknown_count() * width);
    for (std::size_t leaf = 0; leaf < leaf_count(); ++leaf) {
        const double area = squared(tree_.size_of(leaf));
        for (const Term term : mean_of(leaf)) {
            const double weight = term.weight * area / volumes_[term.unknown];
            for (std::size_t k = 0; k < width; ++k)
                at_unknowns[term.unknown * width + k] += weight * values[leaf * width + k];
        }
    }
    std::vector<double> at_leaves(values.size());
    for (std::size_t leaf = 0; leaf < leaf_count(); ++leaf)
        for (const Term term : mean_of(leaf))
            for (std::size_t k = 0; k < width; ++k)
                at_leaves[leaf * width + k] += term.weight * at_unknowns[term.unknown * width + k];
    return at_leaves;
}

}  // namespace fairing
