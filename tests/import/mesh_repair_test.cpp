// Meshes with facets that are missing or wound the wrong way.
#include <gtest/gtest.h>

#include "import/meshes/repair.hpp"
#include "support/dice.hpp"
#include "support/scratch.hpp"

namespace tapecam::input {
namespace {

/// A box as STL holds it, with no shared vertices, and each side in `cells` by `cells` squares. The sides come in the
/// order low X, high X, low Y, high Y, bottom, top.
Mesh box_mesh(const Box3& box, int cells = 1) {
    Mesh mesh;
    for (std::size_t side = 0; side < 6; ++side) {
        const std::size_t axis = side / 2;
        const auto corner = [&](int u, int v) {
            if (side % 2 == 0) std::swap(u, v);
            Vec3 at = side % 2 == 0 ? box.low : box.high;
            at[(axis + 1) % 3] = box.low[(axis + 1) % 3] + box.size()[(axis + 1) % 3] * u / cells;
            at[(axis + 2) % 3] = box.low[(axis + 2) % 3] + box.size()[(axis + 2) % 3] * v / cells;
            return at;
        };
        for (int cell = 0; cell < cells * cells; ++cell) {
            const int u = cell % cells;
            const int v = cell / cells;
            mesh.vertices.insert(mesh.vertices.end(), {corner(u, v), corner(u + 1, v), corner(u + 1, v + 1),
                                                       corner(u, v), corner(u + 1, v + 1), corner(u, v + 1)});
        }
    }
    for (std::uint32_t first = 0; first < mesh.vertices.size(); first += 3)
        mesh.faces.push_back({first, first + 1, first + 2});
    return mesh;
}

/// By the divergence theorem; right only for a closed mesh that is wound outwards.
double enclosed_volume(const Mesh& mesh) {
    double volume = 0;
    for (std::size_t face = 0; face < mesh.faces.size(); ++face)
        volume += dot(mesh.triangle(face)[0], area_vector(mesh.triangle(face))) / 3;
    return volume;
}

Findings cautions_of_repair(Mesh& mesh, Gaps gaps = Gaps::close) {
    Findings findings;
    repair(mesh, gaps, "a.stl", findings);
    return with_severity(findings, Severity::caution);
}

void drop_faces(Mesh& mesh, std::ptrdiff_t first, std::ptrdiff_t count) {
    mesh.faces.erase(mesh.faces.begin() + first, mesh.faces.begin() + first + count);
}

constexpr Box3 brick{{7, -3, 2}, {57, 27, 12}};
constexpr double brick_volume = 50 * 30 * 10;

TEST(MeshRepair, AnyWindingAndRoundingOfAClosedMeshGivesItsVolumeWithNoCaution) {
    test::Dice dice(1);
    for (int trial = 0; trial < 40; ++trial) {
        Mesh mesh = box_mesh(brick, dice.whole(1, 4));
        const int percent = dice.whole(0, 4) * 25;
        for (auto& face : mesh.faces)
            if (dice.whole(0, 99) < percent) std::swap(face[0], face[1]);
        for (Vec3& vertex : mesh.vertices) vertex.x += 1e-5 * dice.whole(0, trial % 2);
        EXPECT_EQ(cautions_of_repair(mesh), Findings{}) << trial;
        EXPECT_NEAR(enclosed_volume(mesh), brick_volume, 0.1) << trial;
    }
}

TEST(MeshRepair, AnyFacetMissingFromTheTopIsNamedAndPutBack) {
    for (std::ptrdiff_t lost = 40; lost < 48; ++lost) {
        Mesh mesh = box_mesh(brick, 2);
        drop_faces(mesh, lost, 1);
        EXPECT_CONTAINS(cautions_of_repair(mesh, Gaps::name).at(0), "open at a gap");
        EXPECT_EQ(mesh.faces.size(), 47U);
        EXPECT_CONTAINS(cautions_of_repair(mesh).at(0), "is closed with flat facets");
        EXPECT_NEAR(enclosed_volume(mesh), brick_volume, 1e-6) << lost;
    }
}

TEST(MeshRepair, AGapUnderThePartIsOnlyANote) {
    Mesh mesh = box_mesh(brick, 2);
    drop_faces(mesh, 32, 1);
    Findings findings;
    repair(mesh, Gaps::close, "a.stl", findings);
    ASSERT_EQ(findings.size(), 1U);
    EXPECT_EQ(findings[0].severity, Severity::note);
}

TEST(MeshRepair, GapsThatMeetAtACornerAreClosedEachByItself) {
    Mesh mesh = box_mesh(brick, 4);
    drop_faces(mesh, 160 + 2 * 10, 2);
    drop_faces(mesh, 160 + 2 * 5, 2);
    const Findings cautions = cautions_of_repair(mesh);
    ASSERT_EQ(cautions.size(), 2U);
    EXPECT_CONTAINS(cautions[0], "of 93.8 mm2 with 4 edges");
    EXPECT_NEAR(enclosed_volume(mesh), brick_volume, 1e-6);
}

TEST(MeshRepair, ASheetNeedsNoCautionUnlessItHasAHole) {
    Mesh open_below = box_mesh(brick, 3);
    drop_faces(open_below, 72, 18);
    EXPECT_EQ(cautions_of_repair(open_below), Findings{});
    drop_faces(open_below, 72 + 8, 1);
    EXPECT_CONTAINS(cautions_of_repair(open_below, Gaps::name).at(0), "with 3 edges");
    drop_faces(open_below, 72 + 8, 1);
    EXPECT_CONTAINS(cautions_of_repair(open_below).at(0), "the sheet has 1 opening");
    EXPECT_EQ(open_below.faces.size(), 88U);
}

TEST(MeshRepair, ABoxWithNoTopIsSaidToBeCutAsACavity) {
    Mesh tray = box_mesh(brick);
    drop_faces(tray, 10, 2);
    EXPECT_CONTAINS(cautions_of_repair(tray).at(0), "open at its top");
}

TEST(MeshRepair, PatchesThatMeetWithoutSharingVerticesAreNoGaps) {
    // The top is meshed more finely than the walls, and a boss with no bottom stands on it.
    Mesh mesh = box_mesh(brick);
    drop_faces(mesh, 10, 2);
    Mesh top = box_mesh(brick, 3);
    drop_faces(top, 0, 90);
    Mesh boss = box_mesh({{20, 5, 12}, {30, 15, 20}});
    drop_faces(boss, 8, 2);
    for (const Mesh& more : {top, boss}) {
        const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
        mesh.vertices.insert(mesh.vertices.end(), more.vertices.begin(), more.vertices.end());
        for (const auto& [a, b, c] : more.faces) mesh.faces.push_back({first + a, first + b, first + c});
    }
    const std::size_t faces = mesh.faces.size();
    EXPECT_EQ(cautions_of_repair(mesh), Findings{});
    EXPECT_EQ(mesh.faces.size(), faces);
}

}  // namespace
}  // namespace tapecam::input
