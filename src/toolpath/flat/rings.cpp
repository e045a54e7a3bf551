#include "toolpath/flat/rings.hpp"

#include "toolpath/flat/spacing.hpp"
#include "toolpath/offset/contours.hpp"

namespace tapecam::toolpath::flat {
namespace {

/// For each path along the wall, the one that bounds its area: itself, or for an island the smallest around it.
std::vector<std::size_t> areas_of(const std::vector<Contour>& paths) {
    std::vector<Box2> boxes;
    std::vector<double> sizes;
    for (const Contour& path : paths) {
        boxes.push_back(path.bounds());
        sizes.push_back(path.closed ? path.area() : 0);
    }
    const BoxTree<Vec2> tree(boxes);
    std::vector<std::size_t> areas(paths.size());
    for (std::size_t i = 0; i < paths.size(); ++i) {
        areas[i] = i;
        if (sizes[i] > -tolerance::coincident) continue;
        tree.overlapping(boxes[i], [&](std::size_t other) {
            const bool smallest = areas[i] == i || sizes[other] < sizes[areas[i]];
            if (sizes[other] > -sizes[i] && smallest && paths[other].encloses(start_of(paths[i]))) areas[i] = other;
        });
    }
    return areas;
}

class RingMaker {
public:
    RingMaker(const Task& task, const Offsetter& offsetter, const Offset& wall)
        : task_(task), offsetter_(offsetter), wall_(wall), spacing_(spacing_of(task, default_stepover)) {
        if (task.operation.feature.rest_after <= 0) return;
        const Offset larger =
            offsetter.fitted(task.operation.feature.rest_after / 2 + task.operation.feature.allowance);
        const double film = task.allowed_error() / 2;  // so thin a rest is none
        task.spend(film + larger.error);
        larger_paths_ = Walls(larger.paths);
        larger_reach_ = larger.distance - wall.distance + film;
        farthest_ = larger.distance;
        spacing_.stepover = std::min(spacing_.stepover, spacing_.cover);
    }

    std::vector<Ring> make() && {
        const double widest = half_width();
        task_.route.expect(steps_in_a_ring * widest / spacing_.stepover);
        std::vector<Contour> paths = worth_cutting(wall_.paths);
        const std::vector<std::size_t> areas = areas_of(paths);
        for (std::size_t i = 0; i < paths.size(); ++i) rings_.push_back({paths[i], areas[i]});

        // The pass along the wall takes a light cut, and has no side trips to mark it.
        double step = std::min({spacing_.stepover, spacing_.cover, task_.radius() / 2});
        std::size_t first = 0;
        for (Offset outer = wall_; !paths.empty() && outer.distance + step < farthest_; step = spacing_.stepover) {
            task_.progress("planning", outer.distance / std::max(widest, outer.distance));
            const Layer layer{first, Walls(paths)};
            Offset inner = offsetter_.beyond(outer, outer.distance + step);
            if (step > spacing_.cover) clear_stubs(outer, inner, layer);
            paths = worth_cutting(inner.paths);
            first = rings_.size();
            const double spans_before = span_count_;
            for (const Contour& path : paths) add_ring(path, layer);
            // Rings get simpler inwards, so only a small fraction of those to come is counted on.
            const double rings_to_come = sure_fraction_of_rings * (widest - inner.distance) / spacing_.stepover;
            task_.route.expect((span_count_ - spans_before) * rings_to_come);
            outer = std::move(inner);
        }
        return std::move(rings_);
    }

private:
    static constexpr double default_stepover = 0.45;
    static constexpr double steps_in_a_ring = 4;
    static constexpr double sure_fraction_of_rings = 0.2;

    /// The rings at one distance from the wall, which are numbered from `first`.
    struct Layer {
        std::size_t first;
        Walls paths;
    };

    [[nodiscard]] double half_width() const {
        double widest = 0;
        for (const Contour& path : wall_.paths)
            if (path.closed && path.area() > 0) widest = std::max(widest, 2 * path.area() / path.length());
        return std::min(widest, farthest_);
    }

    [[nodiscard]] std::vector<Contour> worth_cutting(const std::vector<Contour>& paths) const {
        if (larger_paths_.empty()) return paths;
        std::vector<Contour> parts;
        for (const Contour& path : paths)
            for (Contour& part : larger_paths_.clear_parts(path, larger_reach_)) parts.push_back(std::move(part));
        return parts;
    }

    void add_ring(const Contour& path, const Layer& beside) {
        span_count_ += static_cast<double>(path.span_count());
        task_.route.expect(span_count_);
        Ring ring{path};
        for (std::size_t i = 0; i < path.span_count(); ++i)
            ring.outer.push_back(beside.first + beside.paths.nearest(path.span(i).point(0.5))->contour);
        ring.area = rings_[ring.outer.front()].area;
        std::ranges::sort(ring.outer);
        ring.outer.erase(std::unique(ring.outer.begin(), ring.outer.end()), ring.outer.end());
        std::erase_if(ring.outer, [&](std::size_t other) { return rings_[other].area != ring.area; });
        rings_.push_back(std::move(ring));
    }

    /// The outer rings clear everything up to the edge of their cut. A stub is what lies beyond that edge and is
    /// not covered by an inner ring either, and since the stepover is below the diameter, a cutter on the edge
    /// reaches it. So the cutter also follows the edge wherever no inner ring is near.
    void clear_stubs(const Offset& outer, const Offset& inner, const Layer& layer) {
        constexpr double sure_fraction = 0.95;  // around an island, a stub can hide behind a covered piece of the edge
        const Offset edge = offsetter_.beyond(outer, outer.distance + spacing_.cover);
        const double near =
            std::max(sure_fraction * spacing_.cover, (inner.distance - outer.distance) / 2) + task_.allowed_error();
        const Walls inner_paths(inner.paths);
        std::vector<std::vector<Detour>> detours(outer.paths.size());
        for (const Contour& path : edge.paths) {
            for (const Contour& stub : inner_paths.clear_parts(path, near)) {
                const Place fork = *layer.paths.nearest(start_of(stub));
                if (is_side_trip(fork.at, stub))
                    detours[fork.contour].push_back({fork.span, fork.fraction, stub});
                else
                    add_ring(stub, layer);
            }
        }
        for (std::size_t i = 0; i < detours.size(); ++i)
            rings_[layer.first + i].path = with_detours(rings_[layer.first + i].path, std::move(detours[i]));
    }

    [[nodiscard]] bool is_side_trip(Vec2 fork, const Contour& stub) const {
        constexpr double longest_way_back = 4;  // radii
        const double clearance = offsetter_.clearance(wall_);
        return !stub.closed && distance(end_of(stub), fork) < longest_way_back * task_.radius() &&
               offsetter_.walls().is_clear({fork, start_of(stub)}, clearance) &&
               offsetter_.walls().is_clear({end_of(stub), fork}, clearance);
    }

    const Task& task_;
    const Offsetter& offsetter_;
    const Offset& wall_;
    Spacing spacing_;
    Walls larger_paths_;
    double larger_reach_ = 0;
    double farthest_ = infinity;
    std::vector<Ring> rings_;
    double span_count_ = 0;
};

}  // namespace

std::vector<Ring> rings_of(const Task& task, const Offsetter& offsetter, const Offset& wall) {
    return RingMaker(task, offsetter, wall).make();
}

}  // namespace tapecam::toolpath::flat
