#include "surface/height_fit.hpp"

#include <algorithm>

#include "fit/smoother.hpp"
#include "fit/weights.hpp"

namespace fairing {
namespace {

// The work of one factorisation goes with the square of the number of cells.
constexpr double most_cells = 10'000;
constexpr double most_spans = 400;

using Axes = std::array<Axis, 2>;
template <class Value>
using EachWay = std::array<Value, 2>;

/// The ten different products of a span's four B-splines, and where each pair's is.
using Pairs = std::array<double, 10>;
constexpr std::array<std::array<std::size_t, 4>, 4> pair_of{{{0, 1, 2, 3}, {1, 4, 5, 6}, {2, 5, 7, 8}, {3, 6, 8, 9}}};

Pairs pairs_of(const Blend& b) {
    return {b[0] * b[0], b[0] * b[1], b[0] * b[2], b[0] * b[3], b[1] * b[1],
            b[1] * b[2], b[1] * b[3], b[2] * b[2], b[2] * b[3], b[3] * b[3]};
}

/// All that the normal equations need of the points in one cell between knots.
struct CellSums {
    std::array<Pairs, 10> products{};
    std::array<Blend, 4> heights{};
    double weight = 0;
};

/// The fit on one grid of knots. Heights are taken from a datum, so that survey coordinates keep their digits.
class GridFit {
public:
    GridFit(const Cloud& cloud, double datum, const Axes& axes, const EachWay<Penalty>& penalties, double least_noise)
        : cloud_(cloud),
          datum_(datum),
          axes_(axes),
          // The shorter side runs fastest, which keeps the band narrow.
          strides_(axes[0].spans >= axes[1].spans ? EachWay<std::size_t>{axes[1].coefficients(), 1}
                                                  : EachWay<std::size_t>{1, axes[0].coefficients()}),
          smoother_(size(), usual_order * std::max(strides_[0], strides_[1]),
                    {with_runs(penalties[0], 0), with_runs(penalties[1], 1)}, least_noise),
          cells_(axes[0].spans * axes[1].spans),
          weights_(cloud.points().size()) {}

    [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
    [[nodiscard]] const Smoother& smoother() const { return smoother_; }
    void solve() { smoother_.solve(observations_); }
    void estimate(int updates) { smoother_.estimate(observations_, updates); }

    /// Returns how many weights changed.
    std::size_t weigh(const std::vector<double>& weights) {
        std::size_t changed = 0;
        observations_.squares = observations_.count = 0;
        for (std::size_t i = 0; i < weights.size(); ++i) {
            const double height = cloud_.points()[i].z - datum_;
            observations_.squares += weights[i] * height * height;
            observations_.count += weights[i] > 0 ? 1 : 0;
            if (weights[i] == weights_[i]) continue;
            add(cloud_.points()[i], weights[i] - weights_[i]);
            ++changed;
        }
        weights_ = weights;
        if (changed > 0) gather_cells();
        return changed;
    }

    [[nodiscard]] HeightSpline spline() const {
        HeightSpline spline{axes_[0], axes_[1]};
        for (std::size_t i = 0; i < axes_[0].coefficients(); ++i)
            for (std::size_t j = 0; j < axes_[1].coefficients(); ++j)
                spline.heights.push_back(datum_ + smoother_.coefficients(0)[index(i, j)]);
        return spline;
    }

    [[nodiscard]] std::vector<double> residuals() const {
        const HeightSpline fitted = spline();
        std::vector<double> residuals(weights_.size());
        std::ranges::transform(cloud_.points(), residuals.begin(),
                               [&](Point point) { return point.z - fitted.height(point.x, point.y); });
        return residuals;
    }

    [[nodiscard]] double leverage(Point point) const {
        const Axis::Place in_x = axes_[0].locate(point.x);
        const Axis::Place in_y = axes_[1].locate(point.y);
        const Blend x = Axis::values(in_x.share);
        const Blend y = Axis::values(in_y.share);
        std::array<std::size_t, 16> indices{};
        std::array<double, 16> shares{};
        double sum = 0;
        for (std::size_t a = 0; a < shares.size(); ++a) {
            indices[a] = index(in_x.span + a / 4, in_y.span + a % 4);
            shares[a] = x[a / 4] * y[a % 4];
            double row = shares[a] * smoother_.covariance(indices[a], indices[a]);
            for (std::size_t b = 0; b < a; ++b) row += 2 * shares[b] * smoother_.covariance(indices[a], indices[b]);
            sum += shares[a] * row;
        }
        return sum;
    }

private:
    [[nodiscard]] std::size_t size() const { return axes_[0].coefficients() * axes_[1].coefficients(); }
    [[nodiscard]] std::size_t index(std::size_t i, std::size_t j) const { return i * strides_[0] + j * strides_[1]; }

    [[nodiscard]] Penalty with_runs(Penalty penalty, std::size_t way) const {
        penalty.length = axes_[way].coefficients();
        for (std::size_t line = 0; line < axes_[1 - way].coefficients(); ++line)
            for (std::size_t first = 0; first + penalty.order < penalty.length; ++first)
                for (std::size_t at = first; at <= first + penalty.order; ++at)
                    penalty.runs.push_back(static_cast<std::uint32_t>(at * strides_[way] + line * strides_[1 - way]));
        return penalty;
    }

    void add(Point point, double weight) {
        const Axis::Place in_x = axes_[0].locate(point.x);
        const Axis::Place in_y = axes_[1].locate(point.y);
        const Blend x = Axis::values(in_x.share);
        const Blend y = Axis::values(in_y.share);
        const Pairs pairs_x = pairs_of(x);
        const Pairs pairs_y = pairs_of(y);
        CellSums& cell = cells_[in_x.span * axes_[1].spans + in_y.span];
        for (std::size_t i = 0; i < pairs_x.size(); ++i) {
            const double factor = weight * pairs_x[i];
#pragma GCC unroll 10
            for (std::size_t j = 0; j < pairs_y.size(); ++j) cell.products[i][j] += factor * pairs_y[j];
        }
        for (std::size_t i = 0; i < x.size(); ++i) {
            const double factor = weight * (point.z - datum_) * x[i];
            for (std::size_t j = 0; j < y.size(); ++j) cell.heights[i][j] += factor * y[j];
        }
        cell.weight += weight;
    }

    void gather_cells() {
        // Two coefficients meet if they are up to three apart each way: 4 by 7 offsets, once mirrors are left out.
        constexpr std::size_t offsets = 28;
        std::vector<Observations::Entry>& products = observations_.products;
        products.assign(size() * offsets, {});
        observations_.rights.assign(1, std::vector<double>(size()));
        for (std::size_t at = 0; at < cells_.size(); ++at) {
            const CellSums& cell = cells_[at];
            if (cell.weight <= 0) continue;
            const std::size_t first = index(at / axes_[1].spans, at % axes_[1].spans);
            for (std::size_t a = 0; a < 16; ++a) {
                const auto row = static_cast<std::uint32_t>(first + index(a / 4, a % 4));
                observations_.rights[0][row] += cell.heights[a / 4][a % 4];
                for (std::size_t b = 0; b <= a; ++b) {
                    Observations::Entry& entry = products[row * offsets + (a / 4 - b / 4) * 7 + (3 + a % 4 - b % 4)];
                    entry = {row, static_cast<std::uint32_t>(first + index(b / 4, b % 4)),
                             entry.value + cell.products[pair_of[a / 4][b / 4]][pair_of[a % 4][b % 4]]};
                }
            }
        }
        std::erase_if(products, [](const Observations::Entry& entry) { return entry.value == 0; });
        if (!has_density_) observations_.density = observations_.count / cells_among_points();
        has_density_ = true;
    }

    /// Cells between section lines count, and those outside the outline do not.
    [[nodiscard]] double cells_among_points() const {
        std::vector<bool> among(cells_.size());
        const auto mark = [&](std::size_t first, std::size_t stride, std::size_t count) {
            std::size_t last = first + stride * (count - 1);
            while (first < last && cells_[first].weight <= 0) first += stride;
            while (last > first && cells_[last].weight <= 0) last -= stride;
            for (std::size_t at = first; at <= last && cells_[last].weight > 0; at += stride) among[at] = true;
        };
        for (std::size_t i = 0; i < axes_[0].spans; ++i) mark(i * axes_[1].spans, 1, axes_[1].spans);
        for (std::size_t j = 0; j < axes_[1].spans; ++j) mark(j, axes_[1].spans, axes_[0].spans);
        return static_cast<double>(std::ranges::count(among, true));
    }

    const Cloud& cloud_;
    double datum_;
    Axes axes_;
    EachWay<std::size_t> strides_;
    Smoother smoother_;
    std::vector<CellSums> cells_;
    std::vector<double> weights_;
    Observations observations_;
    bool has_density_ = false;
};

/// A penalty leaves alone the polynomials below its order, so it takes that many lines of points to settle them.
/// With no more lines than that, the points say nothing of the stiffness, and the polynomial is all there is.
Penalty penalty_along(const Cloud& cloud, const Axis& axis, double Point::*coordinate) {
    constexpr std::size_t strips = 12;
    std::array<bool, strips + 1> occupied{};
    for (const Point point : cloud.points())
        occupied[static_cast<std::size_t>(std::round((point.*coordinate - axis.start) / axis.width * (strips - 1)))] =
            true;
    const auto lines = static_cast<std::size_t>(std::ranges::count(occupied, true));
    const auto side = static_cast<std::size_t>(std::sqrt(static_cast<double>(cloud.points().size())));
    const std::size_t order = std::clamp<std::size_t>(std::min(lines, side - 1), 2, usual_order);
    return {.order = order, .rigid = lines <= order};
}

/// Goes from coarse knots to fine ones until the points, and not the knots, limit the detail.
class HeightFitter {
public:
    HeightFitter(const Cloud& cloud, const Options& options)
        : cloud_(cloud), options_(options), weights_(cloud.points().size(), 1.0) {
        const Extent& box = cloud.extent();
        constexpr std::size_t enough = 1000;
        std::vector<double> heights;
        for (std::size_t i = 0; i < weights_.size(); i += weights_.size() / enough + 1)
            heights.push_back(cloud.points()[i].z);
        datum_ = quantile(heights, 0.5);
        least_noise_ = Extent{{}, {box.size().x, box.size().y, 0}}.least_noise();
        // Many points will show fine detail anyway, and each level of knots costs a pass over them.
        const double first_spans = std::clamp(std::sqrt(static_cast<double>(weights_.size())) / 12, 12.0, 26.0);
        constexpr double spans_in_wave = 6;
        const double pitch = options.smoothness ? *options.smoothness / spans_in_wave
                                                : std::max(box.size().x, box.size().y) / first_spans;
        axes_ = {Axis{box.low.x, box.size().x, 2}, Axis{box.low.y, box.size().y, 2}};
        axes_ = refined({box.size().x / pitch / 2, box.size().y / pitch / 2});
        penalties_ = {penalty_along(cloud, axes_[0], &Point::x), penalty_along(cloud, axes_[1], &Point::y)};
        for (std::size_t way = 0; way < 2 && options.smoothness; ++way)
            penalties_[way].stiffness = stiffness_for(*options.smoothness, axes_[way], penalties_[way].order);
    }

    HeightFit run() {
        constexpr int rounds_to_choose_knots = 2;
        constexpr int most_levels = 12;
        constexpr double for_hidden_features = 1.6;
        for (int level = 1;; ++level) {
            if (options_.progress) options_.progress(level / (level + 3.0));
            GridFit fit(cloud_, datum_, axes_, penalties_, least_noise_);
            fit.weigh(weights_);
            const bool settled = reject_false_touches(fit, rounds_to_choose_knots);
            if (options_.smoothness || fit.smoother().noise() <= least_noise_) return finish(fit, settled, false);

            const EachWay<double> factors{wanted_refinement(fit, 0), wanted_refinement(fit, 1)};
            const bool pattern = misses_alike(fit);
            const bool hidden = pattern && std::max(factors[0], factors[1]) <= 1;
            const Axes next = refined(hidden ? EachWay<double>{for_hidden_features, for_hidden_features} : factors);
            if (level == most_levels || !(is_finer(next, 0) || is_finer(next, 1))) return finish(fit, settled, pattern);
            for (std::size_t way = 0; way < 2; ++way) {
                // Knots that hid a feature also made the fit too stiff, so start again from a supple one.
                const double kept = stiffness_for(wavelength(fit, way), next[way], penalties_[way].order);
                penalties_[way].stiffness = hidden ? std::min(kept, supple_stiffness) : kept;
            }
            weights_ = fit.weights();
            axes_ = next;
        }
    }

private:
    static double cells_of(const Axes& axes) { return static_cast<double>(axes[0].spans * axes[1].spans); }

    [[nodiscard]] double wavelength(const GridFit& fit, std::size_t way) const {
        return wavelength_of(fit.smoother().stiffness(way), axes_[way], penalties_[way].order);
    }

    /// Fine grids get few updates: each is dear, and they start from the coarser grid's answer.
    [[nodiscard]] int updates() const {
        constexpr double budget = 12'000;
        return options_.smoothness ? 0 : static_cast<int>(std::clamp(budget / cells_of(axes_), 1.0, 15.0));
    }

    /// True if the judgement has settled, and the fit is that of the present weights.
    bool reject_false_touches(GridFit& fit, int rounds) {
        constexpr std::size_t company = 12;
        // Among many points a few always sit on the threshold, and are not worth a new estimate.
        constexpr std::size_t points_for_chance_change = 10'000;
        for (int round = 0; round < rounds; ++round) {
            fit.estimate(updates());
            residuals_ = fit.residuals();
            const Misfit misfit{residuals_, least_noise_, fit.smoother().residual_share(),
                                [&](std::size_t point) { return fit.leverage(cloud_.points()[point]); },
                                [&](std::size_t point) { return cloud_.neighbours(point, company); }};
            const std::size_t changed = fit.weigh(without_false_touches(misfit, fit.weights()));
            if (changed * points_for_chance_change > weights_.size()) continue;
            if (changed > 0) fit.solve();
            return true;
        }
        return false;
    }

    [[nodiscard]] bool misses_alike(const GridFit& fit) const {
        const double scale = 1 / (2 * fit.smoother().noise());
        const auto miss = [&](std::size_t i) {
            return fit.weights()[i] * std::clamp(residuals_[i] * scale, -1.0, 1.0);
        };
        return misses_form_a_pattern(residuals_.size() - 1, [&](std::size_t i) {
            const Point step = cloud_.points()[i + 1] - cloud_.points()[i];
            return step.x == 0 && step.y == 0 ? 0 : miss(i) * miss(i + 1);
        });
    }

    /// A direction that is very stiff can spare knots for the other.
    [[nodiscard]] double wanted_refinement(const GridFit& fit, std::size_t way) const {
        constexpr double very_stiff = 300;
        constexpr double coarsening = 0.6;
        const double stiffness = fit.smoother().stiffness(way);
        return stiffness > very_stiff ? coarsening : refinement_for(stiffness, penalties_[way].order);
    }

    [[nodiscard]] bool is_finer(const Axes& next, std::size_t way) const {
        constexpr double worthwhile = 1.12;
        return static_cast<double>(next[way].spans) > worthwhile * static_cast<double>(axes_[way].spans);
    }

    /// Where there is no room for all the growth that is asked for, each direction gets the same power of its own.
    [[nodiscard]] Axes refined(const EachWay<double>& factors) const {
        constexpr double cells_for_point = 3;
        const double room = std::min(most_cells, cells_for_point * static_cast<double>(weights_.size()));
        EachWay<double> kept{};
        EachWay<double> growth{};
        for (std::size_t way = 0; way < 2; ++way) {
            kept[way] = std::max(2.0, std::min(factors[way], 1.0) * static_cast<double>(axes_[way].spans));
            growth[way] = std::clamp(factors[way], 1.0, most_spans / kept[way]);
        }
        const double spare = std::max(1.0, room / (kept[0] * kept[1]));
        const double power = growth[0] * growth[1] > spare ? std::log(spare) / std::log(growth[0] * growth[1]) : 1;
        Axes next = axes_;
        for (std::size_t way = 0; way < 2; ++way)
            next[way].spans = static_cast<std::size_t>(std::round(kept[way] * std::pow(growth[way], power)));
        return next;
    }

    HeightFit finish(GridFit& fit, bool settled, bool pattern) {
        constexpr int rounds_to_draw_nearer = 12;
        if (!settled && !reject_false_touches(fit, updates() / 3)) fit.estimate(0);
        Summary summary;
        summary.noise = fit.smoother().noise();
        summary.smoothness = options_.smoothness.value_or(std::min(wavelength(fit, 0), wavelength(fit, 1)));
        summary.detail_lost = pattern;
        weights_ = fit.weights();
        for (int round = 0; options_.max_move && round < rounds_to_draw_nearer; ++round) {
            if (!draw_nearer(fit.residuals(), *options_.max_move, weights_)) break;
            fit.weigh(weights_);
            fit.solve();
        }
        return {fit.spline(), std::move(weights_), summary};
    }

    const Cloud& cloud_;
    const Options& options_;
    std::vector<double> weights_;
    std::vector<double> residuals_;
    double datum_ = 0;
    double least_noise_ = 0;
    Axes axes_;
    EachWay<Penalty> penalties_;
};

}  // namespace

HeightFit fit_heights(const Cloud& cloud, const Options& options) { return HeightFitter(cloud, options).run(); }

}  // namespace fairing
