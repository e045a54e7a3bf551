// Meshing a surface: a grid that is finer where the surface bends, cut back to where it was measured.
#include <algorithm>
#include <map>

#include "surface/shape.hpp"

namespace fairing {
namespace {

constexpr double most_facets = 2e7;

/// For each span along x and along y, the steps that it must be divided into. A facet with sides a and b lies within
/// (|zxx| a^2 + 2 |zxy| a b + |zyy| b^2) / 8 of the surface, and each direction is given half of the error.
std::array<std::vector<double>, 2> steps_in_spans(const Surface::Shape& shape, double error) {
    constexpr std::size_t samples = 3;
    const Axis& along_x = shape.spline.along_x;
    const Axis& along_y = shape.spline.along_y;
    const double grain = shape.coverage.grain();
    std::array steps{std::vector<double>(along_x.spans, std::ceil(along_x.pitch() / grain)),
                     std::vector<double>(along_y.spans, std::ceil(along_y.pitch() / grain))};
    const auto needed = [&](const Axis& axis, double bend) {
        return std::ceil(axis.pitch() * std::sqrt(bend / (4 * error)));
    };
    for (std::size_t cell = 0; cell < along_x.spans * along_y.spans; ++cell) {
        const std::size_t i = cell / along_y.spans;
        const std::size_t j = cell % along_y.spans;
        bool covered = false;
        std::array<double, 2> bends{};
        for (std::size_t sample = 0; sample < (samples + 1) * (samples + 1); ++sample) {
            const std::size_t across = sample / (samples + 1);
            const double x = along_x.at(static_cast<double>(i * samples + across) / samples);
            const double y = along_y.at(static_cast<double>(j * samples + sample % (samples + 1)) / samples);
            const Relief relief = shape.spline.relief(x, y);
            const double upright = 1 / std::sqrt(1 + relief.x * relief.x + relief.y * relief.y);
            covered = covered || shape.coverage.covers(x, y);
            bends[0] = std::max(bends[0], upright * (std::abs(relief.xx) + std::abs(relief.xy)));
            bends[1] = std::max(bends[1], upright * (std::abs(relief.yy) + std::abs(relief.xy)));
        }
        if (!covered) continue;
        steps[0][i] = std::max(steps[0][i], needed(along_x, bends[0]));
        steps[1][j] = std::max(steps[1][j], needed(along_y, bends[1]));
    }
    return steps;
}

double sum_of(const std::vector<double>& values) {
    double sum = 0;
    for (const double value : values) sum += value;
    return sum;
}

std::vector<double> grid_lines(const Axis& axis, const std::vector<double>& steps) {
    std::vector<double> lines;
    for (std::size_t span = 0; span < axis.spans; ++span)
        for (int step = 0; step < static_cast<int>(steps[span]); ++step)
            lines.push_back(axis.at(static_cast<double>(span) + step / steps[span]));
    lines.push_back(axis.end());
    return lines;
}

class Mesher {
public:
    Mesher(const Surface::Shape& shape, std::vector<double> xs, std::vector<double> ys)
        : shape_(shape), xs_(std::move(xs)), ys_(std::move(ys)), vertex_of_(xs_.size() * ys_.size(), uncovered) {
        for (std::size_t node = 0; node < vertex_of_.size(); ++node)
            if (covers(place_of(node))) vertex_of_[node] = add_vertex(place_of(node));
        const std::size_t row = xs_.size();
        for (std::size_t node = 0; node + row < vertex_of_.size(); ++node) {
            if (node % row == row - 1) continue;
            add_covered_part({node, node + 1, node + row + 1});
            add_covered_part({node, node + row + 1, node + row});
        }
    }

    Triangles take() { return std::move(mesh_); }

private:
    static constexpr std::uint32_t uncovered = ~std::uint32_t{0};

    [[nodiscard]] Point place_of(std::size_t node) const { return {xs_[node % xs_.size()], ys_[node / xs_.size()], 0}; }
    [[nodiscard]] bool covers(Point place) const { return shape_.coverage.covers(place.x, place.y); }

    std::uint32_t add_vertex(Point place) {
        mesh_.vertices.push_back({place.x, place.y, shape_.spline.height(place.x, place.y)});
        return static_cast<std::uint32_t>(mesh_.vertices.size() - 1);
    }

    std::uint32_t rim_between(std::size_t a, std::size_t b) {
        constexpr int halvings = 5;
        if (vertex_of_[a] == uncovered) std::swap(a, b);
        const auto [entry, is_new] = rim_vertices_.try_emplace({a, b}, 0);
        if (!is_new) return entry->second;
        Point inside = place_of(a);
        Point outside = place_of(b);
        for (int i = 0; i < halvings; ++i) {
            const Point middle = (inside + outside) * 0.5;
            (covers(middle) ? inside : outside) = middle;
        }
        return entry->second = add_vertex((inside + outside) * 0.5);
    }

    void add_covered_part(const std::array<std::size_t, 3>& nodes) {
        std::array<std::uint32_t, 4> outline{};
        std::size_t count = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            const std::size_t next = nodes[(i + 1) % 3];
            const bool covered = vertex_of_[nodes[i]] != uncovered;
            if (covered) outline[count++] = vertex_of_[nodes[i]];
            if (covered != (vertex_of_[next] != uncovered)) outline[count++] = rim_between(nodes[i], next);
        }
        for (std::size_t i = 2; i < count; ++i) mesh_.faces.push_back({outline[0], outline[i - 1], outline[i]});
    }

    const Surface::Shape& shape_;
    std::vector<double> xs_;
    std::vector<double> ys_;
    std::vector<std::uint32_t> vertex_of_;
    std::map<std::pair<std::size_t, std::size_t>, std::uint32_t> rim_vertices_;
    Triangles mesh_;
};

}  // namespace

Triangles Surface::triangles(double error) const {
    if (!(error > 0)) throw Error(Fault::bad_option, "the error of a mesh must be above zero");
    const auto steps = steps_in_spans(*shape_, error);
    if (!(2 * sum_of(steps[0]) * sum_of(steps[1]) <= most_facets))
        throw Error(Fault::too_fine, "a mesh so near to the surface would have over 20 million facets");
    return Mesher(*shape_, grid_lines(shape_->spline.along_x, steps[0]), grid_lines(shape_->spline.along_y, steps[1]))
        .take();
}

}  // namespace fairing
