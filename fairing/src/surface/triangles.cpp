// Meshing a surface. Each leaf of the spline is halved, along X or along Y, until its pieces are flat enough. The
// pieces become triangles that share all their vertices, cut back to where the surface was measured.
#include <algorithm>
#include <map>
#include <unordered_map>

#include "surface/shape.hpp"

namespace fairing {
namespace {

constexpr std::size_t maximum_facets = 20'000'000;
/// Corners lie on the knots of this level.
constexpr std::uint32_t lattice_level = 18;

struct LatticePoint {
    std::uint32_t i;
    std::uint32_t j;

    [[nodiscard]] std::uint64_t key() const { return std::uint64_t{i} << 32U | j; }
};

LatticePoint halfway(LatticePoint a, LatticePoint b) { return {(a.i + b.i) / 2, (a.j + b.j) / 2}; }

struct Tile {
    LatticePoint low;
    LatticePoint high;

    /// Anticlockwise.
    [[nodiscard]] std::array<LatticePoint, 4> corners() const { return {low, {high.i, low.j}, high, {low.i, high.j}}; }
};

class Mesher {
public:
    Mesher(const Surface::Shape& shape, double error)
        : spline_(shape.fit.spline),
          coverage_(shape.fit.coverage),
          error_(error),
          along_x_(spline_.tree.along_x(lattice_level)),
          along_y_(spline_.tree.along_y(lattice_level)) {}

    Triangles run() {
        for (std::size_t leaf = 0; leaf < spline_.patches.size(); ++leaf) {
            const auto [level, i, j] = spline_.tree.leaves()[leaf];
            const std::uint32_t shift = lattice_level - level;
            divide({{i << shift, j << shift}, {(i + 1) << shift, (j + 1) << shift}}, leaf);
        }
        vertex_of_.reserve(2 * tiles_.size());
        for (const Tile& tile : tiles_)
            for (const LatticePoint corner : tile.corners()) add_node(corner);
        for (const Tile& tile : tiles_) triangulate(tile);
        return std::move(mesh_);
    }

private:
    static constexpr std::uint32_t uncovered = ~std::uint32_t{0};

    struct Node {
        LatticePoint at;
        std::uint32_t vertex;
    };

    [[nodiscard]] Point place_of(LatticePoint node) const { return {along_x_.at(node.i), along_y_.at(node.j), 0}; }
    [[nodiscard]] bool covers(Point place) const { return coverage_.covers(place.x, place.y); }

    /// A facet within a tile of sides a and b lies within (|zxx| a^2 + 2 |zxy| a b + |zyy| b^2) / 8 of the surface.
    /// These are the parts of that for X and for Y, where their sum is largest.
    [[nodiscard]] std::pair<double, double> chord_errors(const Tile& tile, std::size_t leaf) const {
        const Cell cell = spline_.tree.leaves()[leaf];
        const double scale = 1.0 / (1U << (lattice_level - cell.level));
        const Point size = place_of(tile.high) - place_of(tile.low);
        std::pair<double, double> largest{};
        for (const double i : {0.0, 0.5, 1.0}) {
            for (const double j : {0.0, 0.5, 1.0}) {
                const Derivatives f =
                    spline_.derivatives({leaf, (tile.low.i + i * (tile.high.i - tile.low.i)) * scale - cell.i,
                                         (tile.low.j + j * (tile.high.j - tile.low.j)) * scale - cell.j});
                const double twist = std::abs(f.xy) * size.x * size.y;
                const double in_x = (std::abs(f.xx) * squared(size.x) + twist) * f.normal_z() / 8;
                const double in_y = (std::abs(f.yy) * squared(size.y) + twist) * f.normal_z() / 8;
                if (in_x + in_y > largest.first + largest.second) largest = {in_x, in_y};
            }
        }
        return largest;
    }

    void divide(const Tile& tile, std::size_t leaf) {
        constexpr double maximum_aspect = 16;
        const Extent box{place_of(tile.low), place_of(tile.high)};
        const Coverage::Part covered = coverage_.part_of(box);
        if (covered == Coverage::Part::none) return;
        const Point size = box.size();
        const auto [in_x, in_y] = chord_errors(tile, leaf);
        const bool bent = in_x + in_y > error_;
        const bool ragged = covered == Coverage::Part::some && std::max(size.x, size.y) > coverage_.grain();
        // A tile keeps a lattice point in its middle.
        if ((!bent && !ragged) || std::min(tile.high.i - tile.low.i, tile.high.j - tile.low.j) <= 2) {
            tiles_.push_back(tile);
            if (2 * tiles_.size() > maximum_facets)
                throw Error(Fault::too_fine, "a mesh so near to the surface would have over 20 million facets");
            return;
        }
        const bool thin = std::max(size.x, size.y) > maximum_aspect * std::min(size.x, size.y);
        const bool halves_x = ragged || thin ? size.x > size.y : in_x > in_y;
        const LatticePoint middle = halfway(tile.low, tile.high);
        divide({tile.low, halves_x ? LatticePoint{middle.i, tile.high.j} : LatticePoint{tile.high.i, middle.j}}, leaf);
        divide({halves_x ? LatticePoint{middle.i, tile.low.j} : LatticePoint{tile.low.i, middle.j}, tile.high}, leaf);
    }

    std::uint32_t add_vertex(Point place) {
        mesh_.vertices.push_back({place.x, place.y, spline_.height(place.x, place.y)});
        return static_cast<std::uint32_t>(mesh_.vertices.size() - 1);
    }

    Node add_node(LatticePoint at) {
        const auto [entry, is_new] = vertex_of_.try_emplace(at.key(), uncovered);
        if (is_new && covers(place_of(at))) entry->second = add_vertex(place_of(at));
        return {at, entry->second};
    }

    /// The corners that smaller tiles have on a side. Tiles are halves, so if there is any, one is in the middle.
    void add_nodes_between(LatticePoint from, LatticePoint to) {
        const LatticePoint middle = halfway(from, to);
        const auto found = vertex_of_.find(middle.key());
        if (found == vertex_of_.end()) return;
        add_nodes_between(from, middle);
        outline_.push_back({middle, found->second});
        add_nodes_between(middle, to);
    }

    void triangulate(const Tile& tile) {
        outline_.clear();
        const std::array<LatticePoint, 4> corners = tile.corners();
        std::size_t last_hanging = 0;
        for (std::size_t i = 0; i < corners.size(); ++i) {
            outline_.push_back(add_node(corners[i]));
            const std::size_t before = outline_.size();
            add_nodes_between(corners[i], corners[(i + 1) % corners.size()]);
            if (outline_.size() > before) last_hanging = before;
        }
        // With one node on a side at most, the fan is about that or a corner. With more, it is about the middle.
        const std::size_t count = outline_.size();
        const bool about_middle = count > corners.size() + 1;
        const Node hub = about_middle ? add_node(halfway(tile.low, tile.high)) : outline_[last_hanging];
        for (std::size_t i = 0; i < count; ++i)
            if (const std::size_t next = (i + 1) % count; about_middle || (i != last_hanging && next != last_hanging))
                add_covered_part({hub, outline_[i], outline_[next]});
    }

    std::uint32_t rim_between(Node covered, Node outside) {
        constexpr int halvings = 5;
        if (covered.vertex == uncovered) std::swap(covered, outside);
        const auto [entry, is_new] = rim_vertices_.try_emplace({covered.at.key(), outside.at.key()}, 0);
        if (!is_new) return entry->second;
        Point inner = place_of(covered.at);
        Point outer = place_of(outside.at);
        for (int i = 0; i < halvings; ++i) {
            const Point middle = (inner + outer) * 0.5;
            (covers(middle) ? inner : outer) = middle;
        }
        return entry->second = add_vertex((inner + outer) * 0.5);
    }

    void add_covered_part(const std::array<Node, 3>& nodes) {
        std::array<std::uint32_t, 4> part{};
        std::size_t count = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            const Node& next = nodes[(i + 1) % 3];
            const bool covered = nodes[i].vertex != uncovered;
            if (covered) part[count++] = nodes[i].vertex;
            if (covered != (next.vertex != uncovered)) part[count++] = rim_between(nodes[i], next);
        }
        for (std::size_t i = 2; i < count; ++i) mesh_.faces.push_back({part[0], part[i - 1], part[i]});
    }

    const HeightSpline& spline_;
    const Coverage& coverage_;
    double error_;
    Axis along_x_;
    Axis along_y_;
    std::vector<Tile> tiles_;
    std::unordered_map<std::uint64_t, std::uint32_t> vertex_of_;
    std::map<std::pair<std::uint64_t, std::uint64_t>, std::uint32_t> rim_vertices_;
    std::vector<Node> outline_;  ///< of the tile at hand
    Triangles mesh_;
};

}  // namespace

Triangles Surface::triangles(double error) const {
    if (!(error > 0)) throw Error(Fault::bad_option, "the error of a mesh must be above zero");
    return Mesher(*shape_, error).run();
}

}  // namespace fairing
