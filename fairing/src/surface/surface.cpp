// Fairing a surface from end to end, and reading values off it.
#include "fairing/surface.hpp"

#include <algorithm>

#include "surface/height_fit.hpp"

namespace fairing {
namespace {

Point normal_of(const Relief& relief) { return unit({-relief.x, -relief.y, 1}); }

Relief relief_within(const HeightSpline& spline, double x, double y) {
    return spline.relief(std::clamp(x, spline.along_x.start, spline.along_x.end()),
                         std::clamp(y, spline.along_y.start, spline.along_y.end()));
}

/// Where the stylus touched: a radius below each centre, along the normal of the faired centres.
std::vector<Point> surface_contacts(std::span<const Point> centres, Options options) {
    options.max_move.reset();
    const HeightSpline spline = fit_heights(Cloud(centres), options).spline;
    std::vector<Point> contacts;
    for (const Point centre : centres)
        contacts.push_back(centre - normal_of(relief_within(spline, centre.x, centre.y)) * options.probe_radius);
    return contacts;
}

std::optional<Hollow> tightest_hollow_of(const Surface& surface, const HeightSpline& spline, double smoothness) {
    // On the very rim the curvature is mostly noise, and a ball that does not fit there leaves next to nothing.
    const double rim = std::min(smoothness / 3, std::min(spline.along_x.width, spline.along_y.width) / 20);
    const auto well_inside = [&](double x, double y) {
        return surface.covers(x - rim, y) && surface.covers(x + rim, y) && surface.covers(x, y - rim) &&
               surface.covers(x, y + rim);
    };
    // Second derivatives peak on the knots, so the samples include them.
    constexpr std::size_t samples_in_span = 4;
    std::optional<Hollow> tightest;
    for (std::size_t i = 0; i <= spline.along_x.spans * samples_in_span; ++i) {
        for (std::size_t j = 0; j <= spline.along_y.spans * samples_in_span; ++j) {
            const double x = spline.along_x.at(static_cast<double>(i) / samples_in_span);
            const double y = spline.along_y.at(static_cast<double>(j) / samples_in_span);
            if (!surface.covers(x, y) || !well_inside(x, y)) continue;
            const SurfacePoint here = surface.at(x, y);
            note_hollow(here.greatest_curvature, here.position, spline.along_x.width + spline.along_y.width, tightest);
        }
    }
    return tightest;
}

FairedSurface fair_contacts(std::span<const Point> contacts, const Options& options) {
    const Cloud cloud(contacts);
    HeightFit fit = fit_heights(cloud, options);
    std::vector<bool> rejected(contacts.size(), true);
    std::vector<Point> kept;
    kept.reserve(contacts.size());
    for (std::size_t i = 0; i < fit.weights.size(); ++i) {
        rejected[cloud.source(i)] = fit.weights[i] == 0;
        if (fit.weights[i] > 0) kept.push_back(cloud.points()[i]);
    }
    const auto shape = std::make_shared<const Surface::Shape>(
        Surface::Shape{std::move(fit.spline), Coverage(kept, cloud.extent(), options.max_gap)});
    if (shape->coverage.share() == 0)
        throw Error(options.max_gap ? Fault::bad_option : Fault::collinear,
                    "no three points are near enough to each other to span a surface");

    FairedSurface faired{Surface(shape), {contacts.begin(), contacts.end()}, std::move(rejected), fit.summary};
    for (Point& point : faired.points) point.z = faired.surface.height(point.x, point.y);
    settle_moves(contacts, faired.rejected, options.max_move, faired.points, faired.summary);
    faired.summary.tightest_hollow = tightest_hollow_of(faired.surface, shape->spline, fit.summary.smoothness);
    return faired;
}

}  // namespace

FairedSurface fair_surface(std::span<const Point> measured, const Options& options) {
    require_sound(measured, options);
    if (options.probe_radius == 0) return fair_contacts(measured, options);
    return fair_contacts(surface_contacts(measured, options), options);
}

Relief HeightSpline::relief(double x, double y) const {
    const Axis::Place in_x = along_x.locate(x);
    const Axis::Place in_y = along_y.locate(y);
    const Blend level = columns(in_x.span, in_y.span, Axis::values(in_y.share));
    const Blend sloped = columns(in_x.span, in_y.span, along_y.slopes(in_y.share));
    const Blend bent = columns(in_x.span, in_y.span, along_y.bends(in_y.share));
    const Blend values = Axis::values(in_x.share);
    const Blend slopes = along_x.slopes(in_x.share);
    return {.z = blended(values, level.data()),
            .x = blended(slopes, level.data()),
            .y = blended(values, sloped.data()),
            .xx = blended(along_x.bends(in_x.share), level.data()),
            .xy = blended(slopes, sloped.data()),
            .yy = blended(values, bent.data())};
}

bool Surface::covers(double x, double y) const { return shape_->coverage.covers(x, y); }

double Surface::covered_share() const { return shape_->coverage.share(); }

std::vector<Hole> Surface::holes() const { return shape_->coverage.holes(); }

double Surface::height(double x, double y) const {
    const HeightSpline& spline = shape_->spline;
    return spline.height(std::clamp(x, spline.along_x.start, spline.along_x.end()),
                         std::clamp(y, spline.along_y.start, spline.along_y.end()));
}

SurfacePoint Surface::at(double x, double y) const {
    const Relief f = relief_within(shape_->spline, x, y);
    const Point normal = normal_of(f);
    const double upright = normal.z * normal.z;
    const double gaussian = (f.xx * f.yy - f.xy * f.xy) * upright * upright;
    const double mean =
        ((1 + f.y * f.y) * f.xx - 2 * f.x * f.y * f.xy + (1 + f.x * f.x) * f.yy) * upright * normal.z / 2;
    const double spread = std::sqrt(std::max(mean * mean - gaussian, 0.0));
    return {{x, y, f.z}, unit({1, 0, f.x}), unit({0, 1, f.y}), normal, mean - spread, mean + spread};
}

SplineSurface Surface::spline() const {
    const HeightSpline& spline = shape_->spline;
    const std::size_t columns = spline.along_x.coefficients();
    const std::size_t rows = spline.along_y.coefficients();
    SplineSurface clamped{spline.along_x.clamped_knots(), spline.along_y.clamped_knots(),
                          std::vector<std::vector<Point>>(columns)};
    for (std::size_t j = 0; j < rows; ++j) {
        std::vector<Point> row;
        for (std::size_t i = 0; i < columns; ++i)
            row.push_back({spline.along_x.at(static_cast<double>(i) - 1), spline.along_y.at(static_cast<double>(j) - 1),
                           spline.heights[i * rows + j]});
        row = clamped_poles(std::move(row));
        for (std::size_t i = 0; i < columns; ++i) clamped.poles[i].push_back(row[i]);
    }
    for (std::vector<Point>& column : clamped.poles) column = clamped_poles(std::move(column));
    return clamped;
}

}  // namespace fairing
