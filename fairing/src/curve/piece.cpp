#include "curve/piece.hpp"

#include <algorithm>

#include "fit/smoother.hpp"
#include "fit/weights.hpp"

namespace fairing {
namespace {

constexpr double maximum_spans_in_piece = 50'000;
constexpr double corner_weight = 1000;

/// Stations along the polygon of points that are well apart, so that neither noise nor outliers add length.
/// Returns its length.
double first_stations(const Run& run, std::vector<double>& stations) {
    constexpr double deviations_in_chord = 20;
    const std::size_t count = run.points.size();
    const auto kept = [&](std::size_t i) { return run.weights[i] > 0; };
    std::size_t first = 0;
    std::size_t last = count - 1;
    while (first < last && !kept(first)) ++first;
    while (last > first && !kept(last)) --last;
    const double reach = std::min(deviations_in_chord * run.noise, length(extent_of(run.points).size()) / 8);

    Point anchor = run.start.value_or(run.points[first]);
    double travelled = 0;
    std::size_t placed = 0;
    const auto advance = [&](Point next, std::size_t until) {
        const double chord = distance(next, anchor);
        for (; placed < until; ++placed)
            stations[placed] =
                travelled + std::clamp(dot(run.points[placed] - anchor, unit(next - anchor)), 0.0, chord);
        travelled += chord;
        anchor = next;
    };
    const Point end = run.ring ? anchor : run.end.value_or(run.points[last]);
    for (std::size_t i = first; i <= last; ++i)
        if (kept(i) && distance(run.points[i], anchor) >= reach) advance(run.points[i], i + 1);
    advance(end, count);
    return std::max(travelled, run.minimum_noise);
}

/// Goes from coarse knots to fine ones until the points, and not the knots, limit the detail.
class PieceFitter {
public:
    PieceFitter(const Run& run, const Options& options)
        : run_(run), options_(options), datum_(run.points[0]), weights_(run.weights), stations_(run.points.size()) {
        constexpr double first_spans = 16;
        constexpr double spans_in_wave = 8;
        constexpr std::size_t minimum_for_cubics = 8;
        const std::size_t count = run.points.size() + (run.start ? 1 : 0) + (run.end ? 1 : 0);
        order_ = count >= minimum_for_cubics || run.ring ? default_order : std::clamp<std::size_t>(count - 1, 2, 3);
        Axis& axis = piece_.axis;
        axis.width = first_stations(run, stations_);
        axis.spans = allowed_spans(options.smoothness ? spans_in_wave * axis.width / *options.smoothness : first_spans);
        if (options.smoothness) stiffness_ = stiffness_for(*options.smoothness, axis, order_);
    }

    PieceFit fit() {
        for (;;) {
            Smoother smoother = smoother_here();
            reject_outliers(smoother);
            const bool free = !options_.smoothness && smoother.noise() > run_.minimum_noise;
            const bool pattern = free && misses_alike(smoother.noise());
            const double supplest = smoother.stiffness() * std::ranges::min(smoother.fractions());
            const double factor = pattern ? 2 : refinement_for(supplest, order_);
            const double wavelength = wavelength_of(supplest, piece_.axis, order_);
            const std::size_t spans = allowed_spans(factor * static_cast<double>(piece_.axis.spans));
            if (!free || spans <= piece_.axis.spans) {
                const Summary summary{.noise = smoother.noise(),
                                      .smoothness = options_.smoothness.value_or(wavelength),
                                      .detail_lost = pattern};
                honour_max_move(smoother);
                return {std::move(piece_), std::move(stations_), std::move(weights_), summary};
            }
            piece_.axis.spans = spans;
            stiffness_ = stiffness_for(wavelength, piece_.axis, order_);
            if (pattern) stiffness_ = std::min(stiffness_, supple_stiffness);
        }
    }

private:
    [[nodiscard]] std::size_t allowed_spans(double wanted) const {
        constexpr double spans_for_point = 16;
        const double maximum =
            std::min(maximum_spans_in_piece, spans_for_point * static_cast<double>(stations_.size()));
        return static_cast<std::size_t>(std::clamp(std::ceil(wanted), run_.ring ? 8.0 : 2.0, maximum));
    }

    [[nodiscard]] std::size_t size() const { return run_.ring ? piece_.axis.spans : piece_.axis.coefficients(); }

    /// A ring's coefficients are numbered from both sides of its seam in turn, so that its matrix is a band too.
    [[nodiscard]] std::uint32_t index(std::size_t pole) const {
        if (!run_.ring) return static_cast<std::uint32_t>(pole);
        pole %= size();
        return static_cast<std::uint32_t>(2 * pole < size() ? 2 * pole : 2 * (size() - pole) - 1);
    }

    [[nodiscard]] Smoother smoother_here() const {
        Penalty penalty{order_, {}, size(), stiffness_};
        for (std::size_t first = 0; first + (run_.ring ? 0 : order_) < size(); ++first)
            for (std::size_t pole = first; pole <= first + order_; ++pole) penalty.runs.push_back(index(pole));
        penalty.fractions.assign(penalty.differences(), 1.0);
        return {size(), 2 * default_order, std::move(penalty), run_.minimum_noise};
    }

    [[nodiscard]] Observations observations() const {
        Observations sums{std::vector<Observations::Entry>(4 * size()), {3, std::vector<double>(size())}};
        const auto add = [&](Point point, double station, double weight) {
            const auto [span, fraction] = piece_.axis.locate(station);
            const Blend blend = Axis::values(fraction);
            point = point - datum_;
            for (std::size_t a = 0; a < blend.size(); ++a) {
                const std::uint32_t row = index(span + a);
                sums.rights[0][row] += weight * blend[a] * point.x;
                sums.rights[1][row] += weight * blend[a] * point.y;
                sums.rights[2][row] += weight * blend[a] * point.z;
                for (std::size_t b = 0; b <= a; ++b) {
                    Observations::Entry& entry = sums.products[std::size_t{4} * row + a - b];
                    entry = {row, index(span + b), entry.value + weight * blend[a] * blend[b]};
                }
            }
            sums.squares += weight * dot(point, point);
            sums.count += weight > 0 ? 1 : 0;
        };
        for (std::size_t i = 0; i < stations_.size(); ++i) add(run_.points[i], stations_[i], weights_[i]);
        if (run_.start) add(*run_.start, 0, corner_weight);
        if (run_.end) add(*run_.end, piece_.axis.width, corner_weight);
        sums.density = std::max(sums.count, 1.0) / static_cast<double>(piece_.axis.spans);
        return sums;
    }

    /// Takes the smoother's curve, and moves each station to the foot of its point on that.
    void adopt(const Smoother& smoother) {
        piece_.poles.resize(piece_.axis.coefficients());
        for (std::size_t pole = 0; pole < piece_.poles.size(); ++pole)
            piece_.poles[pole] =
                datum_ + Point{smoother.coefficients(0)[index(pole)], smoother.coefficients(1)[index(pole)],
                               smoother.coefficients(2)[index(pole)]};
        // An end pole counts a sixth at the very end, which it can so put exactly on the corner.
        if (run_.start) piece_.poles.front() = piece_.poles.front() + (*run_.start - piece_.position(0)) * 6;
        if (run_.end) piece_.poles.back() = piece_.poles.back() + (*run_.end - piece_.position(piece_.axis.width)) * 6;
        residuals_.resize(stations_.size());
        for (std::size_t i = 0; i < stations_.size(); ++i) {
            stations_[i] = foot_of(run_.points[i], stations_[i]);
            residuals_[i] = length(miss_of(i));
        }
    }

    [[nodiscard]] Point miss_of(std::size_t point) const {
        return run_.points[point] - piece_.position(stations_[point]);
    }

    [[nodiscard]] double foot_of(Point point, double station) const {
        const double width = piece_.axis.width;
        for (int step = 0; step < 2; ++step) {
            const Point velocity = piece_.velocity(station);
            // Stations are lengths, so a speed far below 1 marks a cusp, where a full step would overshoot.
            station += dot(point - piece_.position(station), velocity) / std::max(dot(velocity, velocity), 0.5);
            station = run_.ring ? station - width * std::floor(station / width) : std::clamp(station, 0.0, width);
        }
        return station;
    }

    [[nodiscard]] double leverage(const Smoother& smoother, std::size_t point) const {
        const auto [span, fraction] = piece_.axis.locate(stations_[point]);
        const Blend blend = Axis::values(fraction);
        double sum = 0;
        for (std::size_t a = 0; a < blend.size(); ++a)
            for (std::size_t b = 0; b < blend.size(); ++b)
                sum += blend[a] * blend[b] * smoother.covariance(index(span + a), index(span + b));
        return sum;
    }

    [[nodiscard]] std::vector<std::size_t> neighbours(std::size_t point) const {
        constexpr std::size_t each_side = 3;
        const std::size_t count = stations_.size();
        std::vector<std::size_t> nearby;
        for (std::size_t step = 1; step <= each_side; ++step) {
            if (run_.ring || point >= step) nearby.push_back((point + count - step) % count);
            if (run_.ring || point + step < count) nearby.push_back((point + step) % count);
        }
        return nearby;
    }

    /// Chords are shorter than their arcs, and unevenly so. This measures the stations along the fitted curve instead.
    void measure_stations_anew() {
        Axis& axis = piece_.axis;
        const auto arc = [&](double from, double to) {
            const auto speed = [&](double station) { return length(piece_.velocity(station)); };
            return (to - from) * (speed(from) + 4 * speed((from + to) / 2) + speed(to)) / 6;
        };
        const auto knot = [&](std::size_t span) { return axis.at(static_cast<double>(span)); };
        std::vector<double> to_knot{0};
        for (std::size_t span = 0; span < axis.spans; ++span)
            to_knot.push_back(to_knot.back() + arc(knot(span), knot(span + 1)));
        for (double& station : stations_) {
            const std::size_t span = axis.locate(station).span;
            station = to_knot[span] + arc(knot(span), station);
        }
        axis.width = std::max(to_knot.back(), run_.minimum_noise);
    }

    void reject_outliers(Smoother& smoother) {
        constexpr int minimum_rounds = 3;
        constexpr int maximum_rounds = 5;
        constexpr int updates = 20;
        for (int round = 1;; ++round) {
            smoother.estimate(observations(), options_.smoothness ? 0 : updates);
            adopt(smoother);
            if (round == maximum_rounds) return;
            std::vector<double> judged =
                options_.keep_all ? weights_
                                  : without_outliers({residuals_, run_.minimum_noise, smoother.residual_fraction(),
                                                      [&](std::size_t point) { return leverage(smoother, point); },
                                                      [&](std::size_t point) { return neighbours(point); }},
                                                     weights_);
            if (judged == weights_ && round >= minimum_rounds) return;
            weights_ = std::move(judged);
            measure_stations_anew();
        }
    }

    [[nodiscard]] bool misses_alike(double noise) const {
        const auto miss = [&](std::size_t i) {
            return miss_of(i) * (weights_[i] / std::max(2 * noise, residuals_[i]));
        };
        return misses_form_a_pattern(stations_.size() - 1, [&](std::size_t i) {
            return stations_[i] == stations_[i + 1] ? 0 : dot(miss(i), miss(i + 1));
        });
    }

    void honour_max_move(Smoother& smoother) {
        constexpr int maximum_rounds = 40;
        for (int round = 0; options_.max_move && round < maximum_rounds; ++round) {
            if (!draw_nearer(residuals_, *options_.max_move, weights_)) return;
            smoother.solve(observations());
            adopt(smoother);
        }
    }

    const Run& run_;
    const Options& options_;
    Point datum_;
    std::vector<double> weights_;
    std::vector<double> stations_;
    std::vector<double> residuals_;
    std::size_t order_ = default_order;
    double stiffness_ = 1;
    Piece piece_;
};

}  // namespace

Point Piece::position(double station) const {
    const auto [span, fraction] = axis.locate(station);
    return blended(Axis::values(fraction), &poles[span]);
}

Point Piece::velocity(double station) const {
    const auto [span, fraction] = axis.locate(station);
    return blended(axis.slopes(fraction), &poles[span]);
}

Point Piece::acceleration(double station) const {
    const auto [span, fraction] = axis.locate(station);
    return blended(axis.bends(fraction), &poles[span]);
}

PieceFit fit_piece(const Run& run, const Options& options) { return PieceFitter(run, options).fit(); }

}  // namespace fairing
