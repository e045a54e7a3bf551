#include "import/meshes/topology.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "geometry/box_tree.hpp"

namespace tapecam::input {
namespace {

using Corners = std::array<std::uint32_t, 3>;

constexpr auto no_neighbour = static_cast<std::uint32_t>(-1);
/// At an edge that three or more facets share, none is the other's neighbour, but the mesh is not open there.
constexpr auto many_neighbours = static_cast<std::uint32_t>(-2);

/// For each vertex, the number of the first at its position.
std::vector<std::uint32_t> first_at_same_position(const std::vector<Vec3>& vertices) {
    std::vector<std::pair<std::array<double, 3>, std::uint32_t>> sorted(vertices.size());
    for (std::uint32_t i = 0; i < vertices.size(); ++i) sorted[i] = {{vertices[i].x, vertices[i].y, vertices[i].z}, i};
    std::sort(sorted.begin(), sorted.end());
    std::vector<std::uint32_t> first(vertices.size());
    for (std::size_t i = 0; i < sorted.size(); ++i)
        first[sorted[i].second] =
            i > 0 && sorted[i].first == sorted[i - 1].first ? first[sorted[i - 1].second] : sorted[i].second;
    return first;
}

class Topology {
public:
    explicit Topology(Mesh& mesh) : mesh_(mesh), welded_(first_at_same_position(mesh.vertices)) {
        link();
        if (weld_rims()) link();
    }

    std::vector<Shell> shells(std::size_t& turned) {
        std::vector<Shell> found;
        is_turned_.assign(mesh_.faces.size(), false);
        std::vector<bool> reached = is_left_out_;
        for (std::uint32_t face = 0; face < mesh_.faces.size(); ++face)
            if (!reached[face]) found.push_back(shell_from(face, reached));
        for (std::size_t face = 0; face < mesh_.faces.size(); ++face)
            if (is_turned_[face]) std::swap(mesh_.faces[face][1], mesh_.faces[face][2]);
        turned = static_cast<std::size_t>(std::count(is_turned_.begin(), is_turned_.end(), true));
        return found;
    }

private:
    /// Edge 3 f + i runs from corner i of facet f to the next.
    [[nodiscard]] std::uint32_t start_of(std::uint32_t edge) const { return welded_[mesh_.faces[edge / 3][edge % 3]]; }
    [[nodiscard]] std::uint32_t end_of(std::uint32_t edge) const {
        return welded_[mesh_.faces[edge / 3][(edge + 1) % 3]];
    }

    void leave_out_repeats() {
        std::vector<std::pair<Corners, std::uint32_t>> sorted(mesh_.faces.size());
        for (std::uint32_t face = 0; face < sorted.size(); ++face) {
            sorted[face] = {{start_of(3 * face), start_of(3 * face + 1), start_of(3 * face + 2)}, face};
            std::ranges::sort(sorted[face].first);
        }
        std::sort(sorted.begin(), sorted.end());
        is_left_out_.assign(sorted.size(), false);
        for (std::size_t i = 0; i < sorted.size(); ++i) {
            const auto [a, b, c] = sorted[i].first;
            is_left_out_[sorted[i].second] = a == b || b == c || (i > 0 && sorted[i].first == sorted[i - 1].first);
        }
    }

    void link() {
        leave_out_repeats();
        std::vector<std::pair<std::uint64_t, std::uint32_t>> edges;
        edges.reserve(3 * mesh_.faces.size());
        for (std::uint32_t edge = 0; edge < 3 * mesh_.faces.size(); ++edge) {
            const std::uint32_t from = start_of(edge);
            const std::uint32_t to = end_of(edge);
            if (!is_left_out_[edge / 3])
                edges.emplace_back(std::uint64_t{std::min(from, to)} << 32 | std::max(from, to), edge);
        }
        std::sort(edges.begin(), edges.end());
        opposite_.assign(3 * mesh_.faces.size(), many_neighbours);
        for (std::size_t first = 0, end = 0; first < edges.size(); first = end) {
            while (end < edges.size() && edges[end].first == edges[first].first) ++end;
            if (end - first == 1) opposite_[edges[first].second] = no_neighbour;
            if (end - first != 2) continue;
            opposite_[edges[first].second] = edges[first + 1].second;
            opposite_[edges[first + 1].second] = edges[first].second;
        }
    }

    /// Joins the vertices of open edges that differ only by rounding, and says whether there were any.
    bool weld_rims() {
        constexpr double rounding = 2e-6;  // of a coordinate: six digits, or a few steps of a float
        std::vector<std::uint32_t> open;
        for (std::uint32_t edge = 0; edge < opposite_.size(); ++edge)
            if (opposite_[edge] == no_neighbour) open.insert(open.end(), {start_of(edge), end_of(edge)});
        std::ranges::sort(open);
        open.erase(std::unique(open.begin(), open.end()), open.end());
        std::vector<Box3> boxes(open.size());
        for (std::size_t i = 0; i < open.size(); ++i) boxes[i].add(mesh_.vertices[open[i]]);
        const BoxTree<Vec3> tree(boxes);
        const Box3 bounds = mesh_.bounds();
        const double near = rounding * std::max(length(bounds.low), length(bounds.high));
        std::vector<std::uint32_t> joined(welded_.size());
        std::iota(joined.begin(), joined.end(), 0U);
        bool any = false;
        for (std::size_t i = 0; i < open.size(); ++i) {
            if (joined[open[i]] != open[i]) continue;
            tree.overlapping(boxes[i].grown(near), [&](std::size_t other) {
                if (other <= i || joined[open[other]] != open[other]) return;
                joined[open[other]] = open[i];
                any = true;
            });
        }
        for (std::uint32_t& vertex : welded_) vertex = joined[vertex];
        return any;
    }

    Shell shell_from(std::uint32_t first, std::vector<bool>& reached) {
        Shell shell{{first}};
        reached[first] = true;
        std::vector<std::uint32_t> open;
        bool is_closed = true;
        for (std::size_t next = 0; next < shell.faces.size(); ++next) {
            const std::uint32_t face = shell.faces[next];
            for (std::uint32_t edge = 3 * face; edge < 3 * face + 3; ++edge) {
                const std::uint32_t other = opposite_[edge];
                if (other == no_neighbour) open.push_back(edge);
                is_closed = is_closed && other < many_neighbours;
                if (other >= many_neighbours || reached[other / 3]) continue;
                // Neighbours that are wound alike run along their edge in opposite directions.
                is_turned_[other / 3] = is_turned_[face] != (start_of(other) == start_of(edge));
                reached[other / 3] = true;
                shell.faces.push_back(other / 3);
            }
        }
        choose_winding(shell, is_closed);
        shell.rims = rims_of(open);
        return shell;
    }

    void choose_winding(Shell& shell, bool is_closed) {
        const Vec3 base = mesh_.triangle(shell.faces[0])[0];
        double volume = 0;
        double unturned = 0;
        for (const std::uint32_t face : shell.faces) {
            const Triangle corners = mesh_.triangle(face);
            const Vec3 area = area_vector(corners);
            const double sign = is_turned_[face] ? -1 : 1;
            volume += sign * dot(corners[0] - base, area);
            unturned += sign * length(area);
            shell.area += length(area);
        }
        if ((is_closed ? volume : unturned) >= 0) return;
        for (const std::uint32_t face : shell.faces) is_turned_[face] = !is_turned_[face];
    }

    /// Where two rims meet at a vertex, each becomes a loop of its own.
    [[nodiscard]] std::vector<std::vector<std::uint32_t>> rims_of(const std::vector<std::uint32_t>& open) const {
        std::multimap<std::uint32_t, std::uint32_t> onward;
        for (const std::uint32_t edge : open)
            is_turned_[edge / 3] ? onward.emplace(end_of(edge), start_of(edge))
                                 : onward.emplace(start_of(edge), end_of(edge));
        std::vector<std::vector<std::uint32_t>> rims;
        while (!onward.empty()) {
            std::vector<std::uint32_t> walk{onward.begin()->first};
            std::map<std::uint32_t, std::size_t> places{{walk[0], 0}};
            for (auto step = onward.extract(walk.back()); step; step = onward.extract(walk.back())) {
                const auto [place, is_new] = places.emplace(step.mapped(), walk.size());
                if (is_new) {
                    walk.push_back(step.mapped());
                    continue;
                }
                const std::size_t start = place->second;
                rims.emplace_back(walk.begin() + static_cast<std::ptrdiff_t>(start), walk.end());
                for (; walk.size() > start + 1; walk.pop_back()) places.erase(walk.back());
            }
            // A rim that ends at an edge of three facets does not come back.
            if (walk.size() > 2) rims.push_back(std::move(walk));
        }
        return rims;
    }

    Mesh& mesh_;
    std::vector<std::uint32_t> welded_;
    std::vector<bool> is_left_out_;
    std::vector<std::uint32_t> opposite_;  ///< the neighbour's edge, for each edge
    std::vector<bool> is_turned_;
};

}  // namespace

std::vector<Shell> orient_shells(Mesh& mesh, std::size_t& turned) { return Topology(mesh).shells(turned); }

}  // namespace tapecam::input
