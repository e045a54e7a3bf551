#include "import/meshes/repair.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <span>

#include "base/text.hpp"
#include "geometry/box_tree.hpp"
#include "import/meshes/polygon.hpp"
#include "import/meshes/topology.hpp"

namespace tapecam::input {
namespace {

using Rim = std::vector<std::uint32_t>;

struct RimShape {
    Box3 bounds{};
    double area = 0;  ///< of its largest projection
    double length = 0;

    RimShape(const Mesh& mesh, const Rim& rim) {
        Vec3 sum;
        for (std::size_t i = 0; i < rim.size(); ++i) {
            const Vec3 from = mesh.vertices[rim[i]];
            const Vec3 to = mesh.vertices[rim[(i + 1) % rim.size()]];
            sum += area_vector({mesh.vertices[rim[0]], from, to});
            length += distance(from, to);
            bounds.add(from);
        }
        area = tapecam::length(sum);
    }

    /// That of a strip; for a round hole, its radius.
    [[nodiscard]] double width() const { return 2 * area / length; }
};

struct MeshGap {
    RimShape shape;
    std::size_t edges = 0;
    bool is_closed = false;
};

class Repairer {
public:
    Repairer(Mesh& mesh, Gaps gaps, const std::string& file, Findings& findings)
        : mesh_(mesh), closes_(gaps == Gaps::close), file_(file), findings_(findings) {}

    void run() {
        constexpr double narrowest_gap = 0.05;
        constexpr double fraction_of_size = 2e-4;
        std::size_t turned = 0;
        shells_ = orient_shells(mesh_, turned);
        // The loose faces of a surface model have no agreed outside.
        if (turned > 0 && mesh_.error == 0)
            findings_.push_back(
                note(Code::open_mesh, file_,
                     "turned " + counted(turned, "facet") + " over, to be wound as the others or to face outwards"));
        seam_ = std::max({narrowest_gap, 4 * mesh_.error, fraction_of_size * length(mesh_.bounds().size())});
        const bool is_one_sheet = is_sheet(mesh_);
        for (std::size_t shell = 0; shell < shells_.size(); ++shell)
            is_one_sheet ? mend_sheet(shell) : mend_body(shell);
        if (is_one_sheet && shells_.size() == 1) warn_of_missing_top();
        report_gaps();
    }

private:
    /// A sheet may have windows, but none with only three corners.
    void mend_sheet(std::size_t shell) {
        const std::vector<Rim>& rims = shells_[shell].rims;
        const auto outer =
            std::ranges::max_element(rims, {}, [&](const Rim& rim) { return RimShape(mesh_, rim).area; });
        for (auto rim = rims.begin(); rim != rims.end(); ++rim) {
            const RimShape shape(mesh_, *rim);
            if (rim == outer || shape.width() <= seam_ || open_edges(*rim, shell) == 0) continue;
            if (rim->size() == 3) {
                add_gap(*rim, true);
            } else {
                windows_.push_back({shape, rim->size()});
            }
        }
    }

    /// The rim of a loose patch must not be filled: that would put a lid on a pocket.
    void mend_body(std::size_t shell) {
        constexpr double largest_filled = 0.5;  // of the shell's own area
        if (shells_[shell].rims.empty()) return;
        Mesh own{.vertices = std::move(mesh_.vertices)};
        for (const std::uint32_t face : shells_[shell].faces) own.faces.push_back(mesh_.faces[face]);
        const bool is_patch = is_sheet(own);
        mesh_.vertices = std::move(own.vertices);
        for (const Rim& rim : shells_[shell].rims) {
            const RimShape shape(mesh_, rim);
            const std::size_t open = shape.width() > seam_ ? open_edges(rim, shell) : 0;
            if (open == 0) continue;
            if (is_hidden(rim)) {
                hidden_.push_back({shape, rim.size()});
                continue;
            }
            add_gap(rim, !is_patch && open == rim.size() && shape.area < largest_filled * shells_[shell].area &&
                             rim.size() <= maximum_polygon_corners);
        }
    }

    /// The number of a rim's edges that no other shell touches.
    std::size_t open_edges(const Rim& rim, std::size_t shell) {
        if (shells_.size() == 1) return rim.size();
        if (!tree_) index_facets();
        std::size_t open = 0;
        for (std::size_t i = 0; i < rim.size(); ++i) {
            const Vec3 middle = between(mesh_.vertices[rim[i]], mesh_.vertices[rim[(i + 1) % rim.size()]], 0.5);
            const auto distance_to = [&](std::size_t item) {
                const auto [owner, face] = facets_[item];
                return owner == shell ? infinity : distance(middle, nearest_on_triangle(middle, mesh_.triangle(face)));
            };
            if (tree_->nearest(middle, distance_to, seam_).item == BoxTree<Vec3>::none) ++open;
        }
        return open;
    }

    /// Whether there is surface above the whole opening, as over the open back of a scan. No cutter gets there.
    bool is_hidden(const Rim& rim) {
        constexpr std::size_t maximum_probes = 32;
        if (!tree_) index_facets();
        Vec3 centre;
        for (const std::uint32_t vertex : rim) centre += mesh_.vertices[vertex] / static_cast<double>(rim.size());
        for (std::size_t i = 0; i < rim.size(); i += 1 + rim.size() / maximum_probes)
            for (const double inward : {0.1, 0.5, 0.9})
                if (!lies_under_a_facet(between(mesh_.vertices[rim[i]], centre, inward))) return false;
        return true;
    }

    [[nodiscard]] bool lies_under_a_facet(Vec3 point) const {
        bool found = false;
        tree_->overlapping({point, at_height(point.xy(), infinity)}, [&](std::size_t item) {
            const Triangle corners = mesh_.triangle(facets_[item].second);
            const Vec3 normal = area_vector(corners);
            const auto is_within = [&](std::size_t i) {
                return normal.z * cross((corners[(i + 1) % 3] - corners[i]).xy(), (point - corners[i]).xy()) >= 0;
            };
            found = found || (normal.z != 0 && is_within(0) && is_within(1) && is_within(2) &&
                              dot(corners[0] - point, normal) / normal.z > seam_);
        });
        return found;
    }

    void index_facets() {
        std::vector<Box3> boxes;
        for (std::size_t shell = 0; shell < shells_.size(); ++shell)
            for (const std::uint32_t face : shells_[shell].faces) {
                facets_.emplace_back(shell, face);
                boxes.emplace_back();
                for (const Vec3 corner : mesh_.triangle(face)) boxes.back().add(corner);
            }
        tree_.emplace(boxes);
    }

    void add_gap(const Rim& rim, bool can_be_filled) {
        gaps_.push_back({RimShape(mesh_, rim), rim.size(), can_be_filled && closes_});
        if (gaps_.back().is_closed) add_polygon(mesh_, Rim(rim.rbegin(), rim.rend()));
    }

    /// A box that has lost its whole top is a sheet too: a tray, whose floor faces down.
    void warn_of_missing_top() {
        constexpr double upright = 0.1;
        constexpr double minimum_walls = 0.02;  // of the area
        const Shell& shell = shells_[0];
        double facing_up = 0;
        double walls = 0;
        for (const std::uint32_t face : shell.faces) {
            const Vec3 area = area_vector(mesh_.triangle(face));
            facing_up += area.z;
            if (std::abs(area.z) < upright * length(area)) walls += length(area);
        }
        if (facing_up >= 0 || walls < minimum_walls * shell.area) return;
        for (const Rim& rim : shell.rims) {
            const Box3 box = RimShape(mesh_, rim).bounds;
            if (box.high.z < mesh_.bounds().high.z - seam_ || box.low.z < mesh_.bounds().low.z + seam_) continue;
            findings_.push_back(
                caution(Code::open_mesh, file_,
                        "the mesh is open at its top, around " + place_text(box.centre()) +
                            ", so it is cut as a cavity. If it is a body whose top is missing, repair it")
                    .at(box.centre()));
            return;
        }
    }

    void report_gaps() {
        constexpr std::size_t maximum_listed = 10;
        const auto text_of = [](const MeshGap& gap) {
            return fmt::format("of {} mm2 with {} edges around {}", fixed(gap.shape.area, 1), gap.edges,
                               place_text(gap.shape.bounds.centre()));
        };
        std::ranges::stable_sort(gaps_, std::greater<>(), [](const MeshGap& gap) { return gap.shape.area; });
        for (const MeshGap& gap : std::span(gaps_).first(std::min(gaps_.size(), maximum_listed)))
            findings_.push_back(
                caution(
                    Code::open_mesh, file_,
                    gap.is_closed
                        ? "a gap " + text_of(gap) +
                              " is closed with flat facets, as a guess. If the part is not flat there, repair the model"
                        : "the surface is open at a gap " + text_of(gap) +
                              ", and a cutter could fall through it. Repair the model")
                    .at(gap.shape.bounds.centre()));
        if (gaps_.size() > maximum_listed)
            findings_.push_back(caution(
                Code::open_mesh, file_,
                fmt::format("{} gaps in all, of which {} are closed; only the {} largest are listed", gaps_.size(),
                            std::ranges::count(gaps_, true, &MeshGap::is_closed), maximum_listed)));
        if (!hidden_.empty())
            findings_.push_back(
                note(Code::open_mesh, file_,
                     fmt::format("the surface has {} under the part, where no cutter comes; the first is one {}",
                                 counted(hidden_.size(), "gap"), text_of(hidden_[0])))
                    .at(hidden_[0].shape.bounds.centre()));
        if (!windows_.empty())
            findings_.push_back(caution(Code::open_mesh, file_,
                                        fmt::format("the sheet has {}, and a cutter may go down through each; the "
                                                    "first is one {}. If it is a gap, repair the model",
                                                    counted(windows_.size(), "opening"), text_of(windows_[0])))
                                    .at(windows_[0].shape.bounds.centre()));
    }

    Mesh& mesh_;
    bool closes_;
    const std::string& file_;
    Findings& findings_;
    std::vector<Shell> shells_;
    double seam_ = 0;  ///< an opening up to this wide is a seam between patches
    std::vector<std::pair<std::size_t, std::uint32_t>> facets_;  ///< shell and face of each item of the tree
    std::optional<BoxTree<Vec3>> tree_;
    std::vector<MeshGap> gaps_;
    std::vector<MeshGap> windows_;
    std::vector<MeshGap> hidden_;
};

}  // namespace

void repair(Mesh& mesh, Gaps gaps, const std::string& file, Findings& findings) {
    Repairer(mesh, gaps, file, findings).run();
}

}  // namespace tapecam::input
