// A surface as one tensor-product B-spline, which is what CAD programs take. Each knot of that runs right across the
// surface, so only those that the error calls for are kept.
#include <algorithm>
#include <set>

#include "fit/band_matrix.hpp"
#include "surface/shape.hpp"

namespace fairing {
namespace {

constexpr std::size_t maximum_poles = 4'000'000;

/// Knots by their numbers on the finest level that a quadtree can have.
using KnotSet = std::set<std::uint32_t>;

std::uint32_t knots_in_span(std::uint32_t level) { return 1U << (Quadtree::maximum_level - level); }

/// Clamped cubic B-splines on uneven knots, and the fit of them to values at each knot and halfway between.
class UnevenAxis {
public:
    struct Place {
        std::size_t first;
        Blend values;
    };

    UnevenAxis(const KnotSet& numbers, const Axis& finest) : normal_(numbers.size() + 2, 3) {
        knots_.assign(3, finest.start);
        for (const std::uint32_t number : numbers) {
            const double knot = finest.at(number);
            if (!samples_.empty()) samples_.push_back((samples_.back() + knot) / 2);
            samples_.push_back(knot);
            knots_.push_back(knot);
        }
        knots_.insert(knots_.end(), 3, samples_.back());
        normal_.reset(0);
        for (const double sample : samples_) {
            const auto& [first, values] = places_.emplace_back(locate(sample));
            for (std::size_t a = 0; a < values.size(); ++a)
                for (std::size_t b = 0; b <= a; ++b) normal_.at(first + a, first + b) += values[a] * values[b];
        }
        normal_.factor();
    }

    [[nodiscard]] std::size_t poles() const { return knots_.size() - 4; }
    [[nodiscard]] const std::vector<double>& knots() const { return knots_; }
    [[nodiscard]] const std::vector<double>& samples() const { return samples_; }
    /// Where a pole stands if the parameter is the coordinate itself: its Greville abscissa.
    [[nodiscard]] double place_of(std::size_t pole) const {
        return knots_[pole + 2] + (knots_[pole + 1] - knots_[pole + 2] + (knots_[pole + 3] - knots_[pole + 2])) / 3;
    }
    [[nodiscard]] double span_width(const Place& place) const {
        return knots_[place.first + 4] - knots_[place.first + 3];
    }

    /// By the recursion of Cox and de Boor.
    [[nodiscard]] Place locate(double at) const {
        const auto span =
            static_cast<std::size_t>(std::upper_bound(knots_.begin() + 4, knots_.end() - 4, at) - knots_.begin()) - 1;
        Blend values{1, 0, 0, 0};
        for (std::size_t degree = 1; degree < values.size(); ++degree) {
            double carried = 0;
            for (std::size_t k = 0; k < degree; ++k) {
                const double right = knots_[span + k + 1] - at;
                const double left = at - knots_[span + k + 1 - degree];
                const double part = values[k] / (right + left);
                values[k] = carried + right * part;
                carried = left * part;
            }
            values[degree] = carried;
        }
        return {span - 3, values};
    }

    /// The poles' heights, from `height(sample's index)`.
    template <class Height>
    [[nodiscard]] std::vector<double> fitted(Height height) const {
        std::vector<double> right(poles());
        for (std::size_t i = 0; i < places_.size(); ++i) {
            const double value = height(i);
            for (std::size_t k = 0; k < 4; ++k) right[places_[i].first + k] += places_[i].values[k] * value;
        }
        return normal_.solve(std::move(right));
    }

private:
    std::vector<double> knots_;
    std::vector<double> samples_;
    std::vector<Place> places_;
    BandMatrix normal_;
};

/// The nearest surface on these knots, by least squares. It is exact if they include those of every leaf.
class TensorProduct {
public:
    TensorProduct(const HeightSpline& spline, const std::array<KnotSet, 2>& knots)
        : along_x(knots[0], spline.tree.along_x(Quadtree::maximum_level)),
          along_y(knots[1], spline.tree.along_y(Quadtree::maximum_level)),
          datum_(spline.datum) {
        std::vector<std::vector<double>> columns;
        for (const double x : along_x.samples())
            columns.push_back(
                along_y.fitted([&](std::size_t j) { return spline.height(x, along_y.samples()[j]) - datum_; }));
        for (std::size_t j = 0; j < along_y.poles(); ++j)
            rows_.push_back(along_x.fitted([&](std::size_t i) { return columns[i][j]; }));
    }

    [[nodiscard]] double height(const UnevenAxis::Place& in_x, const UnevenAxis::Place& in_y) const {
        double sum = 0;
        for (std::size_t k = 0; k < 4; ++k)
            sum += in_y.values[k] * blended(in_x.values, &rows_[in_y.first + k][in_x.first]);
        return datum_ + sum;
    }

    [[nodiscard]] SplineSurface surface() const {
        SplineSurface whole{along_x.knots(), along_y.knots(), std::vector<std::vector<Point>>(along_x.poles())};
        for (std::size_t i = 0; i < along_x.poles(); ++i)
            for (std::size_t j = 0; j < along_y.poles(); ++j)
                whole.poles[i].push_back({along_x.place_of(i), along_y.place_of(j), datum_ + rows_[j][i]});
        return whole;
    }

    UnevenAxis along_x;
    UnevenAxis along_y;

private:
    double datum_;
    std::vector<std::vector<double>> rows_;
};

/// Those of the leaves' sides, down to a level.
std::array<KnotSet, 2> knots_of(const Quadtree& tree, std::uint32_t finest_level) {
    std::array<KnotSet, 2> knots;
    for (const auto [level, i, j] : tree.leaves()) {
        const std::uint32_t shift = level - std::min(level, finest_level);
        const std::uint32_t step = knots_in_span(level - shift);
        knots[0].insert({(i >> shift) * step, ((i >> shift) + 1) * step});
        knots[1].insert({(j >> shift) * step, ((j >> shift) + 1) * step});
    }
    return knots;
}

std::size_t poles_on(const std::array<KnotSet, 2>& knots) { return (knots[0].size() + 2) * (knots[1].size() + 2); }

/// Adds knots where a tensor product is too far from the surface.
class KnotSearch {
public:
    KnotSearch(const Surface::Shape& shape, double error)
        : shape_(shape),
          spline_(shape.fit.spline),
          error_(error),
          exact_(knots_of(spline_.tree, Quadtree::maximum_level)),
          knots_(knots_of(spline_.tree, 0)) {}

    SplineSurface run() {
        for (;;) {
            if (poles_on(knots_) > maximum_poles)
                throw Error(Fault::too_fine, "one B-spline so near to the surface would have over 4 million poles");
            const TensorProduct product(spline_, knots_);
            if (!add_knots(excesses(product))) return product.surface();
        }
    }

private:
    /// The spans along X and along Y of a place that is too far off, and the direction that is more to blame.
    using Excess = std::pair<std::array<std::size_t, 2>, std::size_t>;

    /// The fourth difference of the heights, which is what a cubic cannot follow.
    [[nodiscard]] double waviness(Point place, Point step) const {
        const auto at = [&](double steps) {
            return spline_.height(place.x + steps * step.x, place.y + steps * step.y);
        };
        return std::abs(at(-2) - 4 * at(-1) + 6 * at(0) - 4 * at(1) + at(2));
    }

    [[nodiscard]] std::set<Excess> excesses(const TensorProduct& product) const {
        constexpr std::size_t samples_in_span = 4;
        // The error peaks between the samples too.
        const double limit = 0.8 * error_;
        std::set<Excess> found;
        for (std::size_t leaf = 0; leaf < spline_.patches.size(); ++leaf) {
            for (std::size_t sample = 0; sample < samples_in_span * samples_in_span; ++sample) {
                const std::size_t column = sample / samples_in_span;
                const LeafPlace place{leaf, static_cast<double>(column) / samples_in_span,
                                      static_cast<double>(sample % samples_in_span) / samples_in_span};
                const Point point = spline_.point_at(place);
                const UnevenAxis::Place in_x = product.along_x.locate(point.x);
                const UnevenAxis::Place in_y = product.along_y.locate(point.y);
                const double off = std::abs(product.height(in_x, in_y) - point.z);
                if (off <= limit || off * spline_.derivatives(place).normal_z() <= limit ||
                    !shape_.fit.coverage.covers(point.x, point.y))
                    continue;
                const double wavy_x = waviness(point, {product.along_x.span_width(in_x) / 2, 0, 0});
                const double wavy_y = waviness(point, {0, product.along_y.span_width(in_y) / 2, 0});
                found.insert({{in_x.first, in_y.first}, wavy_x > wavy_y ? 0U : 1U});
            }
        }
        return found;
    }

    /// False if no knot was added. Where a span is as fine as the surface, the error comes from the other direction or
    /// from a span nearby.
    bool add_knots(const std::set<Excess>& found) {
        const std::array<std::vector<std::uint32_t>, 2> before{
            {{knots_[0].begin(), knots_[0].end()}, {knots_[1].begin(), knots_[1].end()}}};
        const auto halve = [&](std::size_t way, std::size_t span) {
            if (span >= before[way].size() - 1) return false;
            const std::uint32_t middle = (before[way][span] + before[way][span + 1]) / 2;
            if (middle == before[way][span] || !exact_[way].contains(middle)) return false;
            knots_[way].insert(middle);
            return true;
        };
        const std::size_t poles = poles_on(knots_);
        for (const auto& [spans, way] : found) {
            const std::size_t other = 1 - way;
            for (std::size_t away = 0; away < std::max(before[0].size(), before[1].size()); ++away)
                if (halve(way, spans[way] - away) || halve(way, spans[way] + away) ||
                    halve(other, spans[other] - away) || halve(other, spans[other] + away))
                    break;
        }
        return poles_on(knots_) > poles;
    }

    const Surface::Shape& shape_;
    const HeightSpline& spline_;
    double error_;
    std::array<KnotSet, 2> exact_;
    std::array<KnotSet, 2> knots_;
};

}  // namespace

SplineSurface Surface::spline() const {
    const HeightSpline& spline = shape_->fit.spline;
    std::uint32_t level = Quadtree::maximum_level;
    std::array<KnotSet, 2> knots = knots_of(spline.tree, level);
    while (level > 0 && poles_on(knots) > maximum_poles) knots = knots_of(spline.tree, --level);
    return TensorProduct(spline, knots).surface();
}

SplineSurface Surface::spline(double error) const {
    if (!(error > 0)) throw Error(Fault::bad_option, "the error of a B-spline must be above zero");
    return KnotSearch(*shape_, error).run();
}

}  // namespace fairing
