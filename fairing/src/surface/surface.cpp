// Fairing a surface from end to end, and reading values off it.
#include "fairing/surface.hpp"

#include <algorithm>

#include "surface/shape.hpp"

namespace fairing {
namespace {

/// Where the stylus touched: a radius below each centre, along the normal of the faired centres.
std::vector<Point> surface_contacts(std::span<const Point> centres, Options options) {
    options.max_move.reset();
    Cloud cloud(centres);
    const HeightSpline spline = fit_heights(cloud, options).spline;
    std::vector<Point> contacts;
    for (const Point centre : centres)
        contacts.push_back(centre - spline.derivatives(centre.x, centre.y).normal() * options.probe_radius);
    return contacts;
}

std::optional<Hollow> tightest_hollow_of(const Surface& surface, const HeightFit& fit) {
    // Second derivatives peak on the knots, so the samples include them.
    constexpr std::size_t samples_in_span = 3;
    const Quadtree& tree = fit.spline.tree;
    const double width = tree.along_x().width;
    const double depth = tree.along_y().width;
    std::optional<Hollow> tightest;
    for (std::size_t leaf = 0; leaf < tree.leaves().size(); ++leaf) {
        // On the very rim the curvature is mostly noise, and a ball that does not fit there leaves next to nothing.
        const double rim = std::min(fit.wavelengths[leaf] / 3, std::min(width, depth) / 20);
        for (std::size_t sample = 0; sample < samples_in_span * samples_in_span; ++sample) {
            const std::size_t column = sample / samples_in_span;
            const auto [x, y, z] = tree.place_in(tree.leaves()[leaf], static_cast<double>(column) / samples_in_span,
                                                 static_cast<double>(sample % samples_in_span) / samples_in_span);
            if (!surface.covers(x, y) || !surface.covers(x - rim, y) || !surface.covers(x + rim, y) ||
                !surface.covers(x, y - rim) || !surface.covers(x, y + rim))
                continue;
            const SurfacePoint here = surface.at(x, y);
            note_hollow(here.greatest_curvature, here.position, width + depth, tightest);
        }
    }
    return tightest;
}

double minimum_wavelength(const Surface::Shape& shape) {
    double minimum = std::ranges::max(shape.fit.wavelengths);
    for (std::size_t leaf = 0; leaf < shape.fit.wavelengths.size(); ++leaf)
        if (const Point middle = shape.fit.spline.tree.middle_of(leaf); shape.fit.coverage.covers(middle.x, middle.y))
            minimum = std::min(minimum, shape.fit.wavelengths[leaf]);
    return minimum;
}

/// Of the kept points that lie farther from the surface than noise explains.
std::optional<Miss> largest_miss_of(const PointTree& points, const HeightFit& fit) {
    constexpr double beyond_chance = 6;
    Miss largest;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double limit = std::max(largest.distance, beyond_chance * fit.noise * fit.relative_noise[i]);
        if (points.is_rejected(i) || std::abs(points[i].z - fit.spline.height(points[i].x, points[i].y)) <= limit)
            continue;
        if (const double away = fit.spline.distance_to(points[i]); away > limit) largest = {away, points[i]};
    }
    return largest.distance > 0 ? std::optional(largest) : std::nullopt;
}

FairedSurface fair_contacts(std::vector<Point> contacts, const Options& options) {
    Cloud cloud(contacts);
    const auto shape = std::make_shared<const Surface::Shape>(Surface::Shape{fit_heights(cloud, options)});
    if (shape->fit.coverage.fraction() == 0)
        throw Error(options.max_gap ? Fault::bad_option : Fault::collinear,
                    "no three points are near enough to each other to span a surface");

    FairedSurface faired{Surface(shape), contacts, std::vector<bool>(contacts.size())};
    for (std::size_t i = 0; i < contacts.size(); ++i) {
        const PointIndex index = cloud.index_of[i];
        faired.rejected[i] = !options.keep_all && (index == no_point || cloud.tree.is_rejected(index));
        faired.noises.push_back(shape->fit.noise * (index == no_point ? 1 : shape->fit.relative_noise[index]));
        // A stray that must be kept has no surface to move to.
        if (index != no_point || faired.rejected[i])
            faired.points[i].z = faired.surface.height(contacts[i].x, contacts[i].y);
    }
    Summary& summary = faired.summary;
    settle_moves(contacts, faired.rejected, options.max_move, faired.points, summary);
    summary.noise = shape->fit.noise;
    summary.smoothness = options.smoothness ? *options.smoothness : minimum_wavelength(*shape);
    summary.largest_miss = largest_miss_of(cloud.tree, shape->fit);
    summary.detail_lost = summary.largest_miss && !options.smoothness;
    summary.tightest_hollow = tightest_hollow_of(faired.surface, shape->fit);
    faired.contacts = std::move(contacts);
    return faired;
}

}  // namespace

FairedSurface fair_surface(std::span<const Point> measured, const Options& options) {
    require_sound(measured, options);
    if (options.probe_radius == 0) return fair_contacts({measured.begin(), measured.end()}, options);
    return fair_contacts(surface_contacts(measured, options), options);
}

bool Surface::covers(double x, double y) const { return shape_->fit.coverage.covers(x, y); }

double Surface::covered_fraction() const { return shape_->fit.coverage.fraction(); }

std::vector<Hole> Surface::holes() const { return shape_->fit.coverage.holes(); }

double Surface::height(double x, double y) const { return shape_->fit.spline.height(x, y); }

SurfacePoint Surface::at(double x, double y) const {
    const Derivatives f = shape_->fit.spline.derivatives(x, y);
    const Point normal = f.normal();
    const double upright = normal.z * normal.z;
    const double gaussian = (f.xx * f.yy - f.xy * f.xy) * upright * upright;
    const double mean =
        ((1 + f.y * f.y) * f.xx - 2 * f.x * f.y * f.xy + (1 + f.x * f.x) * f.yy) * upright * normal.z / 2;
    const double spread = std::sqrt(std::max(mean * mean - gaussian, 0.0));
    return {{x, y, f.z}, unit({1, 0, f.x}), unit({0, 1, f.y}), normal, mean - spread, mean + spread};
}

double Surface::uncertainty(double x, double y) const {
    const LeafPlace place = shape_->fit.spline.tree.locate(x, y);
    return shape_->fit.uncertainties[place.leaf].parts[LeafSamples::part_at(place)];
}

std::optional<Guess> Surface::guess(double limit) const {
    const HeightFit& fit = shape_->fit;
    Guess found;
    for (std::size_t leaf = 0; leaf < fit.uncertainties.size(); ++leaf) {
        for (std::size_t part = 0; part < fit.uncertainties[leaf].parts.size(); ++part) {
            const double uncertain = fit.uncertainties[leaf].parts[part];
            if (uncertain <= limit) continue;
            const Point place = fit.spline.point_at(LeafSamples::middle_of(leaf, part));
            if (!covers(place.x, place.y)) continue;
            found.area += squared(fit.spline.tree.size_of(leaf) / LeafSamples::side);
            if (uncertain > found.uncertainty) found = {found.area, uncertain, place};
        }
    }
    return found.area > 0 ? std::optional(found) : std::nullopt;
}

}  // namespace fairing
